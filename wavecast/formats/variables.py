"""The table of output variables."""

from typing import NamedTuple


class Variable(NamedTuple):
    units: str
    long_name: str
    standard_name: str | None = None


_WAVE = "sea_surface_wave_"
_MEAN_PERIOD = f"{_WAVE}mean_period_from_variance_spectral_density_"

VARIABLES = {
    "hs": Variable("m", "significant wave height", f"{_WAVE}significant_height"),
    "tp": Variable("s", "peak period", f"{_WAVE}period_at_variance_spectral_density_maximum"),
    "tm01": Variable("s", "mean period m0/m1", f"{_MEAN_PERIOD}first_frequency_moment"),
    "tm02": Variable("s", "mean period sqrt(m0/m2)", f"{_MEAN_PERIOD}second_frequency_moment"),
    "te": Variable("s", "energy period m-1/m0", f"{_MEAN_PERIOD}inverse_frequency_moment"),
    "dm": Variable("degree", "mean direction that waves come from", f"{_WAVE}from_direction"),
    "dp": Variable(
        "degree",
        "mean direction that waves of the peak frequency come from",
        f"{_WAVE}from_direction_at_variance_spectral_density_maximum",
    ),
    "dspr": Variable("degree", "directional spread", f"{_WAVE}directional_spread"),
    "ustar": Variable("m s-1", "friction velocity of the air"),
    "wspd": Variable("m s-1", "wind speed at 10 m", "wind_speed"),
    "wdir": Variable("degree", "direction that the wind comes from", "wind_from_direction"),
    "dpt": Variable("m", "water depth", "sea_floor_depth_below_sea_surface"),
}

DEFAULT_FIELDS = ("hs", "tp", "tm01", "tm02", "dm", "dp", "dspr")
POINT_VARIABLES = (*DEFAULT_FIELDS, "ustar", "wspd", "wdir", "dpt")

SPECTRUM = Variable(
    "m2 s degree-1",
    "variance density, per hertz and degree",
    f"{_WAVE}directional_variance_spectral_density",
)

#: For each source variable: what it is, and the terms that it sums.
SOURCE_TERMS = {
    "sin": ("wind input, linear and exponential", ("linear", "input")),
    "sds": ("whitecapping", ("whitecapping",)),
    "snl": ("quadruplet interactions", ("quadruplets",)),
    "striad": ("triad interactions", ("triads",)),
    "sbot": ("bottom friction", ("friction",)),
    "sbreak": ("depth-induced breaking", ("breaking",)),
}

COORDINATES = {
    "lon": Variable("degrees_east", "longitude", "longitude"),
    "lat": Variable("degrees_north", "latitude", "latitude"),
    "x": Variable("m", "distance east", "projection_x_coordinate"),
    "y": Variable("m", "distance north", "projection_y_coordinate"),
    "freq": Variable("Hz", "frequency", f"{_WAVE}frequency"),
    "dir": Variable("degree", "direction that waves come from", f"{_WAVE}from_direction"),
}
