"""float32 functions that vectorise inside a kernel's loop, which the C library's do not.

In a kernel, write a constant as ``f32(0.5)``: a bare ``0.5`` turns the loop into float64.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from wavecast.compiled.jit import inline

#: Any, because kernels mix float32 scalars freely with array elements.
f32: Any = np.float32

ZERO = f32(0.0)
ONE = f32(1.0)
TINY = f32(1e-30)
LOG2_E = f32(1.4426950409)


def _reinterpret(source: Any, target: Any) -> Any:
    def typed(_context: Any, _value: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typed)


_bits_of = _reinterpret(types.float32, types.int32)
_from_bits = _reinterpret(types.int32, types.float32)


@inline
def at_least(x: float, low: float) -> float:
    """max(x, low), but NaN in x stays NaN so that a fault is not hidden."""
    return low if x < low else x


@inline
def at_most(x: float, high: float) -> float:
    """min(x, high), but NaN in x stays NaN so that a fault is not hidden."""
    return high if x > high else x


@inline
def exp_of_remainder(doublings: Any) -> Any:
    """2^x for |x| ≤ ½."""
    r = doublings * f32(0.6931471806)
    series = f32(1 / 24) + r * (f32(1 / 120) + r * f32(1 / 720))
    return ONE + r * (ONE + r * (f32(0.5) + r * (f32(1 / 6) + r * series)))


@inline
def exp(x: float) -> float:
    """e^x to 1e-5 or better, with x held within ±80."""
    doublings = at_most(at_least(x, f32(-80.0)), f32(80.0)) * LOG2_E
    whole = np.floor(doublings + f32(0.5))
    # Adding 2^23 leaves the biased exponent in the low bits, ready to be shifted into place.
    biased = _bits_of(whole + f32(2**23 + 127))
    return exp_of_remainder(doublings - whole) * _from_bits(np.int32(biased << 23))


@inline
def log(x: float) -> float:
    """The natural logarithm of a positive, finite x, to 1e-6."""
    bits = _bits_of(x)
    exponent = np.int32(np.int32(bits - 0x3F3504F3) >> 23)  # leaves a mantissa in √½..√2
    mantissa = _from_bits(np.int32(bits - (exponent << 23)))
    s = (mantissa - ONE) / (mantissa + ONE)
    s2 = s * s
    series = f32(2.0) + s2 * (f32(2 / 3) + s2 * (f32(2 / 5) + s2 * f32(2 / 7)))
    return f32(exponent) * f32(0.6931471806) + s * series


@inline
def power(x: float, y: float) -> float:
    """x^y for x ≥ 0."""
    return exp(y * log(at_least(x, TINY)))


@inline
def smooth_step(x: float) -> float:
    """(1 + tanh x) / 2, which rises from 0 to 1."""
    return ONE / (ONE + exp(f32(-2.0) * x))
