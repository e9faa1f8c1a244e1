"""Running shell commands, and what they cost."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple


class Cost(NamedTuple):
    began: float  #: by `time.time`
    wall: float  #: seconds
    cpu: float  #: user and system seconds, with those of its children
    memory: float  #: the most bytes that any one of its processes held


def timed(command: str) -> Cost:
    """Run a command. Its failure ends the benchmark, because a failed run is a fast one."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        began, clock = time.time(), time.perf_counter()
        child = subprocess.Popen(
            command, shell=True, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - clock
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            log.seek(0)
            sys.exit(f"`{command}` failed with status {child.returncode}:\n{log.read()[-2000:]}")
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(began, wall, usage.ru_utime + usage.ru_stime, memory)


def in_turns(commands: Sequence[str], repeats: int) -> list[list[Cost]]:
    """costs[command][round]. Each round runs every command once."""
    rounds = [[timed(command) for command in commands] for _ in range(repeats)]
    return [list(costs) for costs in zip(*rounds, strict=True)]


def ratio(above: Iterable[float], below: Iterable[float]) -> str:
    """The median and range of the ratios within each round, where the load is most alike."""
    ratios = [a / b for a, b in zip(above, below, strict=True)]
    spread = f" ({min(ratios):.2f}–{max(ratios):.2f})" if len(ratios) > 1 else ""
    return f"{statistics.median(ratios):.2f}{spread}"


@contextmanager
def one_core() -> Iterator[None]:
    """Keep the commands that start meanwhile on the same core, where the system allows it."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)
