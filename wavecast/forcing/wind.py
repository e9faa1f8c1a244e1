"""The wind at the sea points, at any time."""

import logging
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Protocol

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import AXIS_NAMES, Grid, describe_extent
from wavecast.domain.interpolation import Weights
from wavecast.domain.wind import STRONGEST_WIND, Wind, components
from wavecast.errors import InputError
from wavecast.forcing.timeline import Timeline, files_name, moment
from wavecast.formats import netcdf
from wavecast.formats.wind_netcdf import WindFile
from wavecast.formats.wind_series import read_wind_series

log = logging.getLogger(__name__)


class WindSource(Protocol):
    def at(self, time: datetime) -> Wind:
        """One value for each sea point, or one for all."""

    def check(self, start: datetime, end: datetime) -> str:
        """Refuse a run that this cannot serve. Say what was understood."""


class ConstantWind:
    def __init__(self, speed: float, direction: float) -> None:
        self._wind = Wind.heading(np.array([speed]), *components(np.ones(1), direction))

    def at(self, time: datetime) -> Wind:
        return self._wind

    def check(self, start: datetime, end: datetime) -> str:
        speed, direction = self._wind.speed[0], self._wind.direction[0]
        return f"{speed:g} m/s from {direction:g}°" if speed else "none"


class RecordedWind:
    """A timeline whose records are [speed, u, v]."""

    def __init__(self, timeline: Timeline, description: str) -> None:
        self._timeline, self._description = timeline, description

    def at(self, time: datetime) -> Wind:
        return Wind.heading(*self._timeline.at(time))

    def check(self, start: datetime, end: datetime) -> str:
        """Reads every record that the run needs, so that a bad one is found before it starts."""
        timeline = self._timeline
        needed = timeline.needed(start, end)
        strongest = max(timeline.record(number)[0].max() for number in needed)
        span = f"{moment(timeline.times[0])} to {moment(timeline.times[-1])}"
        return (
            f"{timeline.name}: {self._description}; {span}; at most {strongest:.1f} m/s in the run"
        )


class AnalysisThenForecast:
    """One wind up to and including a time, and another after it."""

    def __init__(self, analysis: WindSource, forecast: WindSource, change: datetime) -> None:
        self._analysis, self._forecast, self._change = analysis, forecast, change

    def at(self, time: datetime) -> Wind:
        return (self._analysis if time <= self._change else self._forecast).at(time)

    def check(self, start: datetime, end: datetime) -> str:
        parts = []
        if start <= self._change:
            parts.append(self._analysis.check(start, min(end, self._change)))
        if end > self._change:
            parts.append(self._forecast.check(max(start, self._change), end))
        return ", then ".join(parts)


def open_wind(files: Sequence[Path], names: tuple[str, str] | None, grid: Grid) -> WindSource:
    """Gridded files or time series. `names` are the components', where the config gives them."""
    name = files_name(files)
    if netcdf.is_netcdf(files[0]):
        gridded = _GriddedRecords([WindFile.inspect(path, names) for path in files], grid)
        return RecordedWind(Timeline(name, gridded.times, gridded.read), gridded.description)
    parts = [read_wind_series(path, names) for path in files]
    times, u, v = (np.concatenate(column) for column in zip(*parts, strict=True))
    records = np.stack([np.hypot(u, v), u, v], axis=1)[:, :, None]
    return RecordedWind(Timeline(name, times, records.__getitem__), "the same everywhere")


class _GriddedRecords:
    """The records of some files, one after another, interpolated to the sea points."""

    def __init__(self, files: Sequence[WindFile], grid: Grid) -> None:
        self._grid = grid
        self._records = [(file, n) for file in files for n in range(len(file.times))]
        self.times = np.concatenate([file.times for file in files])
        self._warned = False
        self._window_of: WindFile | None = None
        first = files[0]
        self.description = f"{' and '.join(first.names)} on {self._extent(first)}"

    @staticmethod
    def _extent(file: WindFile) -> str:
        layout = file.layout
        axes = dict(zip(AXIS_NAMES[layout.kind], (layout.x, layout.y), strict=False))
        return describe_extent(axes) or "one point"

    def _find_window(self, file: WindFile) -> None:
        """The rows and columns to read, and the weights from them to the sea points."""
        grid, layout = self._grid, file.layout
        x, y = grid.positions
        if len(layout.x) * len(layout.y) > 1:
            comparable = grid.axes and (layout.kind == "sphere") == (grid.kind == "sphere")
            if not comparable or len(layout.y) > 1 >= len(grid.y):
                raise InputError(
                    f"{file.path}: is on {self._extent(file)}, but the grid is a {grid.kind}"
                )
            inside = layout.x.covers(x) & layout.y.covers(y)
            if layout.kind != "profile" and min(len(layout.x), len(layout.y)) == 1:
                inside[:] = False
            if not inside.all():
                raise InputError(
                    f"{file.path}: does not cover the grid. It has {self._extent(file)}, and "
                    f"there is sea at {grid.place_of(inside.argmin())}"
                )
        weights = Weights.bilinear(layout.x, layout.y, x, y)
        (self._rows, row), (self._columns, column) = (
            np.unique(part, return_inverse=True) for part in np.divmod(weights.index, len(layout.x))
        )
        index = (row * len(self._columns) + column).reshape(weights.index.shape)
        self._weights, self._window_of = Weights(index, weights.weight), file

    def read(self, number: int) -> Array:
        file, record = self._records[number]
        if self._window_of is not file:
            self._find_window(file)
        u, v = file.read(record, self._rows, self._columns).reshape(2, -1)
        speed, weights = np.hypot(u, v), self._weights
        usable = speed <= STRONGEST_WIND
        if not usable.all():
            weights = weights.among(usable)
            what = f"{file.path}: {' or '.join(file.names)} is missing, or beyond any real wind,"
            when = moment(file.times[record])
            if not weights.served.all():
                raise InputError(
                    f"{what} at {when}, {self._grid.place_of(weights.served.argmin())}"
                )
            patched = (~usable[weights.index] & (self._weights.weight > 0)).any(axis=1)
            if patched.any() and not self._warned:
                self._warned = True
                place = self._grid.place_of(patched.argmax())
                log.warning("%s at %s, beside %s. Its neighbours are used", what, when, place)
        return weights.apply(np.stack([speed, u, v], axis=1)).T.copy()
