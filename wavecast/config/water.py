"""The `current`, `water_level`, `ice` and `structures` keys."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from wavecast.config.values import Direction, Files, Name, Zone, file_form
from wavecast.forcing.water import FASTEST_CURRENT, HIGHEST_LEVEL
from wavecast.formats.dates import DateHints, DateOrder
from wavecast.settings import Settings, key_error
from wavecast.times import parse_zone

Speed = Annotated[float, Field(ge=-FASTEST_CURRENT, le=FASTEST_CURRENT)]


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return not isinstance(value, bool)


class _FileOrConstant(Settings):
    key: ClassVar[str]

    file: Files | None = Field(None, description="Gridded netCDF or GRIB, or a table")
    dates: DateOrder | None = Field(None, description="As for the wind")
    timezone: Zone | None = Field(None, description="As for the wind")

    @classmethod
    def expand(cls, value: Any) -> Any:
        return file_form(value)

    @property
    def date_hints(self) -> DateHints:
        zone = parse_zone(self.timezone) if self.timezone else None
        return DateHints(self.dates, zone, f"`{self.key}.dates`", f"`{self.key}.timezone`")


class CurrentSettings(_FileOrConstant):
    """A file, `{u, v}`, or `{speed, towards}`. A table has `time,u,v` or `x,u,v`."""

    key = "current"

    u: Speed | Name | None = Field(
        None,
        description="The eastward part [m/s], or its name in the file",
        union_mode="left_to_right",
    )
    v: Speed | Name | None = Field(
        None, description="The northward part", union_mode="left_to_right"
    )
    speed: float | None = Field(None, ge=0, le=FASTEST_CURRENT, description="A constant [m/s]")
    towards: Direction | None = Field(None, description="Where that flows to [degree]")
    direction: Direction | None = Field(
        None, description="Or where it comes from, as for wind and waves [degree]"
    )
    components: Literal["earth", "grid"] | None = Field(None, description="As for the wind")
    relative_wind: float = Field(
        1.0, ge=0, le=1, description="The share of the current that is taken off the wind"
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        parts = [part for part in (self.u, self.v) if part is not None]
        headings = [part for part in (self.towards, self.direction) if part is not None]
        if self.file:
            fits = len(parts) != 1 and self.speed is None and not headings
            fits &= all(isinstance(part, str) for part in parts)
        elif self.speed is not None:
            fits = len(headings) == 1 and not parts
        else:
            fits = bool(parts) and all(isinstance(p, float) for p in parts) and not headings
        if not fits:
            raise ValueError(
                f"give one of: a file; u and v (to ±{FASTEST_CURRENT:g} m/s); speed and towards"
            )
        return self


class _Scalar(_FileOrConstant):
    variable: Name | None = Field(None, description="The file's variable, if it is not recognised")
    value: float | None = None

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {"value": value} if _is_number(value) else file_form(value)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.file is None) == (self.value is None):
            raise ValueError("give a file or a number")
        return self


class LevelSettings(_Scalar):
    """The water's height above the depths' datum: a number, or a file. A table has `time,level`."""

    key = "water_level"

    value: float | None = Field(
        None, ge=-HIGHEST_LEVEL, le=HIGHEST_LEVEL, description="A constant [m]"
    )
    highest: float = Field(
        10.0,
        ge=0,
        le=HIGHEST_LEVEL,
        description="With a file: ground up to this height [m] may flood, and no level may pass it",
    )

    @property
    def shore(self) -> float:
        """The height at which lasting land begins."""
        return self.highest if self.value is None else self.value


class IceSettings(_Scalar):
    """The concentration of ice, from 0 to 1: a number, or a file. A table has `time,ice`."""

    key = "ice"

    value: float | None = Field(None, ge=0, le=1, description="A constant")
    open_below: float = Field(0.25, ge=0, lt=1, description="Less than this blocks no waves")
    closed_above: float = Field(0.75, gt=0, le=1, description="This much or more blocks them all")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.open_below > self.closed_above:
            raise key_error("open_below", "must not be above `closed_above`")
        return self


class Structure(Settings):
    """A breakwater, thinner than a cell. What it does not let through is lost."""

    line: tuple[tuple[float, float], ...] | None = Field(
        None, min_length=2, description="Its corners, each `[x, y]` or `[lon, lat]`"
    )
    x: float | None = Field(None, description="On a profile, in place of `line` [m]")
    transmission: float = Field(
        0.0, ge=0, le=1, description="The wave height behind it over that in front"
    )
    name: Name | None = Field(None, description="For messages")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.line is None) == (self.x is None):
            raise ValueError("give `line`, or on a profile `x`")
        return self
