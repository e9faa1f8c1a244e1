"""Gridded forcing in netCDF: CF files such as ERA5 and GFS, WRF output, and ROMS forcing."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.mesh import Mesh, Rectilinear, mesh_of
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.gridded import GriddedFile, Quantity
from wavecast.formats.layout import Layout, role_of, scalar_time
from wavecast.times import parse_time, to_seconds

_Access = tuple[Array | None, Callable[[int], Mesh], Callable[[int, Array], Array]]

#: The old Climate Data Store splits final and preliminary ERA5 along this dimension.
_VERSIONS = "expver"
_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian")


def open_netcdf(path: Path, wanted: Sequence[Quantity], given: Sequence[str | None]) -> GriddedFile:
    with netcdf.opened(path) as dataset:
        variables = [_find(dataset, path, *pair) for pair in zip(wanted, given, strict=True)]
        first, names = variables[0], tuple(variable.name for variable in variables)
        if any(variable.dimensions != first.dimensions for variable in variables):
            raise InputError(f"{path}: {' and '.join(names)} are on different grids")
        coordinates = _curved_coordinates(dataset, first)
        times, mesh, read = (
            _curvilinear(dataset, path, names, coordinates)
            if coordinates
            else _rectilinear(dataset, path, names)
        )
        times = np.zeros(1) if times is None else times
        calendars = {netcdf.attribute(v, "calendar") for v in dataset.variables.values()}
        remark = "".join(f" ({name} calendar)" for name in calendars.difference(_REAL_CALENDARS))
        units, relative = tuple(map(_units, variables)), _grid_relative(first, coordinates)
    return GriddedFile(path, names, units, times, mesh, read, relative, remark)


def _find(
    dataset: netCDF4.Dataset, path: Path, quantity: Quantity, given: str | None
) -> netcdf.Variable:
    variable = netcdf.find_variable(
        dataset, path, given, quantity.standard_names, quantity.usual_names, quantity.key
    )
    words = f"{variable.name} {netcdf.attribute(variable, 'long_name')}"
    height = re.search(r"(?:^[uv]_?(\d\d+)|(\d+) ?(?:m|met(?:er|re)s?)\b)", words, re.IGNORECASE)
    levels = [dataset.variables.get(name) for name in variable.dimensions]
    aloft = any(netcdf.attribute(v, "units") in ("hpa", "millibars", "pa") for v in levels)
    aloft = aloft or bool(height and int(height[1] or height[2]) != 10)
    if given is None and aloft and quantity.key.startswith("wind"):
        raise InputError(
            f"{path}: `{variable.name}` is not at 10 m. To use it all the same, name it in "
            f"`{quantity.key}`, and give `wind.height`"
        )
    return variable


def _units(variable: netcdf.Variable) -> str:
    """NOMADS has them only in brackets in the long name."""
    bracketed = re.search(r"\[(.*)\]", netcdf.attribute(variable, "long_name"))
    return netcdf.attribute(variable, "units") or (bracketed[1] if bracketed else "")


def _grid_relative(variable: netcdf.Variable, coordinates: tuple[str, str] | None) -> bool | None:
    standard, long = (netcdf.attribute(variable, key) for key in ("standard_name", "long_name"))
    if standard in ("x_wind", "grid_eastward_wind", "sea_water_x_velocity") or (
        coordinates and coordinates[0] == "XLONG" and variable.name == "U10"
    ):
        return True
    # ROMS takes forcing that has its own `lon` and `lat` as eastward and northward.
    roms = variable.name == "Uwind" and coordinates == ("lon", "lat")
    return False if roms or re.search("east|zonal", f"{standard} {long}") else None


def _rectilinear(dataset: netCDF4.Dataset, path: Path, names: tuple[str, ...]) -> _Access:
    layout = Layout.of(dataset, dataset[names[0]], path, whole=[_VERSIONS])
    mesh = Rectilinear(layout.kind, layout.x, layout.y)

    def read(record: int, cells: Array) -> Array:
        with netcdf.opened(path) as dataset:
            fields = np.array([layout.read_cells(dataset[name], cells, record) for name in names])
        return np.fmax.reduce(fields, axis=2) if fields.ndim > 2 else fields

    return layout.times, lambda _: mesh, read


def _curved_coordinates(
    dataset: netCDF4.Dataset, variable: netcdf.Variable
) -> tuple[str, str] | None:
    """The longitude and latitude, if they depend on both of the variable's last dimensions."""
    found: dict[str | None, str] = {}
    named = str(getattr(variable, "coordinates", "")).split()
    for other in sorted(dataset.variables.values(), key=lambda v: v.name not in named):
        if other.ndim >= 2 and other.dimensions[-2:] == variable.dimensions[-2:]:
            found.setdefault(role_of(other), other.name)
    return (found["lon"], found["lat"]) if found.keys() >= {"lon", "lat"} else None


def _curvilinear(
    dataset: netCDF4.Dataset, path: Path, names: tuple[str, ...], coordinates: tuple[str, str]
) -> _Access:
    variable = dataset[names[0]]
    times, along = _times(dataset, path, variable.dimensions[:-2])
    for dimension, size in zip(variable.dimensions[:-2], variable.shape, strict=False):
        if size != 1 and dimension != along:
            raise InputError(
                f"{path}: `{variable.name}` has a dimension `{dimension}` that is not time"
            )

    def planes(chosen: Sequence[str], record: int) -> Array:
        with netcdf.opened(path) as dataset:
            return np.array([_plane(dataset[name], along, record) for name in chosen])

    def geometry(record: int) -> tuple[Mesh, Array | None]:
        lon, lat = planes(coordinates, record)
        if min(lon.shape) < 2 or not (np.isfinite(lon) & (abs(lat) <= 90.001)).all():
            raise InputError(
                f"{path}: {' and '.join(coordinates)} do not give a position for every cell"
            )
        return mesh_of(lon, lat)

    def read(record: int, cells: Array) -> Array:
        places = geometry(record)[1]
        return planes(names, record).reshape(len(names), -1)[
            :, cells if places is None else places[cells]
        ]

    return times, lambda record: geometry(record)[0], read


def _plane(variable: netcdf.Variable, along: str | None, record: int) -> Array:
    index = [record if dimension == along else 0 for dimension in variable.dimensions[:-2]]
    return netcdf.values(variable, (*index, Ellipsis))


def _times(
    dataset: netCDF4.Dataset, path: Path, dimensions: Sequence[str]
) -> tuple[Array | None, str | None]:
    """The times, and the dimension that they lie along."""
    if "Times" in dataset.variables:  # WRF's, as text
        texts = dataset["Times"][:]
        try:
            texts = netCDF4.chartostring(texts) if texts.ndim > 1 else texts
            return np.array([to_seconds(parse_time(t)) for t in texts]), dataset[
                "Times"
            ].dimensions[0]
        except ValueError as error:
            raise InputError(f"{path}: `Times`: {error}") from None
    for other in sorted(dataset.variables.values(), key=lambda v: v.name != "valid_time"):
        if other.ndim == 1 and other.dimensions[0] in dimensions and role_of(other) == "time":
            return netcdf.read_times(other, path), other.dimensions[0]
    clock = scalar_time(dataset)
    return (None if clock is None else netcdf.read_times(clock, path)), None
