"""The whole config."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wavecast.config.document import dump
from wavecast.config.forcing import BoundarySettings, Sea, WindSettings
from wavecast.config.grid import GridSettings, SpectrumSettings
from wavecast.config.output import OutputSettings
from wavecast.config.physics import Physics
from wavecast.config.values import Duration, FolderName, Time
from wavecast.settings import Settings, key_error
from wavecast.solvers.explicit import Numerics

_DEFAULT_NAME = "wavecast"


class TimeSettings(Settings):
    """The span of the run."""

    start: Time = Field(description="UTC, unless it carries an offset")
    end: Time | None = Field(None, description="Give this or `duration`")
    duration: Duration | None = Field(None, description="Such as `90s`, `10min`, `3h` or `4d`")
    step: Duration | None = Field(
        None, description="The longest step. By default the model chooses, up to 10min"
    )

    @classmethod
    def expand(cls, value: Any) -> Any:
        if value == "stationary":
            raise ValueError("stationary runs are not available in this version of wavecast")
        return value

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if (self.end is None) == (self.duration is None):
            raise ValueError("give one of `end` and `duration`")
        if self.end and self.end <= self.start:
            raise key_error("end", "must be after the start")
        if self.duration and self.duration > datetime.max - self.start:
            raise key_error("duration", "runs past the year 9999")
        return self

    @property
    def stop(self) -> datetime:
        """The end, however it was given."""
        return self.end or self.start + self.duration  # type: ignore[operator]


def _initial(value: Any) -> Any:
    if isinstance(value, str) and value != "calm":
        raise ValueError("must be `calm` or {hs, tp, direction, spread, gamma}")
    return None if value == "calm" else value


class Config(Settings):
    """A run."""

    planned = ("nests", "cycle", "current", "water_level", "ice")

    name: FolderName = Field(_DEFAULT_NAME, description="By default, the config file's stem")
    time: TimeSettings = Field(description="The span of the run")
    grid: GridSettings = Field(description="The sea")
    spectrum: SpectrumSettings = Field(default_factory=SpectrumSettings, description="The bins")
    physics: Physics = Field(default_factory=Physics, description="The source terms")
    numerics: Numerics = Field(default_factory=Numerics, description="The solver")
    wind: WindSettings | None = Field(None, description="By default, none")
    initial: Annotated[Sea | None, BeforeValidator(_initial)] = Field(
        None, description="`calm` (the default), or the same sea everywhere"
    )
    boundary: BoundarySettings | None = Field(None, description="By default, no waves enter")
    output: OutputSettings = Field(default_factory=OutputSettings, description="What is written")

    @classmethod
    def expand(cls, value: Any) -> Any:
        output = value.get("output") or {}
        if isinstance(output, dict) and output.get("directory") is None:
            directory = Path("out", str(value.get("name") or _DEFAULT_NAME))
            return value | {"output": output | {"directory": directory}}
        return value

    def to_yaml(self) -> str:
        """Every setting, defaults included, as a config that gives the same run."""
        tree = self.model_dump(mode="json", exclude_none=True)
        for key in ("fields", "points"):
            tree["output"].setdefault(key, "off")
        return dump(tree)
