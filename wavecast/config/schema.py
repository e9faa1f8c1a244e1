"""The whole config."""

from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from wavecast.config.cycle import CycleSettings
from wavecast.config.document import dump
from wavecast.config.forcing import BoundarySettings, Waves
from wavecast.config.grid import GridSettings, SpectrumSettings
from wavecast.config.nests import without_inherited
from wavecast.config.output import OutputSettings
from wavecast.config.physics import Physics
from wavecast.config.values import Duration, FolderName, Time
from wavecast.config.wind import WindSettings
from wavecast.settings import Settings, key_error, unless_off
from wavecast.solvers.numerics import Numerics

DEFAULT_NAME = "wavecast"


class TimeSettings(Settings):
    """The span of the run."""

    start: Time = Field(description="UTC, unless it carries an offset")
    end: Time | None = Field(None, description="Give this or `duration`")
    duration: Duration | None = Field(None, description="Such as `90s`, `10min`, `3h` or `4d`")
    step: Duration | None = Field(
        None, description="The longest step. By default the model chooses, up to 10min"
    )
    forecast_from: Time | None = Field(
        None, description="When `wind.forecast` takes over. A cycle sets this itself"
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


class Config(Settings):
    """A run."""

    planned = ("current", "water_level", "ice")

    name: FolderName = Field(DEFAULT_NAME, description="By default, the config file's stem")
    time: TimeSettings = Field(description="The span of the run")
    grid: GridSettings = Field(description="The sea")
    spectrum: SpectrumSettings = Field(default_factory=SpectrumSettings, description="The bins")
    physics: Physics = Field(default_factory=Physics, description="The source terms")
    numerics: Numerics = Field(default_factory=Numerics, description="The solver")
    wind: Annotated[WindSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="By default, `off`"
    )
    initial: Waves = Field(
        None,
        description="`calm` (the default), one sea everywhere, a restart, or a file of spectra",
    )
    boundary: BoundarySettings | None = Field(None, description="By default, no waves enter")
    output: OutputSettings = Field(default_factory=OutputSettings, description="What is written")
    nests: "tuple[Config, ...]" = Field(
        (), description="Each has a `name` and a `grid`, and inherits or overrides the rest"
    )
    cycle: CycleSettings | None = Field(None, description="Forecast cycles")

    @model_validator(mode="after")
    def _forecast_has_a_start(self) -> Self:
        if self.wind and self.wind.forecast and not self.time.forecast_from:
            raise key_error("wind", "`forecast` needs a `cycle`, or `time.forecast_from`")
        return self

    def to_yaml(self) -> str:
        """Every setting, defaults included, as a config that gives the same run."""
        return dump(self._tree())

    def _tree(self) -> dict[str, Any]:
        tree = self.model_dump(mode="json", exclude_none=True, exclude={"nests"})
        tree.setdefault("wind", "off")
        tree.setdefault("initial", "calm")
        for key in OutputSettings.model_fields:
            tree["output"].setdefault(key, "off")
        if self.nests:
            tree["nests"] = [without_inherited(tree, nest._tree()) for nest in self.nests]
        return tree
