"""Gridded wind in a CF netCDF file."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats import netcdf

_EASTWARD = (
    ("eastward_wind", "x_wind"),
    ("u10", "u10m", "ugrd10m", "uwind", "uwnd", "10u", "uas", "u"),
)
_NORTHWARD = (
    ("northward_wind", "y_wind"),
    ("v10", "v10m", "vgrd10m", "vwind", "vwnd", "10v", "vas", "v"),
)

_SPEED_UNITS = (
    (r"|(m|met(er|re)s?)(/|per)?(s|sec|second)(-1)?", 1.0),
    (r"kn|kts?|knots?", 1852 / 3600),
    (r"km/?h(r|our)?(-1)?|kph", 1 / 3.6),
)


def _metres_per_second(variable: netcdf.Variable, path: Path) -> float:
    units = netcdf.attribute(variable, "units")
    for pattern, factor in _SPEED_UNITS:
        if re.fullmatch(pattern, re.sub(r"[ *^.]", "", units)):
            return factor
    raise InputError(f"{path}: `{variable.name}` has units '{units}', which is not a known speed")


@dataclass(frozen=True)
class WindFile:
    """One file's two components."""

    path: Path
    names: tuple[str, str]
    factors: tuple[float, float]
    layout: netcdf.Layout
    times: Array

    @classmethod
    def inspect(cls, path: Path, names: tuple[str, str] | None) -> "WindFile":
        u_name, v_name = names or (None, None)
        with netcdf.opened(path) as dataset:
            u = netcdf.find_variable(dataset, path, u_name, *_EASTWARD, "wind.u")
            v = netcdf.find_variable(dataset, path, v_name, *_NORTHWARD, "wind.v")
            if u.dimensions != v.dimensions:
                raise InputError(f"{path}: `{u.name}` and `{v.name}` are on different grids")
            layout = netcdf.Layout.of(dataset, u, path)
            if layout.times is None:
                raise InputError(f"{path}: `{u.name}` has no time axis with units of `… since …`")
            factors = _metres_per_second(u, path), _metres_per_second(v, path)
            return cls(path, (u.name, v.name), factors, layout, layout.times)

    def read(self, record: int, rows: Array, columns: Array) -> Array:
        """wind[2, rows, columns] in m/s."""
        with netcdf.opened(self.path) as dataset:
            return np.array(
                [
                    factor * self.layout.read(dataset[name], rows, columns, record)
                    for name, factor in zip(self.names, self.factors, strict=True)
                ]
            )
