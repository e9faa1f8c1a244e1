"""Depth or elevation in a netCDF file."""

from pathlib import Path

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.relief import Relief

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


def read_relief(path: Path, given: str | None, positive: str | None) -> Relief:
    """`given` names the variable and `positive` its sign, where the config has them."""
    with netcdf.opened(path) as dataset:
        variable = netcdf.find_variable(
            dataset,
            path,
            given,
            _DEPTH_STANDARD + _ELEVATION_STANDARD,
            _DEPTH_NAMES + _ELEVATION_NAMES + _EITHER_NAMES,
            "grid.variable",
        )
        name, layout = variable.name, netcdf.Layout.of(dataset, variable, path)
        units = netcdf.attribute(variable, "units")
        positive = positive or _stated_sign(variable)
    if layout.times is not None and len(layout.times) > 1:
        raise InputError(f"{path}: `{name}` changes with time, which a depth cannot")
    if units not in netcdf.METRES_PER_UNIT:
        raise InputError(f"{path}: `{name}` has units '{units}', which is no length")
    if positive is None:
        raise InputError(
            f"{path}: does not say whether `{name}` is depth or elevation. "
            "Set `grid.positive` to down (depth) or up (elevation)"
        )
    factor = netcdf.METRES_PER_UNIT[units] * (1 if positive == "down" else -1)

    def read(rows: Array, columns: Array) -> Array:
        with netcdf.opened(path) as dataset:
            return factor * layout.read(dataset[name], rows, columns)

    return Relief(str(path), layout.kind, layout.x, layout.y, read)


def _stated_sign(variable: netcdf.Variable) -> str | None:
    if (positive := netcdf.attribute(variable, "positive")) in ("down", "up"):
        return positive
    for word in (netcdf.attribute(variable, "standard_name"), variable.name.lower()):
        if word in _DEPTH_STANDARD + _DEPTH_NAMES:
            return "down"
        if word in _ELEVATION_STANDARD + _ELEVATION_NAMES:
            return "up"
    return None
