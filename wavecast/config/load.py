"""Reading a config, with errors that give the file, the line and the key."""

import os
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from wavecast.config.conditions import documents_of
from wavecast.config.document import Document, Location
from wavecast.config.nests import inherit
from wavecast.config.schema import DEFAULT_NAME, Config, is_stationary
from wavecast.config.values import Files, Folder, FolderName, MissingFileError
from wavecast.errors import InputError, NotThereError
from wavecast.settings import as_list

Source = str | os.PathLike[str] | Mapping[str, Any]

_OUTER_ONLY = (
    *(("time", key) for key in ("start", "end", "duration", "forecast_from", "stationary")),
    ("output", "directory"),
    ("output", "restart"),
    ("boundary",),
    ("cycle",),
    ("conditions",),
)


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
    """The settings of one run, with its nests."""
    tree = document.tree
    if tree.get("cycle") is not None:
        raise document.error(("cycle",), "a config with cycles is run by `wavecast cycle`")
    if tree.get("conditions") is not None:
        return _with_batch(document)
    if not is_stationary(tree):
        for number, nest in enumerate(as_list(tree.get("nests"))):
            if isinstance(nest, dict) and is_stationary(nest):
                raise document.error(("nests", number, "time"), "a nest takes this from its parent")
    return _with_nests(document, _with_directory(tree, output_directory(document)), ())


def _with_batch(document: Document) -> Config:
    """The first row's run, in the batch's own folder, with the run of every row."""
    if not is_stationary(document.tree):
        raise document.error(("conditions",), "needs `time: stationary`")
    files = validate_part(document, Files, document.tree["conditions"], ("conditions",))
    directory, batch = output_directory(document), {}
    for name, row in documents_of(document, files).items():
        row.tree = _with_directory(row.tree, directory / name)
        batch[name] = validate(row)
    first = next(iter(batch.values()))
    output = first.output.model_copy(update={"directory": directory})
    config = first.model_copy(update={"conditions": files, "output": output})
    config._batch = batch
    return config


def output_directory(document: Document) -> Path:
    output = document.tree.get("output")
    given = output.get("directory") if isinstance(output, dict) else None
    if given is not None:
        return validate_part(document, Folder, given, ("output", "directory"))
    name = validate_part(document, FolderName, document.tree.get("name") or DEFAULT_NAME, ("name",))
    return document.folder / "out" / name


def validate_part(document: Document, kind: Any, value: Any, location: Location) -> Any:
    """One value of a document as a type. If all that is wrong is missing files, NotThereError."""
    try:
        return _adapter(kind).validate_python(value, context={"folder": document.folder})
    except ValidationError as error:
        errors = error.errors()
        missing = all(isinstance(e.get("ctx", {}).get("error"), MissingFileError) for e in errors)
        lines = dict.fromkeys(str(_describe(details, document, location)) for details in errors)
        raise (NotThereError if missing else InputError)("\n".join(lines)) from None


_adapter = cache(TypeAdapter)


def _with_directory(tree: dict[str, Any], directory: Path) -> dict[str, Any]:
    output = tree.get("output") or {}
    return tree | {
        "output": output | {"directory": directory} if isinstance(output, dict) else output
    }


def _with_nests(document: Document, tree: dict[str, Any], location: Location) -> Config:
    config = validate_part(document, Config, tree | {"nests": None}, location)
    written = validate_part(document, list[dict], tree.get("nests") or [], (*location, "nests"))
    nests: dict[str, Config] = {}
    for number, own in enumerate(written):
        at = (*location, "nests", number)
        for key in _OUTER_ONLY:
            if _lookup(own, key) not in (None, _lookup(tree, key)):
                raise document.error((*at, *key), "a nest takes this from its parent")
        if own.get("name") is None:
            raise document.error(at, "a nest needs a `name`")
        name = validate_part(document, FolderName, own["name"], (*at, "name"))
        if name.lower() in nests or name.endswith((".nc", ".json")):
            raise document.error((*at, "name"), "another nest or an output file has this name")
        keys = _with_directory(inherit(tree, own), config.output.directory / name)
        nests[name.lower()] = _with_nests(document, keys, at)
    return config.model_copy(update={"nests": tuple(nests.values())})


def _lookup(tree: Any, keys: tuple[str, ...]) -> Any:
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def load_config(source: Source, overrides: Iterable[str] = ()) -> Config:
    return validate(read_document(source, overrides))


def _describe(details: ErrorDetails, document: Document, above: Location) -> InputError:
    location = (*above, *details["loc"])
    kind, message = details["type"], details["msg"]
    if kind == "key":
        location = (*location, details["ctx"]["key"])
    elif kind == "value_error":
        message = str(details["ctx"]["error"])
    elif kind == "missing":
        message = "is required"
    elif kind in ("model_type", "dict_type"):
        message = f"must be a mapping of keys, not {details['input']!r}"
    elif kind in ("tuple_type", "list_type"):
        message = f"must be a list in brackets, not {details['input']!r}"
    else:
        message = f"{message.removeprefix('Input ')}, but is {details['input']!r}"
    return document.error(location, message)
