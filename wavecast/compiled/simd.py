"""Vectors of WIDTH float32 numbers, for loops that the compiler vectorises badly: short ones, and
those that carry values from one turn to the next.

They take + − * and /, with each other and with float32 numbers. LLVM maps them to whatever
registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from wavecast.compiled.jit import inline
from wavecast.compiled.vectormath import LOG2_E, ZERO, exp_of_remainder, f32

WIDTH = 16

_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_WORD = ir.IntType(32)
_ZEROS = ir.Constant(_FLOATS, None)


class _Vector(types.Type):
    pass


_VECTOR = _Vector("wavecast_vector")


@register_model(_Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _spread(builder: Any, value: Any) -> Any:
    """A vector as it is, or a number in every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, WIDTH), None)
    first = builder.insert_element(empty, value, _WORD(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_WORD, WIDTH), None))


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _lanewise(build: Callable[..., Any], *operands: Any) -> Any:
    """The signature and code of an operation on vectors and float32 numbers."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return build(builder, *(_spread(builder, argument) for argument in arguments))

    return (_VECTOR(*operands), generate) if set(operands) <= {_VECTOR, types.float32} else None


def _define_operator(instruction: str, *functions: Any) -> None:
    def build(builder: Any, a: Any, b: Any) -> Any:
        return getattr(builder, instruction)(a, b, flags=("contract",))

    operation = intrinsic(lambda _context, a, b: _lanewise(build, a, b))
    for function in functions:
        overload(function, inline="always")(
            lambda a, b: (lambda a, b: operation(a, b)) if _VECTOR in (a, b) else None
        )


_define_operator("fadd", operator.add, operator.iadd)
_define_operator("fsub", operator.sub, operator.isub)
_define_operator("fmul", operator.mul, operator.imul)
_define_operator("fdiv", operator.truediv)


@intrinsic
def if_above(_context: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then` if a > b. NaN is not above anything."""

    def build(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", a, b), then, otherwise)

    return _lanewise(build, a, b, then, otherwise)


@inline
def larger(x: Any, low: Any) -> Any:
    """max(x, low) in each lane, but NaN in x stays NaN."""
    return if_above(low, x, low, x)


@inline
def smaller(x: Any, high: Any) -> Any:
    return if_above(x, high, high, x)


@inline
def positive(x: Any) -> Any:
    return larger(x, ZERO)


@intrinsic
def magnitude(_context: Any, x: Any) -> Any:
    return _lanewise(lambda builder, x: _call(builder, f"llvm.fabs.v{WIDTH}f32", _FLOATS, x), x)


@intrinsic
def _floor(_context: Any, x: Any) -> Any:
    return _lanewise(lambda builder, x: _call(builder, f"llvm.floor.v{WIDTH}f32", _FLOATS, x), x)


@intrinsic
def _as_exponent(_context: Any, x: Any) -> Any:
    def build(builder: Any, x: Any) -> Any:
        words = builder.bitcast(x, ir.VectorType(_WORD, WIDTH))
        return builder.bitcast(builder.shl(words, _spread(builder, _WORD(23))), _FLOATS)

    return _lanewise(build, x)


@inline
def exp_of_negative(x: Any) -> Any:
    """As `vectormath.exp`, for a vector that is at most 0."""
    doublings = larger(x, f32(-80.0)) * LOG2_E
    whole = _floor(doublings + f32(0.5))
    return exp_of_remainder(doublings - whole) * _as_exponent(whole + f32(2**23 + 127))


@intrinsic
def any_nonzero(_context: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(
            builder.fcmp_unordered("!=", arguments[0], _ZEROS), ir.IntType(WIDTH)
        )
        return builder.icmp_unsigned("!=", bits, ir.IntType(WIDTH)(0))

    return types.boolean(_VECTOR), generate


def _locate(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    """The address of array[index], and which lanes from there lie within its last axis."""
    kind, index_kinds = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    index = [
        context.cast(builder, value, own, types.intp)
        for value, own in zip(cgutils.unpack_tuple(builder, arguments[1]), index_kinds, strict=True)
    ]
    address = cgutils.get_item_pointer(context, builder, kind, array, index)
    left = builder.sub(builder.extract_value(array.shape, kind.ndim - 1), index[-1])
    lanes = ir.Constant(ir.VectorType(_WORD, WIDTH), list(range(WIDTH)))
    within = builder.icmp_signed("<", lanes, _spread(builder, builder.trunc(left, _WORD)))
    return builder.bitcast(address, _FLOATS.as_pointer()), within


@intrinsic
def load(_context: Any, array: Any, index: Any) -> Any:
    """From a tuple of indices onward along the last axis. Lanes past its end are 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, within = _locate(context, builder, signature, arguments)
        name = f"llvm.masked.load.v{WIDTH}f32.p0"
        return _call(builder, name, _FLOATS, address, _WORD(4), within, _ZEROS)

    return _VECTOR(array, index), generate


@intrinsic
def store(_context: Any, array: Any, index: Any, vector: Any) -> Any:
    """Lanes past the end of the last axis are dropped."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address, within = _locate(context, builder, signature, arguments)
        name = f"llvm.masked.store.v{WIDTH}f32.p0"
        _call(builder, name, ir.VoidType(), arguments[2], address, _WORD(4), within)

    return types.void(array, index, vector), generate


@intrinsic
def get(_context: Any, array: Any, index: Any) -> Any:
    """Like `load`, for an array that is padded so that every lane is within it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_locate(context, builder, signature, arguments)[0], align=4)

    return _VECTOR(array, index), generate


@intrinsic
def put(_context: Any, array: Any, index: Any, value: Any) -> Any:
    """Like `store`, for a padded array. A number goes into every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _locate(context, builder, signature, arguments)[0]
        builder.store(_spread(builder, arguments[2]), address, align=4)

    return types.void(array, index, value), generate


@intrinsic
def prefetch(_context: Any, array: Any, index: Any) -> Any:
    """Start bringing array[index] into the cache, where the processor cannot foresee the need."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _locate(context, builder, signature, arguments)[0]
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _WORD(0), _WORD(3), _WORD(1))

    return types.void(array, index), generate


@inline
def add_to(array: Any, index: Any, value: Any) -> None:
    """For a padded array."""
    put(array, index, get(array, index) + value)


@inline
def sum_of_rows(array: Any, plane: int, column: int) -> Any:
    """Of a padded array[plane, row, column]."""
    total = get(array, (plane, 0, column))
    for row in range(1, array.shape[1]):
        total += get(array, (plane, row, column))
    return total
