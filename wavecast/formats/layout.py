"""How a netCDF variable lies on a rectilinear grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import AXIS_NAMES, Kind
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats.netcdf import Variable, attribute, read_times, values
from wavecast.formats.numbers import unit_factor

_AXIS_WORDS = {
    "lon": ("lon", "longitude", "degrees_east", "degree_east", "degrees_e", "degree_e"),
    "lat": ("lat", "latitude", "degrees_north", "degree_north", "degrees_n", "degree_n"),
    "x": ("x", "projection_x_coordinate", "easting"),
    "y": ("y", "projection_y_coordinate", "northing"),
}


def role_of(variable: Variable) -> str | None:
    if " since " in attribute(variable, "units"):
        return "time"
    for word in (attribute(variable, key) for key in ("units", "standard_name", "long_name")):
        for role, words in _AXIS_WORDS.items():
            if word in words:
                return role
    return next((r for r, words in _AXIS_WORDS.items() if variable.name.lower() in words), None)


def scalar_time(dataset: netCDF4.Dataset) -> Variable | None:
    """The time of a file that holds one moment, and has no axis for it."""
    found = (dataset.variables.get(name) for name in ("valid_time", "time"))
    return next((v for v in found if v is not None and v.size == 1 and role_of(v) == "time"), None)


@dataclass(frozen=True)
class Layout:
    """How a variable on a rectilinear grid is stored, and its axes put in ascending order."""

    kind: Kind
    x: Axis
    y: Axis
    #: Seconds since 1970 of each record; None if the variable does not depend on time.
    times: Array | None
    #: For each dimension: "x", "y", "time", "whole", or "" for one of length 1.
    roles: tuple[str, ...]
    #: For x and y, the place in the file of each value of the axis.
    order: dict[str, Array]
    #: Whether x says that it is a length.
    in_metres: bool

    @classmethod
    def of(
        cls, dataset: netCDF4.Dataset, variable: Variable, path: Path, whole: Sequence[str] = ()
    ) -> "Layout":
        """`whole` names any further dimensions, which are read whole."""
        found: dict[str, Variable] = {}
        roles = []
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
            along = [v for v in dataset.variables.values() if v.dimensions == (dimension,)]
            along.sort(key=lambda v: (v.name != "valid_time", v.name != dimension))
            role, coordinate = next(((r, v) for v in along if (r := role_of(v))), ("", None))
            if size == 0:
                raise InputError(f"{path}: `{variable.name}` is empty")
            if dimension in whole:
                roles.append("whole")
            elif role and role not in found:
                found[role] = coordinate
                roles.append({"lon": "x", "lat": "y"}.get(role, role))
            elif size == 1:
                roles.append("")
            else:
                raise InputError(
                    f"{path}: `{variable.name}` has a dimension `{dimension}` of length {size} "
                    "that is not a known axis: time, lon, lat, x or y"
                )
        clock = found.pop("time") if "time" in found else scalar_time(dataset)
        times = None if clock is None else read_times(clock, path)
        kind = next((kind for kind, names in AXIS_NAMES.items() if set(names) == set(found)), None)
        if kind is None:
            raise InputError(f"{path}: `{variable.name}` needs the axes lon and lat, or x and y")
        axes = {"x": Axis(np.zeros(1)), "y": Axis(np.zeros(1))}
        order = {"x": np.zeros(1, int), "y": np.zeros(1, int)}
        for letter, name in zip("xy", AXIS_NAMES[kind], strict=False):
            axes[letter], order[letter] = _read_axis(found[name], name, path)
        in_metres = "x" in found and bool(attribute(found["x"], "units"))
        return cls(kind, axes["x"], axes["y"], times, tuple(roles), order, in_metres)

    def read(self, variable: Variable, rows: Array, columns: Array, record: int = 0) -> Array:
        """field[rows, columns, ...], reading no more of the file than the window round them."""
        rows, columns = self.order["y"][rows], self.order["x"][columns]
        kept = [role for role in self.roles if role in ("x", "y", "whole")]
        kept += [role for role in "yx" if role not in kept]
        # A window across the seam of a global file is two windows.
        leaps = np.flatnonzero(abs(np.diff(columns)) > max(len(self.x) // 2, 16)) + 1
        parts = []
        for part in np.split(columns, leaps):
            index = {
                "time": record,
                "": 0,
                "whole": slice(None),
                "y": _span(rows),
                "x": _span(part),
            }
            window = values(variable, tuple(index[role] for role in self.roles) or Ellipsis)
            window = window.reshape(window.shape + (1,) * (len(kept) - window.ndim))
            window = np.moveaxis(window, [kept.index("y"), kept.index("x")], [0, 1])
            parts.append(window[np.ix_(rows - rows.min(), part - part.min())])
        return np.concatenate(parts, axis=1)

    def read_cells(self, variable: Variable, cells: Array, record: int) -> Array:
        """field[cell, ...], with cells numbered row by row along the ascending axes."""
        (rows, row), (columns, column) = (
            np.unique(part, return_inverse=True) for part in np.divmod(cells, len(self.x))
        )
        return self.read(variable, rows, columns, record)[row, column]


def _span(places: Array) -> slice:
    return slice(int(places.min()), int(places.max()) + 1)


def _read_axis(variable: Variable, name: str, path: Path) -> tuple[Axis, Array]:
    coordinates = values(variable)
    if name in ("x", "y"):
        units = attribute(variable, "units")
        if not (metres := unit_factor(units or "m", "length")):
            raise InputError(f"{path}: `{variable.name}` has units '{units}', which is no length")
        coordinates = coordinates * metres
    elif name == "lon":
        steps = np.diff(coordinates)
        if len(steps) == 1 or not ((steps > 0).all() or (steps < 0).all()):
            coordinates = np.unwrap(coordinates, period=360)
    elif (abs(coordinates) > 90.001).any():
        raise InputError(f"{path}: `{variable.name}` goes past 90°, so it is not a latitude")
    steps = np.diff(coordinates)
    if not np.isfinite(coordinates).all() or not ((steps > 0).all() or (steps < 0).all()):
        raise InputError(f"{path}: the values of `{variable.name}` must rise or fall steadily")
    return Axis.ordered(coordinates, name == "lon")
