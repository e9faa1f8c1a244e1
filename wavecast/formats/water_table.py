"""Currents, levels or ice in a table: against time, along x, or both."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid, describe_extent
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats.columns import understand
from wavecast.formats.dates import DateHints
from wavecast.formats.table import TIME_KEYS, Table

#: What else a column may be taken from.
_ALSO = {"level": ("elevation", "z")}


@dataclass(frozen=True)
class WaterTable:
    path: Path
    #: Seconds since 1970, or a single 0 if it has no times.
    times: Array
    #: For each time: x, or None if it holds everywhere; and values[part, x].
    records: list[tuple[Array | None, Array]]

    def on(self, grid: Grid, record: int) -> Array:
        x, values = self.records[record]
        if x is None:
            return values
        if grid.kind not in ("profile", "plane"):
            raise InputError(f"{self.path}: runs along x, but the grid is a {grid.kind}")
        axis, wanted = Axis(x), grid.positions[0]
        if not axis.covers(wanted[grid.depth > 0]).all():
            raise InputError(
                f"{self.path}: covers {describe_extent({'x': axis})}, which does not hold the grid "
                f"({describe_extent(grid.axes)})"
            )
        return axis.linear(wanted).apply(values.T).T


def read_water_table(
    path: Path, columns: Sequence[str], unit_kind: str, hints: DateHints
) -> WaterTable:
    """A second column, a current's v, may be absent. Rows with a value missing are left out."""
    table = Table(path, (*TIME_KEYS, "x"))
    names = [understand(column)[0] for column in columns]
    names[0] = next((n for n in (names[0], *_ALSO.get(names[0], ())) if table.has(n)), names[0])
    if not table.has(names[0]) or not (table.has_times() or table.has("x")):
        raise table.lacking(" or ".join(",".join([key, *columns]) for key in ("time", "x")))
    for name in ("y", "lon", "lat"):
        if table.has(name) and np.ptp(table.numbers(name)):
            raise InputError(f"{path}: varies with {name}. A map must be netCDF or GRIB")
    nothing = np.zeros(len(table.lines))
    values = np.array(
        [
            table.numbers(n, unit_kind, allow_missing=True) if table.has(n) else nothing
            for n in names
        ]
    )
    times = table.times(hints) if table.has_times() else nothing
    x = table.numbers("x", "length") if table.has("x") else nothing
    order = np.lexsort((x, times))
    order = order[np.isfinite(values[:, order]).all(axis=0)]
    if not len(order):
        raise InputError(f"{path}: has no values")
    repeated = (np.diff(times[order]) == 0) & (np.diff(x[order]) == 0)
    for row in order[1:][repeated & np.diff(values[:, order]).any(axis=0)]:
        raise table.error(row, "this time or place is repeated, with another value")
    order = order[np.append(True, ~repeated)]
    moments, starts = np.unique(times[order], return_index=True)
    records = [
        (x[rows] if np.ptp(x) else None, values[:, rows]) for rows in np.split(order, starts[1:])
    ]
    return WaterTable(path, moments, records)
