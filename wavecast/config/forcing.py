"""The `wind`, `boundary` and `initial` keys."""

from typing import Any, Self

from pydantic import Field, model_validator

from wavecast.config.values import Direction, Files, Name, Positive
from wavecast.domain.grid import Side
from wavecast.domain.shapes import ISOTROPIC_SPREAD
from wavecast.domain.wind import STRONGEST_WIND
from wavecast.settings import Settings, key_error


def file_form(value: Any) -> Any:
    """A bare name, glob or list stands for {file: …}."""
    return value if isinstance(value, dict) else {"file": value}


class WindSettings(Settings):
    """The wind at 10 m. A file's name alone stands for `{file: NAME}`."""

    planned = ("track", "background", "pressure")

    file: Files | None = Field(
        None, description="Gridded netCDF, or a CSV with `time,u10,v10` or `time,speed,direction`"
    )
    u: Name | None = Field(None, description="The eastward variable, if it is not recognised")
    v: Name | None = Field(None, description="The northward variable, if it is not recognised")
    speed: float | None = Field(None, ge=0, le=STRONGEST_WIND, description="A constant wind [m/s]")
    direction: Direction | None = Field(None, description="Where that comes from [degree]")

    @classmethod
    def expand(cls, value: Any) -> Any:
        return file_form(value)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.file and (self.speed is not None or self.direction is not None):
            raise ValueError("give a file, or speed and direction, but not both")
        if not self.file and (self.speed is None or (self.speed and self.direction is None)):
            raise ValueError("give a file, or both speed and direction")
        if (self.u is None) != (self.v is None) or (self.u and not self.file):
            raise key_error("u" if self.u else "v", "`u` and `v` go together, with a `file`")
        return self


class Sea(Settings):
    """A JONSWAP sea."""

    hs: float = Field(ge=0, le=50, description="Significant height [m]")
    tp: Positive = Field(description="Peak period [s]")
    direction: Direction = Field(description="Where it comes from [degree]")
    spread: float = Field(
        30.0, ge=0, le=ISOTROPIC_SPREAD, description="Directional spread [degree], as `dspr`"
    )
    gamma: float = Field(3.3, ge=1, le=1000, description="Peak enhancement")


class BoundarySettings(Settings):
    """Waves that enter. A side that is not named lets waves out and none in."""

    planned = ("file",)

    west: Sea | None = Field(None, description="A sea, with the keys of `initial`")
    east: Sea | None = Field(None, description="The same")
    south: Sea | None = Field(None, description="The same")
    north: Sea | None = Field(None, description="The same")

    @classmethod
    def expand(cls, value: Any) -> Any:
        return file_form(value)

    @property
    def seas(self) -> dict[Side, Sea]:
        return {side: sea for side, sea in self if isinstance(sea, Sea)}  # type: ignore[misc]
