"""Running a list of kernel calls over many blocks, without returning to Python in between.

A block's kernels take a few microseconds each. Called from Python, they would spend a fifth of
their time being called, and two threads would be no faster than one. But their arguments never
change, so they can be laid out in memory once and the kernels called by address. Nothing is
compiled again, whichever kernels are combined.
"""

import struct
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.extending import intrinsic, is_jitted

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel

#: A kernel with all its arguments: arrays that are refilled in place, and numbers.
Call = partial[Any]

#: How a machine-level argument of each LLVM type is packed into its 8-byte slot.
_PACKING = {"i8": "b7x", "i32": "i4x", "i64": "q", "float": "f4x", "double": "d"}

_RETURNED = (0, -2)  # numba's statuses for a function that did not raise


def call_each(calls: Iterable[Call]) -> None:
    for call in calls:
        call()


class Program:
    """For each row of a table: copy it into `slot`, then make the calls in order.

    If any call is a plain Python function, as when trying out a scheme, all are made from Python.
    """

    def __init__(self, slot: Array, calls: Sequence[Call]) -> None:
        self._slot, self._calls = slot, list(calls)  # these keep the arrays alive
        self._returned = np.zeros(16, np.int64)
        self._frames = [_frame(call, self._returned.ctypes.data) for call in calls]
        self._entries = None
        if laid_out := [frame for frame in self._frames if frame]:
            entries = [(caller, arguments.ctypes.data) for caller, arguments in laid_out]
            self._entries = np.array(entries) if len(entries) == len(calls) else None

    def run(self, table: Array) -> None:
        """table[row, ...] has rows of the slot's shape and type."""
        if self._entries is None:
            for row in table:
                self._slot[:] = row
                call_each(self._calls)
        elif (failed := _run(self._entries, table, self._slot)) >= 0:
            self._calls[failed]()  # called from Python, it will say what it raised
            raise AssertionError(f"{self._calls[failed].func} raised an exception")


def _frame(call: Call, spare: int) -> tuple[int, Array] | None:
    """The address of a caller, and the slots that it reads: the kernel's address and arguments."""
    function: Any = call.func
    if not is_jitted(function) or not all(
        isinstance(value, np.ndarray | np.number | bool | int | float) for value in call.args
    ):
        return None
    address, kinds = _entry_point(function, tuple(map(numba.typeof, call.args)))
    values: list[Any] = [spare, spare + 64]  # where it may put its result and its exception
    for value in call.args:
        if isinstance(value, np.ndarray):  # numba's array: two owners, then the view itself
            values += [0, 0, value.size, value.itemsize, value.ctypes.data]
            values += [*value.shape, *value.strides]
        else:
            values.append(value)
    if len(values) != len(kinds) or not _PACKING.keys() >= set(kinds):
        return None
    packed = struct.pack("=q" + "".join(_PACKING[kind] for kind in kinds), address, *values)
    return _caller(kinds)[0], np.frombuffer(packed, np.int64)


@cache
def _entry_point(function: Any, signature: tuple[Any, ...]) -> tuple[int, tuple[str, ...]]:
    """A kernel's address, and the LLVM types of its arguments, with pointers as integers."""
    function.compile(signature)
    compiled = function.overloads[signature]
    convention = compiled.target_context.call_conv
    arguments = convention.get_function_type(compiled.signature.return_type, signature).args
    kinds = tuple("i64" if kind.is_pointer else str(kind) for kind in arguments)
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name), kinds


@cache
def _caller(kinds: tuple[str, ...]) -> tuple[int, Any]:
    """Machine code that calls a kernel with arguments from slots, and the engine that holds it."""
    loads = (
        f"%at{n} = getelementptr i64, ptr %slots, i64 {n}\n%v{n} = load {kind}, ptr %at{n}"
        for n, kind in enumerate(("ptr", *kinds))
    )
    arguments = ", ".join(f"{kind} %v{n}" for n, kind in enumerate(kinds, 1))
    body = "\n".join([*loads, f"%status = call i32 %v0({arguments})", "ret i32 %status"])
    module = binding.parse_assembly(f"define i32 @caller(ptr %slots) {{\n{body}\n}}")
    machine = binding.Target.from_default_triple().create_target_machine(opt=0, jit=True)
    engine = binding.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    return engine.get_function_address("caller"), engine


@intrinsic
def _call(_context: Any, _caller: Any, _slots: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointer = ir.FunctionType(ir.IntType(32), [ir.IntType(64)]).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], pointer), [arguments[1]])

    return types.int32(types.int64, types.int64), generate


@kernel
def _run(entries: Array, table: Array, slot: Array) -> int:
    """The number of the call that raised, or −1."""
    for row in range(table.shape[0]):
        for i in range(len(slot)):
            slot[i] = table[row, i]
        for n in range(entries.shape[0]):
            if _call(entries[n, 0], entries[n, 1]) not in _RETURNED:
                return n
    return -1
