"""Weighted sums of rows of a block, kept in registers."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import inline
from wavecast.domain.block import LANES


@intrinsic
def _sum_at(_context: Any, weights: Any, rows: Any, count: Any, total: Any) -> Any:
    """The same for addresses. A plain loop would store the sum after every row."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        number, index = ir.FloatType(), ir.IntType(32)
        row = ir.VectorType(number, LANES)
        first_weight = builder.inttoptr(arguments[0], number.as_pointer())
        first_row = builder.inttoptr(arguments[1], row.as_pointer())
        running = cgutils.alloca_once_value(builder, row(None))
        with cgutils.for_range(builder, arguments[2]) as loop:
            weight = builder.load(builder.gep(first_weight, [loop.index]))
            spread = builder.insert_element(row(None), weight, index(0))
            spread = builder.shuffle_vector(spread, spread, ir.VectorType(index, LANES)(None))
            values = builder.load(builder.gep(first_row, [loop.index]), align=4)
            term = builder.fmul(spread, values, flags=["contract"])
            builder.store(builder.fadd(builder.load(running), term, flags=["contract"]), running)
        target = builder.inttoptr(arguments[3], row.as_pointer())
        builder.store(builder.load(running), target, align=4)

    return types.void(types.int64, types.int64, types.int64, types.int64), generate


@inline
def weighted_sum(
    weights: Array, i: int, rows: Array, first: int, count: int, sums: Array, j: int
) -> None:
    """sums[j, p] = Σ weights[i, n] rows[first + n, p] over n < count, in contiguous float32."""
    _sum_at(
        np.int64(weights.ctypes.data) + i * weights.strides[0],
        np.int64(rows.ctypes.data) + first * 4 * LANES,
        count,
        np.int64(sums.ctypes.data) + j * 4 * LANES,
    )
