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
from numba.extending import intrinsic

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel

#: Points in a block. Three arrays of this many spectra fit in a core's second-level cache.
LANES = 64

_TILE = 8


def in_blocks(points: Array) -> Array:
    """Point numbers as lanes[block, lane]. The last block is padded by repeating its last point."""
    padded = np.concatenate([points, np.repeat(points[-1:], -len(points) % LANES)])
    return padded.astype(np.uint64).reshape(-1, LANES)


@intrinsic
def _copy_tile(_context: Any, sources: Any, targets: Any) -> Any:
    """Copy an 8 × 8 tile of float32, transposed, between two tuples of row addresses.

    The compiler does not find these shuffles by itself, and they are three times as fast as
    moving the numbers one at a time.
    """

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        half = _TILE // 2
        row_type = ir.VectorType(ir.FloatType(), _TILE)
        mask_type = ir.VectorType(ir.IntType(32), _TILE)
        interleave = [
            mask_type([start + i // 2 + _TILE * (i % 2) for i in range(_TILE)])
            for start in (0, half)
        ]

        def row(addresses: Any, i: int) -> Any:
            return builder.inttoptr(builder.extract_value(addresses, i), row_type.as_pointer())

        rows = [builder.load(row(arguments[0], i), align=4) for i in range(_TILE)]
        for _ in range(3):  # three perfect shuffles of eight rows are a transposition
            rows = [
                builder.shuffle_vector(rows[i], rows[i + half], mask)
                for i in range(half)
                for mask in interleave
            ]
        for i in range(_TILE):
            builder.store(rows[i], row(arguments[1], i), align=4)

    return types.void(sources, targets), generate


@kernel
def _transpose(table: Array, points: Array, block: Array, into_block: bool) -> None:
    """Copy between table[points[p], b] and block[b, p]."""
    width = table.shape[1]
    tiled = width - width % _TILE
    base, stride, line = np.int64(table.ctypes.data), table.strides[0], block.strides[0]
    for p in range(0, LANES, _TILE):
        for b in range(0, tiled, _TILE):
            t = base + 4 * b
            rows = (
                t + stride * np.int64(points[p]),
                t + stride * np.int64(points[p + 1]),
                t + stride * np.int64(points[p + 2]),
                t + stride * np.int64(points[p + 3]),
                t + stride * np.int64(points[p + 4]),
                t + stride * np.int64(points[p + 5]),
                t + stride * np.int64(points[p + 6]),
                t + stride * np.int64(points[p + 7]),
            )
            c = np.int64(block.ctypes.data) + line * b + 4 * p
            d = c + 4 * line
            columns = (
                c, c + line, c + 2 * line, c + 3 * line,
                d, d + line, d + 2 * line, d + 3 * line,
            )  # fmt: skip
            if into_block:
                _copy_tile(rows, columns)
            else:
                _copy_tile(columns, rows)
    for b in range(tiled, width):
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
