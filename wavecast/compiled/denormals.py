"""Rounding denormal numbers to zero.

Decaying bins pass through the denormal range, where x86 processors work many times slower.
Other processors need no help, and there this module does nothing.
"""

import platform
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from wavecast.compiled.jit import kernel

_X86 = platform.machine().lower() in ("x86_64", "amd64")
_FLUSH_BITS = 0x8040  # flush-to-zero and denormals-are-zero, in the MXCSR register


def _call_on_slot(builder: Any, name: str, slot: Any) -> None:
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t])
    function = cgutils.get_or_insert_function(builder.module, signature, name)
    builder.call(function, [builder.bitcast(slot, cgutils.voidptr_t)])


@intrinsic
def _exchange(_context: Any, _bits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        slot = cgutils.alloca_once(builder, word)
        _call_on_slot(builder, "llvm.x86.sse.stmxcsr", slot)
        before = builder.load(slot)
        others = builder.and_(before, word(~_FLUSH_BITS))
        builder.store(builder.or_(others, arguments[0]), slot)
        _call_on_slot(builder, "llvm.x86.sse.ldmxcsr", slot)
        return builder.and_(before, word(_FLUSH_BITS))

    return types.int32(types.int32), generate


@kernel
def _set_flush_bits(bits: Any) -> Any:
    """Set this thread's two flush bits, and return what they were."""
    return _exchange(bits)


@contextmanager
def flushed_denormals() -> Iterator[None]:
    """Within the block, the calling thread treats denormal numbers as zero."""
    if not _X86:
        yield
        return
    before = _set_flush_bits(_FLUSH_BITS)
    try:
        yield
    finally:
        _set_flush_bits(before)
