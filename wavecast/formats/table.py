"""Tables with a header row, as people type them and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats.columns import is_known, understand
from wavecast.formats.dates import DateError, DateHints, parse_column
from wavecast.formats.numbers import Notation, is_unit, unit_factor
from wavecast.formats.text import read_text
from wavecast.times import parse_zone

#: The header of a table with times has one of these.
TIME_KEYS = ("time", "date", "year")

_MISSING = {"", "-", "--", "---", "–", "—", "nan", "na", "n/a", "#n/a", "null", "none", "mm"}
_ABOVE_HEADER = 100  # lines, at most
_TIME_PARTS = {"month": "-{}", "day": "-{}", "minute": ":{:0>2}"}  # the rest follow a space

Row = tuple[int, list[str]]  # a line's number, and its cells


class Table:
    """Columns under their usual names. The header is the first row with one of `keys`."""

    def __init__(self, path: Path, keys: Sequence[str], text: str | None = None) -> None:
        self.path = path
        text = read_text(path) if text is None else text
        delimiter, header_line = _find_header(text, keys)
        rows = [row for row in _split(text, delimiter, path) if row[0] >= header_line]
        if not rows:
            raise InputError(f"{path}: is empty")
        self._header_line, self.headings = rows[0][0], _uncommented(rows[0][1])
        understood = [understand(heading) for heading in self.headings]
        self._units = [unit for _, _, unit in understood]
        self._claims: dict[str, list[tuple[int, int]]] = {}
        for column, (name, rank, _) in enumerate(understood):
            self._claims.setdefault(name, []).append((rank, column))
        rows = [row for row in rows[1:] if row[1] != rows[0][1]]  # the header may be repeated
        if rows and _holds_units(stated := _uncommented(rows[0][1])):
            self._units = [
                a or b.strip("()[]").removeprefix("-")
                for a, b in zip(self._units, stated + [""] * len(understood), strict=False)
            ]
            rows = rows[1:]
        self._rows = [row for row in rows if not re.match(r"#(?!N/A)", row[1][0])]
        self.lines = [line for line, _ in self._rows]
        self._preamble = "\n".join(text.split("\n", self._header_line)[: self._header_line - 1])
        self._notation = Notation.of((c for _, row in self._rows for c in row), delimiter == ";")
        self._checked = False

    def has(self, *names: str) -> bool:
        return all(name in self._claims for name in names)

    def rename(self, column: int, name: str) -> None:
        """Make a column, by its place, answer to a name of the caller's."""
        self._claims.setdefault(name, []).append((0, column))

    def has_times(self) -> bool:
        return self.has("time") or self.has("date") or self.has("year", "month", "day")

    def lacking(self, wanted: str) -> InputError:
        """The error for a file without the columns that are wanted."""
        found = ", ".join(self.headings)[:300]
        return InputError(f"{self.path}: needs the columns {wanted}, but its header is: {found}")

    def error(self, row: int | np.integer, message: str) -> InputError:
        return InputError(f"{self.path}:{self.lines[row]}: {message}")

    def texts(self, name: str) -> list[str]:
        """A column in which no value may be missing."""
        values = self._cells(name)
        if "" in values:
            raise self.error(values.index(""), f"{name} is missing")
        return values

    def numbers(
        self, name: str, kind: str | None = None, allow_missing: bool = False, usual: float = 1.0
    ) -> Array:
        """With the `kind` of quantity, in SI. `usual` is the factor if no unit is stated."""
        factor = usual
        if kind and (unit := self._units[self._column(name)]):
            factor = unit_factor(unit, kind) or 0.0
            if not factor:
                raise InputError(
                    f"{self.path}:{self._header_line}: {name} is in '{unit}', "
                    f"which is not a known unit of {kind}"
                )
        parse = self._notation.angle if kind == "angle" else self._notation.number
        values = np.full(len(self.lines), np.nan)
        for row, text in enumerate(self._cells(name)):
            try:
                if text.lower() not in _MISSING:
                    values[row] = parse(text) * factor
                elif not allow_missing:
                    raise ValueError("is missing")
            except ValueError as error:
                raise self.error(row, f"{name} {error}") from None
        return values

    def times(self, hints: DateHints) -> Array:
        """Seconds since 1970, from one column or several."""
        if self.has("time") and not self.has("date") and self.has("year", "month", "day"):
            names = ["year", "month", "day", "time"]
        elif self.has("time"):
            clock_only = all(re.fullmatch(r"\d\d?([: ].*)?", text) for text in self.texts("time"))
            names = ["date", "time"] if self.has("date") and clock_only else ["time"]
        else:
            names = ["date"] if self.has("date") else ["year", "month", "day"]
        if "time" not in names and not any(":" in text for text in self.texts(names[0])):
            names += [name for name in ("hour", "minute") if self.has(name)]
        names += ["zone"] * self.has("zone")
        texts = [
            "".join(
                _TIME_PARTS.get(name, " {}").format(part)
                for name, part in zip(names, row, strict=True)
            )
            for row in zip(*map(self.texts, names), strict=True)
        ]
        stated = " ".join(self._units[self._column(name)] for name in names)
        try:
            return np.array(
                parse_column([t.strip() for t in texts], self._with_zone(hints, stated))
            )
        except DateError as error:
            raise self.error(error.row, str(error)) from None

    def _with_zone(self, hints: DateHints, stated: str) -> DateHints:
        """The user's zone, else one in the heading, the row of units or the title."""
        if hints.zone:
            return hints
        for text in (stated, self._preamble):
            if zone := re.search(r"(?i)\b(?:UTC|GMT)(?: ?[+-] ?\d\d?(?::?\d\d)?)?(?!\w)", text):
                try:
                    return replace(hints, zone=parse_zone(zone[0]))
                except ValueError as error:
                    raise InputError(f"{self.path}: {error}") from None
            local = re.search(r"(?i:local)|\b(?:[A-Z]{1,2}[SD]T|CET|LT)\b", text)
            if local and (
                text is stated or re.search(r"(?i)local time|time.{0,12}" + local[0], text)
            ):
                raise InputError(
                    f"{self.path}: its times are '{local[0]}', which does not give their offset. "
                    f"Set {hints.zone_key}, as in +08:00 or Asia/Taipei"
                )
        return hints

    def _column(self, name: str) -> int:
        if name not in self._claims:
            raise self.lacking(name)
        (rank, column), *others = sorted(self._claims[name])
        if others and others[0][0] == rank:
            raise InputError(f"{self.path}:{self._header_line}: two columns are named {name}")
        return column

    def _cells(self, name: str) -> list[str]:
        column = self._column(name)
        if not self._checked:
            if not self._rows:
                raise InputError(f"{self.path}: has no rows below its header")
            width = max(n for n, heading in enumerate(self.headings, 1) if heading)
            for row, (_, cells) in enumerate(self._rows):
                if len(cells) < width or any(cells[width:]):
                    raise self.error(row, f"has {len(cells)} values for {width} columns")
            self._checked = True
        return [cells[column] for _, cells in self._rows]


def _uncommented(cells: list[str]) -> list[str]:
    first = cells[0].lstrip("#% ")
    return [first, *cells[1:]] if first or not cells[0] or len(cells) == 1 else cells[1:]


def _holds_units(cells: list[str]) -> bool:
    bare = [cell.strip("()[]") for cell in cells]
    named = any(is_unit(cell) or cell.upper().startswith(("UTC", "GMT")) for cell in bare)
    return (named or not re.search(r"\d", "".join(bare))) and not any(
        re.match(r"[+-]?\.?\d", cell) for cell in bare
    )


def _find_header(text: str, keys: Sequence[str]) -> tuple[str, int]:
    """The delimiter and the line. Of the ways to split that line, the most telling wins."""
    for number, line in enumerate(text.split("\n", _ABOVE_HEADER)[:_ABOVE_HEADER], 1):
        options = []
        for delimiter in ",;\t| ":
            names = [
                understand(cell.strip("\"' #%")[:100])[0] for cell in line[:10_000].split(delimiter)
            ]
            known = sum(map(is_known, names))
            # A title may mention a column or two in passing.
            prose = delimiter == " " and (2 * known < len(line.split()) or re.search("[,;]", line))
            if known >= 2 and not set(keys).isdisjoint(names) and not prose:
                options.append((delimiter != " ", known, delimiter))
        if options:
            return max(options)[2], number
    return ",", 1


def _split(text: str, delimiter: str, path: Path) -> list[Row]:
    """The rows that are not blank."""
    if delimiter == " ":
        text = re.sub(r"[ \t]+", " ", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for cells in reader:
            cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in cells]
            if delimiter == " ":
                cells = [cell for cell in cells if cell]
            if any(cells):
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: is not a table: {error}") from None
    return rows
