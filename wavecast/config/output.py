"""The `output` keys."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
)

from wavecast.config.values import (
    Duration,
    Folder,
    Latitude,
    Longitude,
    Name,
    Time,
    file_names,
    find_files,
)
from wavecast.formats.variables import ALL_VARIABLES, DEFAULT_FIELDS, GROUPS, POINT_VARIABLES
from wavecast.settings import Settings, as_list, is_switch, suggest, unless_off


class Station(Settings):
    """A place where spectra are written."""

    name: Name = Field(description="As in the file of observations")
    lon: Longitude | None = Field(None, description="On a sphere")
    lat: Latitude | None = Field(None, description="On a sphere")
    x: float | None = Field(None, description="On a plane or a profile [m]")
    y: float | None = Field(None, description="On a plane [m]")


def _stations(value: Any, info: ValidationInfo) -> tuple[Station, ...] | tuple[Path, ...]:
    if isinstance(value, dict):
        value = [value]
    if isinstance(value, list) and (not value or any(isinstance(item, dict) for item in value)):
        return TypeAdapter(tuple[Station, ...]).validate_python(value)
    return find_files(value, info)


def _written(stations: tuple[Any, ...]) -> Any:
    if stations and isinstance(stations[0], Path):
        return file_names(stations)
    return [station.model_dump(exclude_none=True) for station in stations]


def _known(words: tuple[str, ...]) -> tuple[str, ...]:
    """Each variable once, with groups spelled out."""
    for word in words:
        if word not in ALL_VARIABLES and word not in GROUPS:
            raise ValueError(
                f"unknown variable '{word}'. {suggest(word, [*ALL_VARIABLES, *GROUPS])}"
            )
    return tuple(dict.fromkeys(name for word in words for name in GROUPS.get(word, (word,))))


Variables = Annotated[tuple[str, ...], BeforeValidator(as_list), AfterValidator(_known)]


class _Product(Settings):
    """A kind of file. `on` stands for its defaults."""

    @classmethod
    def expand(cls, value: Any) -> Any:
        return {} if is_switch(value, True) else value


class _Records(_Product):
    """A file that gets a record at the start and at each interval after it."""

    every: Duration = Field(timedelta(hours=1), description="The interval between records")


class FieldSettings(_Records):
    """Maps, in fields.nc. `fields: off` writes none."""

    variables: Variables = Field(
        DEFAULT_FIELDS,
        min_length=1,
        description="Any of the [output variables](output.md#variables), or a group of them: "
        + ", ".join(GROUPS),
    )


class PointSettings(_Records):
    """Spectra at stations, in points.nc. A single point is its own station."""

    stations: Annotated[
        tuple[Station, ...] | tuple[Path, ...], PlainValidator(_stations), PlainSerializer(_written)
    ] = Field((), description="A list with the keys below, or a CSV with `station,lon,lat`")
    source_terms: bool = Field(False, description="Add the source terms, laid out like the spectra")
    variables: Variables | None = Field(
        None, description="Variables or groups, as for fields, to add to those always there"
    )

    @property
    def written(self) -> tuple[str, ...]:
        """All the variables on (time, site)."""
        return tuple(dict.fromkeys((*POINT_VARIABLES, *(self.variables or ()))))


class RestartSettings(_Product):
    """Restart files, which hold the nests too. One is also written when the run gets SIGTERM."""

    every: Duration | None = Field(
        None, description="The interval. The end of the run gets one too"
    )
    at: Annotated[tuple[Time, ...], BeforeValidator(as_list)] = Field(
        (), description="Particular times. With neither key, only the end of the run gets one"
    )


class SavedBoundarySettings(_Product):
    """The spectra at a nest's edge, in its boundary.nc, so that it can be run again alone."""

    every: Duration | None = Field(None, description="By default, the parent's step")


class OutputSettings(Settings):
    """What is written."""

    directory: Folder = Field(Path(), description="By default, `out/<name>` beside the config")
    fields: Annotated[FieldSettings | None, BeforeValidator(unless_off)] = Field(
        default_factory=FieldSettings, description="Maps"
    )
    points: Annotated[PointSettings | None, BeforeValidator(unless_off)] = Field(
        default_factory=PointSettings, description="Spectra at stations"
    )
    restart: Annotated[RestartSettings | None, BeforeValidator(unless_off)] = Field(
        None, description="Restart files. Off unless given"
    )
    boundary: Annotated[SavedBoundarySettings | None, BeforeValidator(unless_off)] = Field(
        None, description="Save each nest's boundary. Off unless given"
    )
