"""The cases that are timed, and the commands that run wavecast on them."""

import json
import shlex
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import cftime
import netCDF4
import numpy as np

from benchmark.process import Cost, timed
from wavecast.compiled.arrays import Array

ROOT = Path(__file__).resolve().parents[2]
ATLANTIC = ROOT / "configs" / "cases" / "atlantic.yaml"
ATLANTIC_FILES = ROOT.parent / "shared" / "cases" / "atlantic"

_GALE = "wind={speed: 18, direction: 250}"


@dataclass(frozen=True)
class Run:
    """A config with its overrides, and the folder for its results."""

    config: Path
    overrides: tuple[str, ...]
    folder: Path

    def but(self, name: str, *overrides: str) -> "Run":
        folder = self.folder.with_name(f"{self.folder.name}-{name}")
        return replace(self, overrides=(*self.overrides, *overrides), folder=folder)

    def command(self, threads: int = 1, program: tuple[str, ...] = ("-m", "wavecast")) -> str:
        words = [sys.executable, *program, "run", str(self.config), "--threads", str(threads)]
        for assignment in [*self.overrides, f"output.directory={self.folder}"]:
            words += ["--set", assignment]
        return shlex.join(words)

    def probed(self, mode: str = "steps", threads: int = 1) -> tuple[Cost, dict[str, Any]]:
        """Run under `probe.py`, and return its findings too."""
        report = self.folder.with_suffix(".json")
        probe = str(Path(__file__).with_name("probe.py"))
        cost = timed(self.command(threads, (probe, mode, str(report))))
        return cost, json.loads(report.read_text())

    def fill_cache(self) -> None:
        timed(self.but("warm", "time.duration=1h").command())

    def seconds(self) -> float:
        """The time that its records span."""
        with netCDF4.Dataset(self.folder / "fields.nc") as fields:
            time = fields["time"]
            first, last = cftime.num2date(time[[0, -1]], time.units)
        return (last - first).total_seconds()

    def last_hs(self) -> Array:
        with netCDF4.Dataset(self.folder / "fields.nc") as fields:
            return np.ma.masked_invalid(fields["hs"][-1]).compressed()


@dataclass(frozen=True)
class Bench:
    """What the user asked for. Their overrides come last in every case."""

    scratch: Path
    overrides: list[str]
    repeats: int
    small: bool

    def atlantic(self, name: str, *overrides: str) -> Run:
        return self._run(name, ATLANTIC, *_stand_in(), *overrides)

    def fine_atlantic(self) -> Run:
        """Four times the benchmark's points for twice its time."""
        grid = _atlantic_grid(2 if self.small else 0.25)
        return self._run("fine", ATLANTIC, grid, _GALE, "time.duration=2d")

    def shoal(self, name: str) -> Run:
        """Steady swell, focused by a round shoal. It enters through three sides."""
        x, y = 50.0 * np.arange(81), 50.0 * np.arange(61)
        depth = 20 - 15 * np.exp(-((x - 1500) ** 2 + (y[:, None] - 1500) ** 2) / 400**2)
        swell = {"hs": 1, "tp": 10, "direction": 270, "spread": 15.8, "gamma": 3.3}
        config = {
            "time": "stationary",
            "grid": {"depth": self._depth_file(name, x, y, depth)},
            "spectrum": {"frequencies": 36, "lowest": 0.035, "ratio": 1.1, "directions": 36},
            "physics": {"package": "none"},
            "boundary": dict.fromkeys(("west", "south", "north"), swell),
        }
        path = self.scratch / f"{name}.yaml"
        path.write_text(json.dumps(config))
        return self._run(name, path)

    def basins(self, count: int) -> Run:
        """Equal basins in a row, each with an island.

        A finer grid would need more sub-steps. Here only the number of points changes.
        """
        name, cells = f"basins{count}", 24 if self.small else 100
        across = np.linspace(-1, 1, cells)
        depth = np.tile(np.clip(2e4 * (np.hypot(across, across[:, None]) - 0.2), -1, 4000), count)
        x, y = (40e3 * np.arange(length) for length in depth.shape[::-1])
        grid = json.dumps({"depth": self._depth_file(name, x, y, depth)})
        return self._run(name, ATLANTIC, f"grid={grid}", _GALE, "output.fields.every=6h")

    def globe(self) -> Run:
        """Up to both poles, with the step that wavecast chooses."""
        cell = 6 if self.small else 0.5
        grid = f"{{depth: builtin, lon: [0, {360 - cell}], lat: [-90, 90], resolution: {cell}}}"
        bins = "{frequencies: 36, lowest: 0.035, ratio: 1.1, directions: 24}"
        overrides = f"grid={grid}", f"spectrum={bins}", _GALE, "time.step=", "numerics="
        return self._run("globe", ATLANTIC, *overrides)

    def _run(self, name: str, config: Path, *overrides: str) -> Run:
        return Run(config, (*overrides, *self.overrides), self.scratch / name)

    def _depth_file(self, name: str, x: Array, y: Array, depth: Array) -> str:
        path = self.scratch / f"{name}.nc"
        with netCDF4.Dataset(path, "w") as file:
            for axis, values in ("x", x), ("y", y):
                file.createDimension(axis, len(values))
                file.createVariable(axis, "f8", (axis,))[:] = values
                file[axis].units = "m"
            file.createVariable("depth", "f4", ("y", "x"))[:] = depth
            file["depth"].setncatts({"units": "m", "positive": "down"})
        return str(path)


def _atlantic_grid(cell: float) -> str:
    north = 25 + cell * (45 // cell)
    east = -80 + cell * (65 // cell)
    return f"grid={{depth: builtin, lon: [-80, {east}], lat: [25, {north}], resolution: {cell}}}"


@cache
def _stand_in() -> tuple[str, ...]:
    """Without the case's files: the same area and size on the built-in depths, in a gale."""
    if ATLANTIC_FILES.is_dir():
        return ()
    print(
        f"{ATLANTIC_FILES} is missing, so this is a stand-in of the same size, not the benchmark."
    )
    return _atlantic_grid(0.5), _GALE
