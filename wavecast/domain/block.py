"""A few points' spectra, transposed so that the point is the last axis.

In that layout the plainest loop, `for p in range(LANES)` innermost, is the one that vectorises,
whatever the number of bins. Every lane does the same arithmetic, so a point's bits do not depend
on which block or lane it falls in.
"""

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.simd import WIDTH, prefetch

#: Points in a block. Three arrays of this many spectra fit in a core's second-level cache.
LANES = 64

#: A frequency with less than this [m²/Hz], a wave of a micrometre, neither turns nor interacts. Low
#: frequencies are often that empty. The rule is for each point, so it is the same in any block.
EMPTY_BAND = np.float32(1e-12)


def in_blocks(points: Array) -> Array:
    """Point numbers as lanes[block, lane]. The last block is padded by repeating its last point."""
    padded = np.concatenate([points, np.repeat(points[-1:], -len(points) % LANES)])
    return padded.astype(np.uint64).reshape(-1, LANES)


@intrinsic
def _copy_tile(_context: Any, table: Any, points: Any, block: Any, corner: Any, inward: Any) -> Any:
    """Copy a square tile between table[points[p], b] and block[b, p], from the corner (b, p).

    The compiler does not find these shuffles by itself, and they are several times as fast as
    moving the numbers one at a time.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        half, row_type = WIDTH // 2, ir.VectorType(ir.FloatType(), WIDTH)
        mask_type = ir.VectorType(ir.IntType(32), WIDTH)
        interleave = [
            mask_type([start + i // 2 + WIDTH * (i % 2) for i in range(WIDTH)])
            for start in (0, half)
        ]

        def address(argument: int, *index: Any) -> Any:
            kind = signature.args[argument]
            array = context.make_array(kind)(context, builder, arguments[argument])
            return cgutils.get_item_pointer(context, builder, kind, array, index)

        def copy(sources: list[Any], targets: list[Any]) -> None:
            pointer = row_type.as_pointer()
            rows = [builder.load(builder.bitcast(at, pointer), align=4) for at in sources]
            for _ in range(WIDTH.bit_length() - 1):  # so many perfect shuffles are a transposition
                rows = [
                    builder.shuffle_vector(rows[i], rows[i + half], mask)
                    for i in range(half)
                    for mask in interleave
                ]
            for row, at in zip(rows, targets, strict=True):
                builder.store(row, builder.bitcast(at, pointer), align=4)

        b, p = cgutils.unpack_tuple(builder, arguments[3])
        steps = [b.type(i) for i in range(WIDTH)]
        in_table = [address(0, builder.load(address(1, builder.add(p, i))), b) for i in steps]
        in_block = [address(2, builder.add(b, i), p) for i in steps]
        with builder.if_else(arguments[4]) as (into_block, out_of_block):
            with into_block:
                copy(in_table, in_block)
            with out_of_block:
                copy(in_block, in_table)

    return types.void(table, points, block, corner, inward), generate


@kernel
def _transpose(table: Array, points: Array, block: Array, into_block: bool) -> None:
    """Copy between table[points[p], b] and block[b, p]."""
    width = table.shape[1]
    for p in range(0, LANES if width >= WIDTH else 0, WIDTH):
        for b in range(0, width, WIDTH):  # the last tile overlaps the one before
            for row in range(WIDTH if into_block else 0):  # points mostly follow one another
                prefetch(table, (np.int64(points[p + row]) + WIDTH, b))
            _copy_tile(table, points, block, (min(b, width - WIDTH), p), into_block)
    for b in range(0 if width >= WIDTH else width):
        for p in range(LANES):
            if into_block:
                block[b, p] = table[points[p], b]
            else:
                table[points[p], b] = block[b, p]


class Gathered:
    """A block's share of a contiguous float32 table[point, ...], as values[..., lane].

    `load` and `store` are calls that copy the points whose numbers are then in `lanes`.
    """

    def __init__(self, table: Array, lanes: Array) -> None:
        if table.dtype != np.float32 or not table.flags.c_contiguous:
            raise TypeError("a gathered table must be contiguous float32")
        self.lanes = lanes
        self.values = zeros(*table.shape[1:], LANES)
        copy = partial(
            _transpose, table.reshape(len(table), -1), lanes, self.values.reshape(-1, LANES)
        )
        self.load, self.store = partial(copy, True), partial(copy, False)
