"""Where the benchmark's time goes: each kernel, and the start."""

import timeit
from statistics import median
from typing import Any

import numpy as np

from benchmark.cases import Bench
from benchmark.process import one_core


def step_seconds(findings: dict[str, Any]) -> float:
    """The mean step, without the first, which loads kernels, and without output."""
    later = findings["steps"][1:]
    return sum(ended - began for began, ended in later) / len(later)


def kernels(bench: Bench) -> None:
    """A kernel's time includes unpacking its arguments, which a chained program is spared."""
    run = bench.atlantic("kernels")
    with one_core():
        run.fill_cache()
        rounds = [(run.probed("kernels")[1], run.probed()[1]) for _ in range(bench.repeats)]
        first = rounds[0][0]
        copy = _copy_seconds(first["shape"])
    points, steps = first["shape"][0], len(first["steps"]) - 1
    seconds = {
        name: median(profiled["kernels"][name][1] for profiled, _ in rounds) / steps
        for name in first["kernels"]
    }

    def row(label: str, cost: float, calls: str = "") -> None:
        print(f"{1e6 * cost / points:8.3f}{cost / copy:8.2f}{calls:>14}   {label}")

    bins = " × ".join(map(str, first["shape"][1:]))
    print(f"\nFor each point and step, at {points:,} sea points and {bins} bins")
    print("      µs  copies  calls a step")
    row("one copy of the spectrum", copy)
    for name in sorted(seconds, key=seconds.__getitem__, reverse=True):
        row(name, seconds[name], f"{first['kernels'][name][0] / steps:,.1f}")
    row("these kernels, called one by one from Python", sum(seconds.values()))
    row("a whole step as it runs, with forcing", median(step_seconds(plain) for _, plain in rounds))


def _copy_seconds(shape: list[int]) -> float:
    source, target = np.ones(shape, np.float32), np.ones(shape, np.float32)
    return median(timeit.repeat(lambda: np.copyto(target, source), number=1, repeat=21))


def startup(bench: Bench) -> None:
    run = bench.atlantic("startup", "time.duration=1h")
    with one_core():
        run.fill_cache()
        rounds = [run.probed() for _ in range(bench.repeats)]
    began, ended = (
        median(findings["steps"][0][edge] - cost.began for cost, findings in rounds)
        for edge in (0, 1)
    )
    print(f"\nWith a warm cache on one core, median of {bench.repeats}")
    print(f"The first step begins {began:.2f} s after the command, and ends at {ended:.2f} s")
