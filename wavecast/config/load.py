"""Reading a config, with errors that give the file, the line and the key."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from wavecast.config.document import Document, Location
from wavecast.config.schema import Config
from wavecast.errors import InputError

Source = str | os.PathLike[str] | Mapping[str, Any]


def read_document(source: Source, overrides: Iterable[str] = ()) -> Document:
    """A config file or mapping, with KEY=VALUE overrides applied, not yet validated."""
    if isinstance(source, Mapping):
        document = Document.from_mapping(source)
    else:
        document = Document.from_file(Path(source))
    for assignment in overrides:
        document.override(assignment)
    return document


def validate(document: Document) -> Config:
    try:
        return Config.model_validate(document.tree, context={"folder": document.folder})
    except ValidationError as error:
        lines = dict.fromkeys(_describe(details, document) for details in error.errors())
        raise InputError("\n".join(lines)) from None


def load_config(source: Source, overrides: Iterable[str] = ()) -> Config:
    return validate(read_document(source, overrides))


def _describe(details: ErrorDetails, document: Document) -> str:
    location: Location = details["loc"]
    kind, message = details["type"], details["msg"]
    if kind == "key":
        location = (*location, details["ctx"]["key"])
    elif kind == "value_error":
        message = str(details["ctx"]["error"])
    elif kind == "missing":
        message = "is required"
    elif kind == "model_type":
        message = f"must be a mapping of keys, not {details['input']!r}"
    elif kind == "tuple_type":
        message = f"must be a list in brackets, not {details['input']!r}"
    else:
        message = f"{message.removeprefix('Input ')}, but is {details['input']!r}"
    key = ".".join(map(str, location))
    return ": ".join(part for part in (document.where(location), key, message) if part)
