"""The processes of a run under MPI. A run without MPI has one, and needs no mpi4py."""

import os
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from wavecast.errors import InputError, RunError, WavecastError
from wavecast.launch import SWITCH, launched

Value = TypeVar("Value")


class Ranks:
    """Every rank must call each method, in the same order. Rank 0, the lead, does the writing."""

    def __init__(self, communicator: Any = None) -> None:
        self.communicator = communicator
        self.rank: int = communicator.rank if communicator else 0
        self.size: int = communicator.size if communicator else 1
        self.lead = self.rank == 0

    @classmethod
    def of_launch(cls) -> "Ranks":
        if (size := launched()[1]) == 1:
            return ALONE
        alone = f"To run {size} separate copies, set {SWITCH}=off"
        try:
            from mpi4py import MPI
        except (ImportError, RuntimeError):
            raise InputError(
                f"wavecast was started as {size} MPI processes, but mpi4py or its MPI library is "
                f"missing. Install it with `pip install 'wavecast[mpi]'`. {alone}"
            ) from None
        if MPI.COMM_WORLD.size != size:
            raise InputError(
                f"wavecast was started as {size} processes, but MPI sees {MPI.COMM_WORLD.size}. "
                f"Use the mpiexec that belongs to mpi4py's MPI library. {alone}"
            )
        return cls(MPI.COMM_WORLD)

    def first(self, count: int) -> "Ranks":
        """For each of the first `count` ranks, just those. For any other, itself alone."""
        if count == self.size:
            return self
        return Ranks(self.communicator.Split(0 if self.rank < count else self.rank, self.rank))

    def everyones(self, value: Value) -> list[Value]:
        return self.communicator.allgather(value) if self.size > 1 else [value]

    def to_lead(self, value: Value) -> list[Value]:
        """Empty on the other ranks."""
        return (self.communicator.gather(value) or []) if self.size > 1 else [value]

    @contextmanager
    def together(self) -> Iterator[None]:
        """If the block fails on any rank, it fails on all. It must wait for no other rank."""
        if self.size == 1:
            yield
            return
        failure = None
        try:
            yield
        except (WavecastError, MemoryError) as error:
            failure = error if isinstance(error, WavecastError) else RunError("out of memory")
        if first := next(filter(None, self.everyones(failure)), None):
            raise first

    def on_lead(self, work: Callable[[], Value], long: bool = False) -> Value:
        """The lead's result, or its failure. During `long` work the others sleep."""
        result: Any = None
        with self.together():
            try:
                result = work() if self.lead else None
            finally:
                arrived = self.communicator.Ibarrier() if long and self.size > 1 else None
                while arrived and not arrived.Test():
                    time.sleep(0.02)
        return self.communicator.bcast(result) if self.size > 1 else result

    @contextmanager
    def aborting(self) -> Iterator[None]:
        """An unforeseen failure would leave the other ranks waiting, so it ends them all."""
        try:
            yield
        except BaseException as error:
            if self.size > 1 and not isinstance(error, WavecastError):
                cause = traceback.format_exception_only(error)[-1].strip()
                print(f"Error: rank {self.rank} failed unexpectedly: {cause}", file=sys.stderr)
                sys.stderr.flush()
                time.sleep(0.2)  # the launcher drops what it has not yet passed on
                self.communicator.Abort(1)
                time.sleep(10)  # MPICH's returns before the kill, and no second message may follow
                os._exit(1)
            raise


ALONE = Ranks()
