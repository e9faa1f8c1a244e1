"""The config of each row in a table of conditions."""

from collections.abc import Sequence
from pathlib import Path

from wavecast.config.document import Document
from wavecast.config.values import folder_name
from wavecast.domain.grid import SIDES
from wavecast.errors import InputError
from wavecast.formats.conditions import SIDE, read_conditions


def documents_of(document: Document, files: Sequence[Path]) -> dict[str, Document]:
    """By the rows' names, or else by their numbers from 1."""
    rows = [row for path in files for row in read_conditions(path)]
    boundary = document.tree.get("boundary")
    sides = [
        side
        for side, sea in (boundary.items() if isinstance(boundary, dict) else ())
        if side in SIDES and isinstance(sea, dict) and not sea.get("file")
    ]
    documents: dict[str, Document] = {}
    for number, row in enumerate(rows, 1):
        try:
            name = folder_name(row.name or str(number).zfill(len(str(len(rows)))))
        except ValueError as error:
            raise InputError(f"{row.origin}: {error}") from None
        if name.lower() in map(str.lower, documents) or name.endswith(".csv"):
            raise InputError(f"{row.origin}: another condition or an output file is named {name}")
        documents[name] = own = document.copy()
        own.tree["conditions"] = None
        for key, value in row.values.items():
            if key.startswith(SIDE) and not sides:
                raise document.error(
                    ("boundary",), "must name the side that the conditions enter by: `{west: {}}`"
                )
            for side in sides if key.startswith(SIDE) else [""]:
                own.override(f"{key.replace(SIDE, f'boundary.{side}')}={value}", row.origin)
    return documents
