"""The whole config."""

from datetime import datetime, timedelta
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from wavecast.config.cycle import CycleSettings
from wavecast.config.document import dump
from wavecast.config.forcing import BoundarySettings, Waves
from wavecast.config.grid import GridSettings, SpectrumSettings
from wavecast.config.nests import without_inherited
from wavecast.config.output import OutputSettings
from wavecast.config.physics import Physics
from wavecast.config.values import Duration, Files, FolderName, Time
from wavecast.config.water import CurrentSettings, IceSettings, LevelSettings, Structure
from wavecast.config.wind import WindSettings
from wavecast.settings import Settings, as_list, expanded, is_switch, key_error, unless_off
from wavecast.solvers.numerics import Numerics
from wavecast.times import EPOCH

DEFAULT_NAME = "wavecast"

#: The keys that describe the water, and what stands in it.
SURROUNDINGS = ("current", "water_level", "ice", "structures")


class TimeSettings(Settings):
    """The span of the run. The word `stationary` stands for `{stationary: true}`."""

    stationary: bool | None = Field(
        None, description="Find the steady sea. Forcing that changes in time is taken at `start`"
    )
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
            value = {"stationary": True}
        if isinstance(value, dict) and is_switch(value.get("stationary"), True):
            return value | {"start": value.get("start") or EPOCH}
        return value

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.stationary:
            for key in ("end", "duration", "forecast_from"):
                if getattr(self, key):
                    raise key_error(key, "has no meaning in a stationary run")
        elif (self.end is None) == (self.duration is None):
            raise ValueError("give one of `end` and `duration`")
        if self.end and self.end <= self.start:
            raise key_error("end", "must be after the start")
        if self.duration and self.duration > datetime.max - self.start:
            raise key_error("duration", "runs past the year 9999")
        return self

    @property
    def stop(self) -> datetime:
        """The end, however it was given."""
        return self.end or self.start + (self.duration or timedelta(0))


def is_stationary(tree: dict[str, Any]) -> bool:
    """Whether the keys, as written, ask for a stationary run."""
    time = expanded(tree.get("time"), TimeSettings.expand)
    return isinstance(time, dict) and is_switch(time.get("stationary"), True)


def _listed(value: Any) -> Any:
    return None if unless_off(value) is None else as_list(value)


class Config(Settings):
    """A run."""

    name: FolderName = Field(DEFAULT_NAME, description="By default, the config file's stem")
    time: TimeSettings = Field(description="The span of the run")
    grid: GridSettings = Field(description="The sea")
    spectrum: SpectrumSettings = Field(default_factory=SpectrumSettings, description="The bins")
    physics: Physics = Field(default_factory=Physics, description="The source terms")
    numerics: Numerics = Field(default_factory=Numerics, description="The solver")
    wind: Annotated[WindSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="By default, `off`"
    )
    current: Annotated[CurrentSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="By default, `off`"
    )
    water_level: Annotated[LevelSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="By default, 0"
    )
    ice: Annotated[IceSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="By default, `off`"
    )
    structures: Annotated[tuple[Structure, ...] | None, BeforeValidator(_listed)] = Field(
        None, description="A list of breakwaters"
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
    conditions: Files | None = Field(
        None, description="A table with a stationary run on each row: see [the coast](coast.md)"
    )
    #: With `conditions`: the run of each row, by its name.
    _batch: dict[str, "Config"] = PrivateAttr(default_factory=dict)

    @classmethod
    def expand(cls, value: Any) -> Any:
        if not isinstance(value, dict) or not is_stationary(value):
            return value
        numerics = value.get("numerics") or {}
        if isinstance(numerics, dict) and numerics.get("solver") is None:
            return value | {"numerics": numerics | {"solver": "implicit"}}
        return value

    @property
    def batch(self) -> dict[str, "Config"]:
        return self._batch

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
            dropped = {key: "off" for key in SURROUNDINGS if key in tree}
            tree["nests"] = [without_inherited(tree, dropped | n._tree()) for n in self.nests]
        return tree
