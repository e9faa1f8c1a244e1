"""Currents, water levels and ice at the sea points, at any time."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.errors import InputError
from wavecast.forcing.fields import FieldSeries, Sample, east_and_north, is_gridded, nearest_served
from wavecast.forcing.timeline import Timeline, files_name, moment
from wavecast.formats import gridded
from wavecast.formats.dates import DateHints
from wavecast.formats.numbers import unit_factor
from wavecast.formats.water_table import read_water_table

log = logging.getLogger(__name__)

FASTEST_CURRENT = 15.0  # [m/s]
HIGHEST_LEVEL = 5000.0  # [m], since a lake's may be given above sea level


@dataclass(frozen=True)
class Kind:
    """One of the three. `usual` is its value where a file has none, or None for the nearest."""

    key: str
    quantities: tuple[gridded.Quantity, ...]
    columns: tuple[str, ...]
    unit_kind: str
    unit: str
    limits: tuple[float, float]
    usual: float | None


CURRENT = Kind(
    "current", (gridded.EASTWARD_CURRENT, gridded.NORTHWARD_CURRENT), ("u", "v"),
    "speed", " m/s", (-FASTEST_CURRENT, FASTEST_CURRENT), 0.0,
)  # fmt: skip
LEVEL = Kind(
    "water_level", (gridded.LEVEL,), ("level",), "length", " m", (-900, HIGHEST_LEVEL), None
)
ICE = Kind("ice", (gridded.ICE,), ("ice",), "fraction", "", (-0.01, 1.01), 0.0)


class WaterSource:
    """at(time) is values[part, point], or one value of each part for all points."""

    def __init__(self, kind: Kind, timeline: Timeline, description: str) -> None:
        self.kind, self.name = kind, timeline.name
        self._timeline, self._description = timeline, description
        self.steady = len(timeline.times) == 1
        self.at = timeline.at
        #: The highest value, or speed, that `check` has seen.
        self.highest = -np.inf

    @classmethod
    def constant(cls, kind: Kind, values: Sequence[float]) -> "WaterSource":
        record = np.array(values, float)[:, None]
        return cls(kind, Timeline(kind.key, np.zeros(1), lambda _: record), "")

    @classmethod
    def from_files(
        cls,
        kind: Kind,
        paths: Sequence[Path],
        names: Sequence[str | None],
        grid: Grid,
        hints: DateHints,
        grid_relative: bool | None = None,
    ) -> "WaterSource":
        if is_gridded(paths[0]):
            fields = _Gridded(
                kind, FieldSeries(paths, kind.quantities, names, grid), grid, grid_relative
            )
            series = fields.series
            return cls(kind, Timeline(series.name, series.times, fields.read), series.description)
        columns = [name or usual for name, usual in zip(names, kind.columns, strict=True)]
        tables = [read_water_table(path, columns, kind.unit_kind, hints) for path in paths]
        records = [(table, n) for table in tables for n in range(len(table.times))]
        timeline = Timeline(
            files_name(paths),
            np.concatenate([table.times for table in tables]),
            lambda number: records[number][0].on(grid, records[number][1]),
        )
        return cls(kind, timeline, "a table")

    def check(self, start: datetime, end: datetime) -> str:
        """Reads every record that the run needs. One record alone holds for all time."""
        timeline, kind, lowest = self._timeline, self.kind, np.inf
        if self.steady and timeline.times[0] and start != end:
            when = moment(timeline.times[0])
            log.warning("%s: has only %s, which is used throughout", self.name, when)
        for number in range(1) if self.steady else timeline.needed(start, end):
            record = timeline.record(number)
            values = np.hypot(*record) if len(record) == 2 else record[0]
            lowest, self.highest = min(lowest, values.min()), max(self.highest, values.max())
        for value in (lowest, self.highest):
            if not kind.limits[0] <= value <= kind.limits[1]:
                raise InputError(
                    f"{self.name}: has {value:g}{kind.unit}, which no real {kind.key} has. Check "
                    "its units, and how it marks missing values"
                )
        span = "steady" if self.steady else " to ".join(map(moment, timeline.times[[0, -1]]))
        found = " to ".join(dict.fromkeys(f"{value:.3g}" for value in (lowest, self.highest)))
        source = f"{self.name}: {self._description}; {span}; " if self._description else ""
        return f"{source}{found}{kind.unit}"


class _Gridded:
    """An ocean model's coast is not the wave model's, so gaps are filled and not refused."""

    def __init__(self, kind: Kind, series: FieldSeries, grid: Grid, relative: bool | None) -> None:
        self.series, self._kind, self._grid, self._relative = series, kind, grid, relative
        self._warned = False

    def read(self, number: int) -> Array:
        kind, sample = self._kind, self.series.sample(number)
        if not sample.inside.all() and (kind is not ICE or not sample.inside.any()):
            raise self.series.uncovered(sample, sample.inside.argmin())
        values = self._in_si(sample)
        weights = sample.weights.among(np.isfinite(values.sum(axis=0)))
        served = weights.served & sample.inside
        found = weights.apply(values.T).T
        if served.all():
            return found
        what = f"{sample.file.path}: {sample.file.names[0]} is missing"
        if not served.any() and kind is not ICE:
            raise InputError(f"{what} at {sample.when} on the whole grid")
        lacking = np.flatnonzero(~served)
        nearest, far = nearest_served(self._grid, np.flatnonzero(served), lacking, sample.mesh)
        far |= ~sample.inside[lacking]
        found[:, lacking] = found[:, nearest]
        if kind.usual is not None:
            found[:, lacking[far]] = kind.usual
        if len(at_sea := lacking[far & (self._grid.depth[lacking] > 0)]) and not self._warned:
            self._warned = True
            log.warning(
                "%s at %d sea points, such as %s. There it is taken as %s",
                what, len(at_sea), self._grid.place_of(at_sea[0]),
                "the nearest value" if kind.usual is None else f"{kind.usual:g}",
            )  # fmt: skip
        return found

    def _in_si(self, sample: Sample) -> Array:
        file, kind = sample.file, self._kind
        factors = [unit_factor(unit, kind.unit_kind) if unit else 1.0 for unit in file.units]
        if not all(factors):
            raise InputError(
                f"{file.path}: `{file.names[0]}` is in '{file.units[0]}', which is not a known "
                f"unit of {kind.unit_kind}"
            )
        values = sample.values * np.array(factors)[:, None]
        return (
            east_and_north(sample, values, self._relative, kind.key) if kind is CURRENT else values
        )
