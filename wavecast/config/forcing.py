"""The `boundary` and `initial` keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from wavecast.config.values import Direction, Files, Name, Positive, file_form
from wavecast.domain.grid import SIDES, Side
from wavecast.domain.shapes import ISOTROPIC_SPREAD
from wavecast.settings import SHORT_FORM, Settings, as_list, key_error


class Sea(Settings):
    """A JONSWAP sea."""

    hs: float = Field(ge=0, le=50, description="Significant height [m]")
    tp: Positive = Field(description="Peak period [s]")
    direction: Direction = Field(description="Where it comes from [degree]")
    spread: float = Field(
        30.0, ge=0, le=ISOTROPIC_SPREAD, description="Directional spread [degree], as `dspr`"
    )
    gamma: float = Field(3.3, ge=1, le=1000, description="Peak enhancement")


class SpectraFile(Settings):
    """Spectra from a file. A file's name alone stands for `{file: NAME}`."""

    file: Files | None = Field(
        None, description="wavecast's, WAVEWATCH III's, ERA5's or SWAN's spectra, or TPAR"
    )
    site: Name | None = Field(
        None, description="Use this one site everywhere: its name, or its number from 1"
    )
    period: Literal["peak", "mean"] | None = Field(
        None, description="A TPAR file's period: `peak` (assumed) or `mean`, which is Tm01"
    )
    spread: Literal["degrees", "power"] | None = Field(
        None, description="A TPAR file's spread: `degrees` (assumed) or the `power` of the cosine"
    )
    gamma: float = Field(3.3, ge=1, le=1000, description="Peak enhancement for a TPAR file")

    @classmethod
    def expand(cls, value: Any) -> Any:
        return file_form(value)


def _sea_or_file(value: Any, info: ValidationInfo) -> Sea | SpectraFile | None:
    if value == "calm":
        return None
    if (
        isinstance(value, dict)
        and not value.get("file")
        and value.get(SHORT_FORM, "calm") == "calm"
    ):
        return Sea.model_validate(value)
    return SpectraFile.model_validate(value, context=info.context)


def _written(waves: Sea | SpectraFile | None) -> Any:
    return waves.model_dump(mode="json", exclude_none=True) if waves else "calm"


Waves = Annotated[Sea | SpectraFile | None, PlainValidator(_sea_or_file), PlainSerializer(_written)]


class BoundarySettings(SpectraFile):
    """Waves that enter: a file, a sea for each side, or both. Other sides let none in."""

    sides: Annotated[tuple[Side, ...], BeforeValidator(as_list)] | None = Field(
        None, description="The sides that `file` feeds. By default, found from its sites"
    )
    west: Waves = Field(None, description="A sea or a file, in the forms of `initial`")
    east: Waves = Field(None, description="The same")
    south: Waves = Field(None, description="The same")
    north: Waves = Field(None, description="The same")

    @model_validator(mode="after")
    def _file_keys_need_a_file(self) -> Self:
        for key in ("sides", "site", "period", "spread"):
            if getattr(self, key) and not self.file:
                raise key_error(key, "needs `file` beside it")
        return self

    @property
    def by_side(self) -> dict[Side, Sea | SpectraFile]:
        return {side: getattr(self, side) for side in SIDES if getattr(self, side)}
