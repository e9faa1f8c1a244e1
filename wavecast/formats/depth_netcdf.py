"""Depth or elevation in a netCDF file."""

import re
from pathlib import Path

import netCDF4

from wavecast.compiled.arrays import Array
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.layout import Layout
from wavecast.formats.numbers import unit_factor
from wavecast.formats.relief import DepthHints, Relief

_DEPTH_STANDARD = (
    "sea_floor_depth_below_sea_surface",
    "sea_floor_depth_below_mean_sea_level",
    "sea_floor_depth_below_geoid",
    "sea_floor_depth",
)
_ELEVATION_STANDARD = (
    "height_above_mean_sea_level",
    "height_above_reference_ellipsoid",
    "surface_altitude",
    "bedrock_altitude",
    "altitude",
    "height",
)
_DEPTH_NAMES = ("depth", "dpt", "deptho")
_ELEVATION_NAMES = ("elevation", "topo", "altitude")
_EITHER_NAMES = ("z", "h", "bathymetry", "bathy", "band1", "rose")


def read_relief(path: Path, hints: DepthHints) -> Relief:
    with netcdf.opened(path) as dataset:
        variable = netcdf.find_variable(
            dataset,
            path,
            hints.variable,
            _DEPTH_STANDARD + _ELEVATION_STANDARD,
            _DEPTH_NAMES + _ELEVATION_NAMES + _EITHER_NAMES,
            "grid.variable",
        )
        name, layout = variable.name, Layout.of(dataset, variable, path)
        units = netcdf.attribute(variable, "units")
        sign = hints.sign(path, f"`{name}`", _stated_sign(dataset, variable))
    if layout.times is not None and len(layout.times) > 1:
        raise InputError(f"{path}: `{name}` changes with time, which a depth cannot")
    if not (metres := unit_factor(units or "m", "length")):
        raise InputError(f"{path}: `{name}` has units '{units}', which is no length")
    kind, x = layout.kind, layout.x
    if kind == "plane" and hints.in_degrees and not layout.in_metres:  # GMT may call them x and y
        kind, x = hints.kind_of(path, x.values, layout.y.values, None), Axis(x.values, True)

    def read(rows: Array, columns: Array) -> Array:
        with netcdf.opened(path) as dataset:
            return sign * metres * layout.read(dataset[name], rows, columns)

    reading = f"{name} [{units or 'm'}] as {'depth' if sign > 0 else 'elevation'}"
    return Relief(str(path), kind, x, layout.y, read, reading)


def _stated_sign(dataset: netCDF4.Dataset, variable: netcdf.Variable) -> str | None:
    if (positive := netcdf.attribute(variable, "positive")) in ("down", "up"):
        return positive
    for word in (netcdf.attribute(variable, "standard_name"), variable.name.lower()):
        if word in _DEPTH_STANDARD + _DEPTH_NAMES:
            return "down"
        if word in _ELEVATION_STANDARD + _ELEVATION_NAMES:
            return "up"
    own = netcdf.attribute(variable, "long_name")
    says = {
        "down": "depth" in own,
        "up": bool(re.search("elevation|relief|topograph|altitude", own)),
    }
    if sum(says.values()) == 1:
        return max(says, key=says.__getitem__)
    # The world's relief models, and GMT's cuts from them, all hold elevation as `z`.
    about = " ".join(str(value) for value in dataset.__dict__.values()).lower()
    if variable.name.lower() in ("z", "band1") and re.search(
        "etopo|gebco|srtm|earth_relief", about
    ):
        return "up"
    return None
