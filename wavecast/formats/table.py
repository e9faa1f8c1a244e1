"""CSV files with a header row."""

import csv
import io
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats.text import read_text
from wavecast.times import parse_time, to_seconds

_MISSING = ("", "nan", "na", "n/a", "null", "mm")


@dataclass(frozen=True)
class Table:
    """Columns of text by lower-case name, and each row's line in the file."""

    path: Path
    columns: dict[str, list[str]]
    lines: list[int]

    @classmethod
    def read(cls, path: Path) -> "Table":
        reader = csv.reader(io.StringIO(read_text(path)), skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: is not CSV: {error}") from None
        rows = [(line, row) for line, row in rows if any(row) and not row[0].startswith("#")]
        if len(rows) < 2:
            raise InputError(f"{path}: needs a header and at least one row")
        header = [name.lower() for name in rows[0][1]]
        for name in filter(None, header):
            if header.count(name) > 1:
                raise InputError(f"{path}:{rows[0][0]}: there are two columns named '{name}'")
        for line, row in rows[1:]:
            if len(row) != len(header):
                raise InputError(f"{path}:{line}: has {len(row)} values for {len(header)} columns")
        columns = {name: [row[n] for _, row in rows[1:]] for n, name in enumerate(header)}
        return cls(path, columns, [line for line, _ in rows[1:]])

    def has(self, *names: str) -> bool:
        return all(name in self.columns for name in names)

    def lacking(self, wanted: str) -> InputError:
        """The error for a file without the columns that are wanted."""
        found = ", ".join(self.columns)
        return InputError(f"{self.path}: needs the columns {wanted}, but has: {found}")

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.path}:{self.lines[row]}: {message}")

    def texts(self, name: str) -> list[str]:
        """A column in which no value may be missing."""
        values = self._column(name)
        if "" in values:
            raise self.error(values.index(""), f"{name} is missing")
        return values

    def numbers(self, name: str, allow_missing: bool = False) -> Array:
        values = np.full(len(self.lines), np.nan)
        for row, text in enumerate(self._column(name)):
            if text.lower() in _MISSING:
                if allow_missing:
                    continue
                raise self.error(row, f"{name} is missing")
            try:
                values[row] = float(text)
            except ValueError:
                values[row] = math.inf
            if not math.isfinite(values[row]):
                raise self.error(row, f"{name} '{text}' is not a number")
        return values

    def times(self) -> Array:
        """The `time` column, in seconds since 1970."""
        values = np.empty(len(self.lines))
        for row, text in enumerate(self.texts("time")):
            try:
                values[row] = to_seconds(parse_time(text))
            except ValueError as error:
                raise self.error(row, str(error)) from None
        return values

    def _column(self, name: str) -> list[str]:
        if name not in self.columns:
            raise self.lacking(name)
        return self.columns[name]
