"""A design study's tables: the conditions that go in, and the results that come out."""

import csv
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from wavecast.errors import InputError
from wavecast.formats.atomic import replacing
from wavecast.formats.columns import squeezed, understand
from wavecast.formats.table import Table

#: In a key, this stands for each side of the boundary that has a sea.
SIDE = "boundary.*"

#: For each config key: its kind of unit, and the headings that stand for it.
_COLUMNS = {
    f"{SIDE}.hs": ("length", "hs hm0 hsig swh waveheight significantwaveheight"),
    f"{SIDE}.tp": ("period", "tp peakperiod"),
    f"{SIDE}.direction": ("angle", "direction dir dp dm mwd wavedirection wavedir"),
    f"{SIDE}.spread": ("angle", "spread dspr"),
    f"{SIDE}.gamma": (None, "gamma"),
    "wind.speed": ("speed", "windspeed wspd wind u10"),
    "wind.direction": ("angle", "winddirection winddir wdir"),
    "water_level": ("length", "waterlevel level wl tide"),
}
_NAMES = ("name", "condition", "case", "id")
_CARRIED = ("probability", "weight", "frequency", "returnperiod", "note", "comment")


class Condition(NamedTuple):
    #: The file and line.
    origin: str
    name: str | None
    #: Each dotted key's value, as YAML.
    values: dict[str, str]


def read_conditions(path: Path) -> list[Condition]:
    """A heading is one of the usual ones, or any dotted config key."""
    table = Table(path, ("hs", "tp", "speed", "level"))
    columns: dict[str, list[str]] = {}
    for number, heading in enumerate(table.headings):
        word = squeezed(heading.removesuffix(understand(heading)[2]).split("(")[0].split("[")[0])
        key = next((key for key, (_, words) in _COLUMNS.items() if word in words.split()), None)
        own = f"column {key or ('name' if word in _NAMES else heading)}"
        table.rename(number, own)
        if re.fullmatch(r"[\w-]+(\.[\w-]+)+", heading):
            columns[heading] = table.texts(own)
        elif key:
            columns[key] = [repr(value) for value in table.numbers(own, _COLUMNS[key][0]).tolist()]
        elif heading and word not in (*_NAMES, *_CARRIED):
            raise InputError(
                f"{path}: the column '{heading}' is not known. Use name, hs, tp, direction, "
                "spread, gamma, wind_speed, wind_direction, water_level, note, or a dotted key"
            )
    if not columns:
        raise table.lacking("hs,tp,direction")
    names = table.texts("column name") if table.has("column name") else [None] * len(table.lines)
    return [
        Condition(f"{path}:{line}", name, {key: values[row] for key, values in columns.items()})
        for row, (line, name) in enumerate(zip(table.lines, names, strict=True))
    ]


def write_results(path: Path, rows: Iterable[Mapping[str, str | int | float]]) -> None:
    """Text is quoted, and any that a spreadsheet would run as a formula gets an apostrophe."""
    rows = list(rows)
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        headings = list(dict.fromkeys(name for row in rows for name in row))
        writer = csv.DictWriter(file, headings, quoting=csv.QUOTE_NONNUMERIC)
        writer.writeheader()
        writer.writerows({name: _safe(value) for name, value in row.items()} for row in rows)


def _safe(value: str | int | float) -> str | int | float:
    if isinstance(value, str):
        return "'" * value.startswith(tuple("=+-@\t\r")) + value
    return "" if value != value else value
