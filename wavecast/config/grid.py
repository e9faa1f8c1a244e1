"""The `grid` and `spectrum` keys."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from wavecast.config.values import (
    Latitude,
    Longitude,
    Name,
    Positive,
    file_names,
    find_files,
)
from wavecast.domain.grid import Kind
from wavecast.domain.spectrum import SpectralGrid
from wavecast.formats.relief import BottomLayout, DepthHints
from wavecast.settings import Settings, key_error

DepthSource = float | Literal["builtin"] | tuple[Path, ...]


def _depth(value: Any, info: ValidationInfo) -> DepthSource:
    if value == "builtin":
        return "builtin"
    try:
        depth = float(value)
    except (TypeError, ValueError):
        return find_files(value, info)
    if not 0 < depth < 1e6:
        raise ValueError("a flat bottom needs a depth in metres above 0. Depth is positive down")
    return depth


def _written(depth: DepthSource) -> Any:
    return file_names(depth) if isinstance(depth, tuple) else depth


def _as_pair(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


class GridSettings(Settings):
    """Where the sea is, and how deep."""

    depth: Annotated[DepthSource, PlainValidator(_depth), PlainSerializer(_written)] = Field(
        description="A file, a number [m] for a flat bottom, or `builtin`"
    )
    lon: tuple[Longitude, Longitude] | None = Field(
        None, description="First and last longitude, going east. Periodic if they close the globe"
    )
    lat: tuple[Latitude, Latitude] | None = Field(None, description="First and last latitude")
    x: tuple[float, float] | None = Field(None, description="First and last x [m], going east")
    y: tuple[float, float] | None = Field(
        None, description="First and last y [m], going north. Without it, `x` is a profile"
    )
    resolution: Annotated[tuple[Positive, Positive], BeforeValidator(_as_pair)] | None = Field(
        None, description="Spacing, or one for each axis. By default, the depth file's"
    )
    variable: Name | None = Field(None, description="The depth file's variable, if not obvious")
    positive: Literal["down", "up"] | None = Field(
        None,
        description="Whether the file holds depth (down) or elevation (up), if it does not say",
    )
    coordinates: Literal["degrees", "metres"] | None = Field(
        None, description="What a text file's coordinates are, if neither it nor the axes say"
    )
    layout: BottomLayout | None = Field(None, description="For a SWAN bottom file")
    ponds: Literal["remove", "keep"] = Field("remove", description="Small, enclosed waters")
    obstructions: bool = Field(
        True, description="Let islands that a finer source shows, and the grid misses, block waves"
    )
    minimum_depth: Positive = Field(0.05, description="Shallower cells are land [m]")

    @property
    def kind(self) -> Kind | None:
        """None when the depth file's axes decide."""
        if self.lon:
            return "sphere"
        if self.x:
            return "plane" if self.y else "profile"
        return "point" if isinstance(self.depth, float) else None

    @property
    def hints(self) -> DepthHints:
        in_degrees = self.kind == "sphere" if self.kind else None
        if self.coordinates:
            in_degrees = self.coordinates == "degrees"
        return DepthHints(self.variable, self.positive, in_degrees, self.layout)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.lon or self.lat) and (self.x or self.y):
            raise ValueError("give lon and lat, or x and y, but not both")
        for given, needed in (("lon", "lat"), ("lat", "lon"), ("y", "x")):
            if getattr(self, given) and not getattr(self, needed):
                raise key_error(given, f"needs `{needed}` beside it")
        for name in ("lat", "x", "y"):
            span = getattr(self, name)
            if span and span[0] >= span[1]:
                raise key_error(name, "the first value must be below the last")
        if self.lon and self.lon[0] == self.lon[1]:
            raise key_error("lon", "the first and last values are the same")
        if self.depth == "builtin" and not self.lon:
            raise key_error("depth", "builtin needs `lon` and `lat`")
        if self.kind == "point" and self.resolution:
            raise key_error("resolution", "needs axes: `lon` and `lat`, or `x`")
        if isinstance(self.depth, float) and self.kind != "point" and not self.resolution:
            raise ValueError("a flat bottom with axes needs a `resolution`")
        return self


class SpectrumSettings(Settings):
    """The frequencies and directions."""

    frequencies: int = Field(32, ge=4, le=500, description="How many")
    lowest: float = Field(0.035, ge=1e-3, le=10, description="The first frequency [Hz]")
    ratio: float = Field(1.1, ge=1.005, le=2, description="Each frequency over the one before")
    directions: int = Field(24, ge=8, le=720, description="How many")
    first_direction: float = Field(0.0, description="One of the directions [degree]")

    @model_validator(mode="after")
    def _gravity_waves(self) -> Self:
        highest = self.lowest * self.ratio ** (self.frequencies - 1)
        if highest > 20:
            raise ValueError(f"the highest frequency is {highest:.3g} Hz. Keep it under 20 Hz")
        return self

    def grid(self) -> SpectralGrid:
        return SpectralGrid(**dict(self))
