"""The `output` keys."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    field_validator,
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
from wavecast.formats.variables import DEFAULT_FIELDS, VARIABLES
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

    variables: Annotated[tuple[str, ...], BeforeValidator(as_list)] = Field(
        DEFAULT_FIELDS, min_length=1, description=f"Any of: {', '.join(VARIABLES)}"
    )

    @field_validator("variables")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in VARIABLES:
                raise ValueError(f"unknown variable '{name}'. {suggest(name, VARIABLES)}")
        return tuple(dict.fromkeys(names))


class PointSettings(_Records):
    """Spectra at stations, in points.nc. A single point is its own station."""

    stations: Annotated[
        tuple[Station, ...] | tuple[Path, ...], PlainValidator(_stations), PlainSerializer(_written)
    ] = Field((), description="A list with the keys below, or a CSV with `station,lon,lat`")
    source_terms: bool = Field(False, description="Add the source terms, laid out like the spectra")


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
