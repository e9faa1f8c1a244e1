"""The `wind` keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from wavecast.config.values import Direction, Files, Latitude, Name, Zone, file_form
from wavecast.domain.wind import STRONGEST_WIND
from wavecast.formats.dates import DateHints, DateOrder
from wavecast.settings import Settings, as_list, key_error
from wavecast.times import parse_zone

#: The key that chooses each form, and the other keys that apply to it.
_TEXT = ("dates", "timezone")
_FORMS = {
    "file": ("u", "v", "components", "height", "background", *_TEXT),
    "speed": ("direction",),
    "track": ("storms", "background", "blend_radius", "rmax", "B", "inflow", "motion", *_TEXT),
    "pressure": ("variable", "reduction", "turning", "latitude", *_TEXT),
}


class WindSettings(Settings):
    """The wind: one of `file`, `speed`, `track` and `pressure`. A name alone is a `file`."""

    file: Files | None = Field(None, description="Gridded netCDF or GRIB, a table, or an NDBC file")
    u: Name | None = Field(None, description="Its eastward variable, if that is not recognised")
    v: Name | None = Field(None, description="Its northward variable")
    components: Literal["earth", "grid"] | None = Field(
        None, description="Whether those point east and north (`earth`) or follow a curved `grid`"
    )
    height: float | None = Field(
        None, ge=0.5, le=200, description="Of its wind [m]. By default 10, or 5 for an NDBC file"
    )
    speed: float | None = Field(None, ge=0, le=STRONGEST_WIND, description="A constant wind [m/s]")
    direction: Direction | None = Field(None, description="Where that comes from [degree]")
    track: Files | None = Field(None, description="ATCF, HURDAT2, IBTrACS, JMA or a table")
    storms: Annotated[tuple[Name, ...], BeforeValidator(as_list)] | None = Field(
        None, description="Names or identifiers. By default, every storm during the run"
    )
    rmax: float | None = Field(
        None, ge=2e3, le=1e6, description="Radius of maximum wind [m], where the track has none"
    )
    B: float | None = Field(
        None, ge=0.5, le=3, description="Holland's B. By default, from the track"
    )
    inflow: float = Field(
        20.0, ge=0, le=60, description="The wind's angle towards the eye [degree]"
    )
    motion: float = Field(0.5, ge=0, le=1, description="The share of a storm's motion in its wind")
    blend_radius: float | None = Field(
        None,
        ge=2e3,
        description="Within this [m] a storm replaces the background, and at twice this it has "
        "faded out. By default, one to two radii of maximum wind",
    )
    pressure: Files | None = Field(
        None, description="Maps of sea-level pressure, or a table with `time,lon,lat,pressure`"
    )
    variable: Name | None = Field(None, description="The maps' variable, if it is not recognised")
    reduction: float | None = Field(
        None,
        gt=0,
        le=1.5,
        description="Surface over geostrophic wind: 0.85 for maps, 0.5 for stations",
    )
    turning: float | None = Field(
        None,
        ge=0,
        le=60,
        description="Towards low pressure [degree]: by formula for maps, 17 for stations",
    )
    latitude: Latitude | None = Field(None, description="For wind from pressure on a plane")
    scale: float = Field(
        1.0, gt=0, le=5, description="Multiplies the speed, but not a background's"
    )
    dates: DateOrder | None = Field(
        None, description="`day-first` or `month-first`, for 01/02/2024"
    )
    timezone: Zone | None = Field(
        None, description="Of a table's times, if not UTC: `+08:00` or `Asia/Taipei`"
    )
    background: "WindSettings | None" = Field(
        None, description="Another wind, in any form, round a track or beyond a file's grid"
    )
    forecast: "WindSettings | None" = Field(
        None,
        description="Another wind, in any form, for after a cycle's time or `time.forecast_from`",
    )

    @classmethod
    def expand(cls, value: Any) -> Any:
        return file_form(value)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [key for key, value in self if value != type(self).model_fields[key].default]
        forms = [form for form in _FORMS if form in given]
        if len(forms) != 1 or (self.speed and self.direction is None):
            raise ValueError("give one of: a file, speed and direction, a track, or pressure")
        for key in given:
            if key not in (*forms, *_FORMS[forms[0]], "scale", "forecast"):
                raise key_error(key, f"has no effect with `{forms[0]}`")
        if (self.u is None) != (self.v is None):
            raise key_error("u" if self.u else "v", "`u` and `v` go together")
        if any(inner and inner.forecast for inner in (self.background, self.forecast)):
            raise ValueError("`forecast` belongs directly under `wind`")
        return self

    @property
    def date_hints(self) -> DateHints:
        zone = parse_zone(self.timezone) if self.timezone else None
        return DateHints(self.dates, zone, "`wind.dates`", "`wind.timezone`")
