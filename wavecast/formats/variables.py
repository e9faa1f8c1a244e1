"""The table of output variables."""

from typing import NamedTuple


class Variable(NamedTuple):
    units: str
    long_name: str
    standard_name: str | None = None


_WAVE = "sea_surface_wave_"
_MEAN_PERIOD = f"{_WAVE}mean_period_from_variance_spectral_density_"
_DRIFT = f"{_WAVE}stokes_drift_"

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
    "tm01_abs": Variable("s", "mean period m0/m1, as seen from a fixed place"),
    "tm02_abs": Variable("s", "mean period sqrt(m0/m2), as seen from a fixed place"),
    "hmax": Variable("m", "expected height of the highest wave in 3 h", f"{_WAVE}maximum_height"),
    "qb": Variable("1", "fraction of waves that break because of the depth"),
    "ubot": Variable("m s-1", "root-mean-square amplitude of the orbital velocity at the bed"),
    # CF's names for radiation stress are in Pa, not summed over the depth.
    "sxx": Variable("N m-1", "radiation stress, east-east"),
    "syy": Variable("N m-1", "radiation stress, north-north"),
    "sxy": Variable("N m-1", "radiation stress, east-north"),
    "cge": Variable("W m-1", "wave energy flux from all directions", f"{_WAVE}energy_flux"),
    "cge_x": Variable("W m-1", "net wave energy flux to the east"),
    "cge_y": Variable("W m-1", "net wave energy flux to the north"),
    "uss_x": Variable("m s-1", "eastward surface Stokes drift", f"{_DRIFT}x_velocity"),
    "uss_y": Variable("m s-1", "northward surface Stokes drift", f"{_DRIFT}y_velocity"),
}


def _of_part(part: str, words: str, standard: str) -> dict[str, Variable]:
    endings = {
        "hs": "significant_height",
        "tp": "period_at_variance_spectral_density_maximum",
        "tm01": "mean_period",
        "dm": "from_direction",
        "dspr": "directional_spread",
    }
    return {
        f"{name}_{part}": Variable(
            VARIABLES[name].units,
            f"{words}: {VARIABLES[name].long_name}",
            f"sea_surface_{standard}_wave_{ending}",
        )
        for name, ending in endings.items()
    }


_PARTITIONS = {
    **_of_part("sea", "wind sea", "wind"),
    **_of_part("swell1", "highest swell", "primary_swell"),
    **_of_part("swell2", "second swell", "secondary_swell"),
    **_of_part("swell3", "third swell", "tertiary_swell"),
    "hs_rest": Variable("m", "all lower swells: significant wave height"),
}
VARIABLES |= _PARTITIONS

#: Every grid has VARIABLES. Only a profile has these.
PROFILE_VARIABLES = {"setup": Variable("m", "rise of the mean water level caused by the waves")}
ALL_VARIABLES = VARIABLES | PROFILE_VARIABLES

#: Words that stand for several variables in a list of them.
GROUPS = {
    "partitions": tuple(_PARTITIONS),
    "radiation_stress": ("sxx", "syy", "sxy"),
    "energy_flux": ("cge", "cge_x", "cge_y"),
    "stokes_drift": ("uss_x", "uss_y"),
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
