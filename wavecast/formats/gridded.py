"""What every file of gridded forcing offers."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wavecast.compiled.arrays import Array
from wavecast.domain.mesh import Mesh


@dataclass(frozen=True)
class Quantity:
    """A field to look for: how files name it, and the config key that can name it outright."""

    key: str
    standard_names: tuple[str, ...]
    usual_names: tuple[str, ...]
    grib_names: tuple[str, ...]


EASTWARD_WIND = Quantity(
    "wind.u",
    ("eastward_wind", "x_wind", "grid_eastward_wind"),
    ("u10", "u10m", "u_10m", "ugrd10m", "ugrd_10maboveground", "uwind", "uwnd", "10u", "uas", "u"),
    ("10u",),
)
NORTHWARD_WIND = Quantity(
    "wind.v",
    ("northward_wind", "y_wind", "grid_northward_wind"),
    ("v10", "v10m", "v_10m", "vgrd10m", "vgrd_10maboveground", "vwind", "vwnd", "10v", "vas", "v"),
    ("10v",),
)
PRESSURE = Quantity(
    "wind.variable",
    ("air_pressure_at_mean_sea_level", "air_pressure_at_sea_level"),
    ("msl", "mslp", "slp", "psl", "prmsl", "prmslmsl", "msletmsl", "pair", "pressure"),
    ("prmsl", "msl", "mslet"),
)
EASTWARD_CURRENT = Quantity(
    "current.u",
    ("eastward_sea_water_velocity", "surface_eastward_sea_water_velocity", "sea_water_x_velocity"),
    ("u", "uo", "utotal", "ucur", "uc", "water_u", "u_eastward", "ubar_eastward", "ssu"),
    ("ocu", "uoe", "uogrd"),
)
NORTHWARD_CURRENT = Quantity(
    "current.v",
    (
        "northward_sea_water_velocity",
        "surface_northward_sea_water_velocity",
        "sea_water_y_velocity",
    ),
    ("v", "vo", "vtotal", "vcur", "vc", "water_v", "v_northward", "vbar_northward", "ssv"),
    ("ocv", "von", "vogrd"),
)
LEVEL = Quantity(
    "water_level.variable",
    tuple(
        f"sea_surface_height{datum}"
        for datum in ("", "_above_geoid", "_above_mean_sea_level", "_above_sea_level")
    ),
    ("water_level", "waterlevel", "level", "wlv", "wl", "zeta", "zos", "ssh", "eta", "surf_el"),
    ("zos", "sshg"),
)
ICE = Quantity(
    "ice.variable",
    ("sea_ice_area_fraction",),
    ("ice", "ice_concentration", "siconc", "ci", "icec", "icecsfc", "aice", "ice_conc", "sic"),
    ("ci", "siconc", "icec"),
)


@dataclass(frozen=True)
class GriddedFile:
    """Some variables on one mesh, read a record at a time."""

    path: Path
    names: tuple[str, ...]
    #: As the file states them; empty where it does not.
    units: tuple[str, ...]
    #: Seconds since 1970; NaN for a date that the file's calendar has and the world's lacks.
    #: A file without a time axis has the single time 0.
    times: Array
    #: The mesh of a record. A moving nest has another for each.
    mesh: Callable[[int], Mesh]
    #: read(record, cells) is values[variable, cell], NaN where missing.
    read: Callable[[int, Array], Array]
    #: Whether a vector's components follow the mesh's rows and columns. None if it does not say.
    grid_relative: bool | None = None
    #: Anything unusual that a message about the file should carry.
    remark: str = ""
