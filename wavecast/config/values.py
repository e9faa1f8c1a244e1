"""The types of a config's single values: times, durations, paths and names."""

import glob
import os
import re
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, ValidationInfo

from wavecast.formats.dates import DateHints, parse_column
from wavecast.times import (
    format_duration,
    format_time,
    from_seconds,
    parse_duration,
    parse_time,
    parse_zone,
)


class MissingFileError(ValueError):
    """A name or glob that matches no file."""


def _time(value: Any) -> datetime:
    """Year first, or any spelling of a date that can mean only one day."""
    try:
        return parse_time(value)
    except ValueError:
        if not re.search(r"[-/ ]|\..*\.", str(value)):  # a bare number is no time here
            raise
        return from_seconds(parse_column([str(value)], DateHints(order_key=None))[0])


def _positive_duration(value: Any) -> timedelta:
    duration = parse_duration(value)
    if duration < timedelta(milliseconds=1):
        raise ValueError("must be longer than zero")
    return duration


def _folder(info: ValidationInfo) -> Path:
    return (info.context or {}).get("folder", Path.cwd())


def resolve_path(value: Any, info: ValidationInfo) -> Path:
    """A path made absolute against the config's folder."""
    if not isinstance(value, str | os.PathLike) or not str(value).strip() or "\0" in str(value):
        raise ValueError(f"{value!r} is not a path")
    return _folder(info) / os.path.expanduser(value)  # noqa: PTH111


def find_files(value: Any, info: ValidationInfo) -> tuple[Path, ...]:
    """The existing files that a name, a glob or a list of them stands for."""
    found: list[Path] = []
    for item in value if isinstance(value, list | tuple) else [value]:
        path = resolve_path(item, info)
        if os.path.isfile(path):  # noqa: PTH113
            found.append(path)
            continue
        folder, pattern = _folder(info), os.path.expanduser(item)  # noqa: PTH111
        names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        matches = sorted(folder / name for name in names if (folder / name).is_file())
        if not matches:
            problem = "no file matches" if glob.has_magic(pattern) else "there is no file"
            raise MissingFileError(f"{problem} {path}. Paths are relative to the config's folder")
        found += matches
    if not found:
        raise ValueError("the list of files is empty")
    return tuple(dict.fromkeys(found))


def file_form(value: Any) -> Any:
    """A bare name, glob or list stands for {file: …}."""
    return value if isinstance(value, dict) else {"file": value}


def file_names(files: tuple[Path, ...]) -> str | list[str]:
    return str(files[0]) if len(files) == 1 else [str(file) for file in files]


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError(f"{value!r} is not a name")
    return str(value).strip()


def folder_name(name: str) -> str:
    if not name.strip(".") or any(character in name for character in "/\\\0"):
        raise ValueError(f"'{name}' names a folder, so it cannot hold a slash or be only dots")
    return name


def _zone(name: str) -> str:
    parse_zone(name)
    return name


Time = Annotated[datetime, PlainValidator(_time), PlainSerializer(format_time)]
Duration = Annotated[
    timedelta, PlainValidator(_positive_duration), PlainSerializer(format_duration)
]
Folder = Annotated[Path, PlainValidator(resolve_path), PlainSerializer(str)]
Files = Annotated[tuple[Path, ...], PlainValidator(find_files), PlainSerializer(file_names)]
Name = Annotated[str, PlainValidator(_text)]
FolderName = Annotated[Name, AfterValidator(folder_name)]
Zone = Annotated[Name, AfterValidator(_zone)]
Longitude = Annotated[float, Field(ge=-360, le=720)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Direction = Annotated[float, Field(ge=-360, le=360)]
Positive = Annotated[float, Field(gt=0)]
