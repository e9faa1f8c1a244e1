"""Opening netCDF files, and making sense of their variables, axes and times."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import cftime
import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import AXIS_NAMES, Kind
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats.classic import classic_length
from wavecast.formats.text import read_bytes
from wavecast.times import to_seconds

Variable = Any  # netCDF4.Variable

_AXIS_WORDS = {
    "lon": ("lon", "longitude", "degrees_east", "degree_east", "degrees_e", "degree_e"),
    "lat": ("lat", "latitude", "degrees_north", "degree_north", "degrees_n", "degree_n"),
    "x": ("x", "projection_x_coordinate", "easting"),
    "y": ("y", "projection_y_coordinate", "northing"),
}
METRES_PER_UNIT = {
    "": 1.0, "m": 1.0, "meter": 1.0, "meters": 1.0, "metre": 1.0, "metres": 1.0,
    "km": 1000.0, "cm": 0.01, "ft": 0.3048, "feet": 0.3048,
}  # fmt: skip


def is_netcdf(path: Path) -> bool:
    return read_bytes(path, 4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """A file open for reading. Whatever the library cannot read becomes an InputError."""
    if not is_netcdf(path):
        raise InputError(f"{path}: is not a netCDF file")
    try:
        with netCDF4.Dataset(path) as dataset:
            # The library reads the missing part of a classic file as zeros, without a word.
            if dataset.file_format.startswith("NETCDF3") and (
                path.stat().st_size < classic_length(path)
            ):
                raise InputError(f"{path}: the file is cut short. Copy or download it again")
            yield dataset
    except (OSError, RuntimeError, UnicodeDecodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: is damaged or cut short ({cause})") from None


def close(dataset: netCDF4.Dataset) -> None:
    """Flush and close a file that is open for writing.

    When the library's own `close` fails, as on a full disk, it leaves the file marked open, closes
    it again when it is collected, and crashes. So errors are taken from the flush.
    """
    try:
        dataset.sync()
    finally:
        dataset._close(False)


@contextmanager
def to_write(path: Path, mode: Literal["w", "a"]) -> Iterator[netCDF4.Dataset]:
    dataset = netCDF4.Dataset(path, mode)
    try:
        yield dataset
    finally:
        close(dataset)


def require_version(dataset: netCDF4.Dataset, path: Path, newest: int) -> None:
    """Refuse a file that a later wavecast wrote in a format that this one does not know."""
    if hasattr(dataset, "wavecast_version") and getattr(dataset, "format_version", 1) > newest:
        raise InputError(
            f"{path}: is in format {dataset.format_version}, from wavecast "
            f"{dataset.wavecast_version}. This version reads up to format {newest}: upgrade it"
        )


def attribute(variable: Variable, name: str) -> str:
    """An attribute as lower-case text; empty if there is none."""
    return str(getattr(variable, name, "")).strip().lower()


def values(variable: Variable, index: Any = Ellipsis) -> Array:
    """Unpacked float64, with NaN where a value is missing."""
    return np.ma.filled(np.ma.asarray(variable[index], float), np.nan)


def find_variable(
    dataset: netCDF4.Dataset,
    path: Path,
    given: str | None,
    standard_names: Sequence[str],
    usual_names: Sequence[str],
    key: str,
) -> Variable:
    """The variable that the config names, else by standard name, else by a usual name."""
    variables = dataset.variables
    if given in variables:
        return variables[given]
    if given is None:
        standard = [
            v for v in variables.values() if attribute(v, "standard_name") in standard_names
        ]
        for name in usual_names:
            for variable in standard or variables.values():
                if variable.name.lower() == name:
                    return variable
        if len(standard) == 1:
            return standard[0]
    problem = f"has no variable '{given}'" if given else "does not show which variable to read"
    raise InputError(f"{path}: {problem}. Set `{key}` to one of: {', '.join(variables)}")


def read_times(variable: Variable, path: Path) -> Array:
    """A CF time variable, in seconds since 1970."""
    calendar = attribute(variable, "calendar") or "standard"
    numbers = np.atleast_1d(values(variable))
    if not np.isfinite(numbers).all():
        raise InputError(f"{path}: `{variable.name}` has missing values")
    try:
        dates = cftime.num2date(numbers, variable.units, calendar)
        times = [datetime.fromisoformat(date.isoformat()) for date in dates]
    except (ValueError, OverflowError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path}: `{variable.name}`, with units '{getattr(variable, 'units', '')}' in the "
            f"{calendar} calendar, does not give real dates: {error}"
        ) from None
    # Times kept as fractions of a day miss the second by a hair.
    return np.array([to_seconds(time) for time in times]).round(3)


def _role(variable: Variable) -> str | None:
    if " since " in attribute(variable, "units"):
        return "time"
    for word in (attribute(variable, "units"), attribute(variable, "standard_name")):
        for role, words in _AXIS_WORDS.items():
            if word in words:
                return role
    return next((r for r, words in _AXIS_WORDS.items() if variable.name.lower() in words), None)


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

    @classmethod
    def of(
        cls, dataset: netCDF4.Dataset, variable: Variable, path: Path, whole: Sequence[str] = ()
    ) -> "Layout":
        """`whole` names any further dimensions, which are read whole."""
        found: dict[str, Variable] = {}
        roles = []
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
            along = [v for v in dataset.variables.values() if v.dimensions == (dimension,)]
            along.sort(key=lambda v: v.name != dimension)  # the coordinate variable comes first
            role, coordinate = next(((r, v) for v in along if (r := _role(v))), ("", None))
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
        times = read_times(found.pop("time"), path) if "time" in found else None
        kind = next((kind for kind, names in AXIS_NAMES.items() if set(names) == set(found)), None)
        if kind is None:
            raise InputError(f"{path}: `{variable.name}` needs the axes lon and lat, or x and y")
        axes = {"x": Axis(np.zeros(1)), "y": Axis(np.zeros(1))}
        order = {"x": np.zeros(1, int), "y": np.zeros(1, int)}
        for letter, name in zip("xy", AXIS_NAMES[kind], strict=False):
            axes[letter], order[letter] = _read_axis(found[name], name, path)
        return cls(kind, axes["x"], axes["y"], times, tuple(roles), order)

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


def _span(places: Array) -> slice:
    return slice(int(places.min()), int(places.max()) + 1)


def _read_axis(variable: Variable, name: str, path: Path) -> tuple[Axis, Array]:
    coordinates = values(variable)
    if name in ("x", "y"):
        units = attribute(variable, "units")
        if units not in METRES_PER_UNIT:
            raise InputError(f"{path}: `{variable.name}` has units '{units}', which is no length")
        coordinates = coordinates * METRES_PER_UNIT[units]
    elif name == "lon" and np.isfinite(coordinates).all():
        coordinates = np.unwrap(coordinates, period=360)
    elif (abs(coordinates) > 90.001).any():
        raise InputError(f"{path}: `{variable.name}` goes past 90°, so it is not a latitude")
    steps = np.diff(coordinates)
    if not np.isfinite(coordinates).all() or not ((steps > 0).all() or (steps < 0).all()):
        raise InputError(f"{path}: the values of `{variable.name}` must rise or fall steadily")
    order = np.argsort(coordinates)
    if name == "lon":  # a global file may repeat its first column at the end
        order = order[coordinates[order] < coordinates.min() + 360 - 1e-4]
    return Axis(coordinates[order], name == "lon"), order
