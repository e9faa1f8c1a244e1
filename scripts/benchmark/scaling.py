"""How time and memory follow the cores, the grid and the length of a run."""

import os
import shlex
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmark.cases import Bench
from benchmark.costs import step_seconds
from benchmark.process import Cost, in_turns, one_core, ratio
from wavecast.compiled.threads import available_cores

_HEADER = "  sea points   steps   wall s  ms a step  spectra MB  peak MB  3 × spectra + 400"


def parallel(bench: Bench) -> None:
    """Wall times. A run of one step stands for the start, which more cores cannot shorten."""
    case = bench.fine_atlantic()
    ways = {"one thread": ("", 1), "two threads": ("", 2)}
    if mpiexec := _mpiexec():
        ways["two ranks"] = (f"{shlex.quote(mpiexec)} -n 2 ", 1)
    runs, commands = [], []
    for number, (launcher, threads) in enumerate(ways.values()):
        runs.append(case.but(str(number)))
        short = case.but(f"start{number}", "time.duration=1min")
        commands += [launcher + run.command(threads) for run in (runs[-1], short)]
    halves = [case.but(f"copy{number}").command() for number in range(2)]
    commands.append("{} & first=$!; {} && wait $first".format(*halves))
    case.fill_cache()
    walls = np.array([[cost.wall for cost in row] for row in in_turns(commands, bench.repeats)])
    whole, starts, copies = walls[:-1:2], walls[1::2], walls[-1]
    stepping, hs = whole - starts, runs[0].last_hs()

    print(f"\n{len(hs):,} sea points, {available_cores()} cores, median of {bench.repeats}")
    print(f"  wall s  start s   {'speed-up':20}without the start")
    for n, name in enumerate(ways):
        gains = (ratio(times[0], times[n]) if n else "1" for times in (whole, stepping))
        columns = "".join(f"{gain:20}" for gain in gains)
        print(f"{median(whole[n]):8.2f}{median(starts[n]):9.2f}   {columns}{name}")
    print(f"The machine's limit, from two separate runs at once: {ratio(2 * whole[0], copies)}")
    if not mpiexec:
        print("Two ranks were not timed: they need mpi4py and mpiexec.")
    for name, run in zip(ways, runs, strict=True):
        if not np.array_equal(run.last_hs(), hs):
            sys.exit(f"Hs from {name} differs from that of one thread.")


def _mpiexec() -> str | None:
    """The one installed beside this Python comes first, as it matches that mpi4py."""
    folders = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    return shutil.which("mpiexec", path=folders) if find_spec("mpi4py") else None


def growth(bench: Bench) -> None:
    base, large = bench.basins(1), bench.basins(10)
    with one_core():
        base.fill_cache()
        rounds = [(base.probed(), large.probed()) for _ in range(bench.repeats)]
        bases, larges = zip(*rounds, strict=True)
        long = base.but("long", f"time.duration={10 * base.seconds():.0f}s").probed()

    print(f"\nOn one core, median of {bench.repeats}\n{_HEADER}")
    for results in bases, larges, (long,):
        print(_row(*results))
    time = ratio(*([step_seconds(findings) for _, findings in side] for side in (larges, bases)))
    memory = ratio(*([cost.memory for cost, _ in side] for side in (larges, bases)))
    print(f"Ten times the points: {time} times the step, {memory} times the memory")
    longer = long[0].memory / median(cost.memory for cost, _ in bases)
    print(f"Ten times as long: {longer:.3f} times the memory")


def globe(bench: Bench) -> None:
    run, threads = bench.globe(), available_cores()
    run.fill_cache()
    result = run.probed(threads=threads)
    print(f"\nThe globe, once, on {threads} thread{'s' * (threads > 1)}\n{_HEADER}\n{_row(result)}")
    print(f"Largest Hs {run.last_hs().max():.2f} m")


def _row(*results: tuple[Cost, dict[str, Any]]) -> str:
    """The median times and the highest memory of one case's runs."""
    costs, findings = zip(*results, strict=True)
    points, steps = findings[0]["shape"][0], len(findings[0]["steps"])
    wall, step = median(cost.wall for cost in costs), median(map(step_seconds, findings))
    spectra, peak = findings[0]["bytes"] / 1e6, max(cost.memory for cost in costs) / 1e6
    allowed = 3 * spectra + 400
    return (
        f"{points:12,}{steps:8,}{wall:9.1f}{1e3 * step:11.1f}{spectra:12.0f}{peak:9.0f}"
        f"{allowed:19.0f}{'  exceeded' * (peak > allowed)}"
    )
