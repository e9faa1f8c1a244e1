"""Time the Atlantic benchmark on one core, whole process, beside any other model's command.

The machine's load changes from minute to minute, so the commands take turns and only a ratio from
one run of this script counts.
"""

import argparse
import os
import platform
import resource
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

CONFIG = Path(__file__).parent.parent / "configs" / "cases" / "atlantic.yaml"
CASE = Path(__file__).parent.parent.parent / "shared" / "cases" / "atlantic"

#: Without the case's files: the same area and size on the built-in depths, in a uniform gale.
STAND_IN = [
    "grid={depth: builtin, lon: [-80, -15], lat: [25, 70], resolution: 0.5}",
    "wind={speed: 18, direction: 250}",
]


def timed(command: str) -> tuple[float, float]:
    """Wall and processor seconds of a shell command."""

    def processor() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    wall, used = time.perf_counter(), processor()
    result = subprocess.run(command, shell=True, capture_output=True, text=True, errors="replace")
    if result.returncode:
        sys.exit(f"`{command}` failed with status {result.returncode}:\n{result.stderr[-2000:]}")
    return time.perf_counter() - wall, processor() - used


def wavecast(folder: Path, overrides: list[str]) -> str:
    words = [sys.executable, "-m", "wavecast", "run", str(CONFIG), "--threads", "1"]
    for assignment in [*overrides, f"output.directory={folder}"]:
        words += ["--set", assignment]
    return shlex.join(words)


def last_hs(folder: Path) -> np.ndarray:
    with netCDF4.Dataset(folder / "fields.nc") as fields:
        return np.ma.masked_invalid(fields["hs"][-1]).compressed()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", action="append", default=[], help="a shell command; repeatable")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--set", action="append", default=[], dest="overrides", metavar="KEY=VALUE")
    parser.add_argument("--accuracy", action="store_true", help="compare with a 1 min step")
    options = parser.parse_args()
    if not CASE.is_dir():
        print(f"{CASE} is missing, so this is a stand-in of the same size, not the benchmark.")
        options.overrides = STAND_IN + options.overrides
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    with tempfile.TemporaryDirectory() as scratch:
        usual, fine = Path(scratch, "usual"), Path(scratch, "fine")
        commands = {"wavecast": wavecast(usual, options.overrides)}
        commands |= {peer: peer for peer in options.peer}
        timed(commands["wavecast"])  # fills the compile cache
        rounds = [[timed(command) for command in commands.values()] for _ in range(options.repeats)]
        hs = last_hs(usual)
        print(
            f"{len(hs):,} sea points, largest Hs {hs.max():.2f} m, on one {platform.machine()} core"
        )
        print(f"Median of {options.repeats}:  wall s   CPU s   CPU over wavecast's")
        for n, name in enumerate(commands):
            wall, used = (statistics.median(r[n][part] for r in rounds) for part in (0, 1))
            ratio = statistics.median(r[n][1] / r[0][1] for r in rounds)
            print(f"{wall:20.2f}{used:8.2f}{ratio:8.2f}   {name}")
        if options.accuracy:
            timed(wavecast(fine, [*options.overrides, "time.step=1min"]))
            reference = last_hs(fine)
            error = np.sqrt(np.mean((hs - reference) ** 2)) / reference.mean()
            print(f"Hs against a 1 min step: {error:.1%} (RMS over mean)")


if __name__ == "__main__":
    main()
