"""SWAN's spectral files, read and written: 1-D, 2-D and nest files."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.shapes import ISOTROPIC_SPREAD, spread_of_power, spreading
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid
from wavecast.errors import InputError
from wavecast.formats.site_spectra import SiteSpectra
from wavecast.times import from_seconds, to_seconds
from wavecast.version import __version__

_FINE = SpectralGrid(1, 1.0, 1.1, 144)  # the directions that a 1-D spectrum is spread over
_RHO_G = 1025 * 9.81  # SWAN's, between energy and variance
_LARGEST_COUNT = 99999  # of the whole numbers that a 2-D spectrum is written in


def parse_swan_time(text: str) -> float:
    """yyyymmdd.hhmmss, with any trailing zeros left off, in seconds since 1970."""
    if not re.fullmatch(r"\d{8}(\.\d{0,6})?", text):
        raise ValueError(f"'{text}' is not a time written as yyyymmdd.hhmmss")
    return to_seconds(datetime.strptime(text.replace(".", "").ljust(14, "0"), "%Y%m%d%H%M%S"))


class _Cursor:
    """The words of each line that is not a comment."""

    def __init__(self, path: Path, file: BinaryIO, line: int = 0) -> None:
        self.path, self.file, self.line = path, file, line

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}:{self.line}: {message}")

    def words(self, required: bool = True) -> list[str]:
        while text := self.file.readline():
            self.line += 1
            words = text.decode("latin-1").replace(",", " ").upper().split()
            if words and words[0][0] not in "$!":
                return words
        if required:
            raise self.error("the file ends in the middle of its data")
        return []

    def numbers(self, count: int) -> Array:
        """From as many lines as it takes. The rest of the last line is comment."""
        found: list[float] = []
        while len(found) < count:
            try:
                found += map(float, self.words()[: count - len(found)])
            except ValueError as error:
                raise self.error(f"expected a number: {error}") from None
        if not np.isfinite(found).all():
            raise self.error("holds a number that is not finite")
        return np.array(found)

    def rows(self, columns: int = 1) -> Array:
        """A count, then that many rows."""
        count = int(self.numbers(1)[0])
        return np.array([self.numbers(columns) for _ in range(count)]).reshape(-1, columns)


class _SwanFile:
    def __init__(self, cursor: _Cursor) -> None:
        self.timed = self.spherical = False
        self.positions: Array | None = None
        self.frequency = self.direction = np.zeros(0)
        cursor.words()
        while not (keyword := cursor.words()[0]).startswith("QUANT"):
            if keyword == "TIME":
                self.timed = True
                if cursor.numbers(1) != 1:
                    raise cursor.error("only time coding option 1, yyyymmdd.hhmmss, is known")
            elif keyword.startswith(("LOC", "LONLAT")):
                self.spherical, self.positions = keyword == "LONLAT", cursor.rows(2)
            elif keyword in ("AFREQ", "RFREQ"):
                self.frequency = cursor.rows()[:, 0]
            elif keyword in ("NDIR", "CDIR"):
                self.direction = _nautical(cursor.rows()[:, 0], keyword)
            else:
                raise cursor.error(f"'{keyword}' is not a keyword of a SWAN spectral file")
        self.quantities, self.exceptions = [], []
        for _ in range(int(cursor.numbers(1)[0])):
            self.quantities.append(cursor.words()[0])
            cursor.words()  # the unit, which follows from the name
            self.exceptions.append(cursor.numbers(1)[0])
        densities = {"VADENS": 1.0, "ENDENS": 1 / _RHO_G}
        if (
            len(self.quantities) != (1 if len(self.direction) else 3)
            or self.quantities[0] not in densities
        ):
            raise cursor.error("needs VaDens or EnDens, with a direction and a spread if it is 1-D")
        self.factor = densities[self.quantities[0]]
        self.count = 1 if self.positions is None else len(self.positions)
        self.directions = len(self.direction) or _FINE.directions

    def record(self, cursor: _Cursor, wanted: Array) -> Array:
        """Reads every site, and keeps the wanted ones."""
        energy = np.full((len(wanted), len(self.frequency), self.directions), np.nan)
        for site in range(self.count):
            keyword, rows = cursor.words()[0], wanted == site
            if keyword == "ZERO":
                energy[rows] = 0
            elif keyword == "FACTOR" and len(self.direction):
                factor = cursor.numbers(1)[0] / PER_DEGREE
                table = cursor.numbers(len(self.frequency) * self.directions).reshape(
                    -1, self.directions
                )
                energy[rows] = factor * np.where(table == self.exceptions[0], 0, table)
            elif keyword.startswith("LOC") and not len(self.direction):
                table = cursor.numbers(3 * len(self.frequency)).reshape(-1, 3)
                if rows.any():
                    energy[rows] = self._spread_out(table, cursor)
            elif keyword != "NODATA":
                raise cursor.error(f"expected the spectrum of location {site + 1}, not '{keyword}'")
        return self.factor * energy

    def _spread_out(self, table: Array, cursor: _Cursor) -> Array:
        energy = np.zeros((len(table), _FINE.directions))
        for row, (density, direction, spread) in enumerate(table):
            if density <= 0 or density == self.exceptions[0]:
                continue
            if direction == self.exceptions[1] or spread < 0:
                raise cursor.error("a frequency with energy has no direction or spread")
            if self.quantities[2].startswith("DSPRP"):
                spread = spread_of_power(spread)
            direction = _nautical(direction, self.quantities[1])
            energy[row] = density * spreading(_FINE, direction, min(spread, ISOTROPIC_SPREAD))
        return energy


def _nautical(direction: Any, keyword: str) -> Any:
    """CDIR is where waves go to, anticlockwise from east."""
    return (270 - direction) % 360 if keyword == "CDIR" else direction % 360


def read_spectra(path: Path) -> SiteSpectra:
    """Checks the whole file, and notes where each record starts."""
    times: list[float] = []
    starts: list[tuple[int, int]] = []
    with path.open("rb") as file:
        cursor = _Cursor(path, file)
        swan = _SwanFile(cursor)
        while not starts or swan.timed:
            if swan.timed:
                if not (words := cursor.words(required=not starts)):
                    break
                try:
                    times.append(parse_swan_time(words[0]))
                except ValueError as error:
                    raise cursor.error(str(error)) from None
            starts.append((file.tell(), cursor.line))
            swan.record(cursor, np.zeros(0))

    def read(record: int, sites: Array) -> Array:
        with path.open("rb") as file:
            file.seek(starts[record][0])
            return swan.record(_Cursor(path, file, starts[record][1]), sites)

    return SiteSpectra(
        str(path),
        [str(number + 1) for number in range(swan.count)],
        swan.positions,
        swan.spherical,
        np.array(times) if swan.timed else None,
        swan.frequency,
        swan.direction if len(swan.direction) else _FINE.direction,
        read,
    )


def swan_lines(spectra: SiteSpectra) -> Iterator[str]:
    """The same spectra as a 2-D SWAN file, with nautical directions."""

    def line(value: object, comment: str) -> str:
        return f"{value!s:<40}{comment}"

    yield line("SWAN   1", "Swan standard spectral file, version")
    yield f"$   Written by wavecast {__version__}"
    if spectra.times is not None:
        yield from (line("TIME", "time-dependent data"), line("     1", "time coding option"))
    positions = (
        np.zeros((len(spectra.sites), 2)) if spectra.positions is None else spectra.positions
    )
    positions, order = positions[: spectra.edge_sites], np.argsort(spectra.direction)
    for keyword, rows, what in (
        ("LONLAT" if spectra.spherical else "LOCATIONS", positions, "locations"),
        ("AFREQ", spectra.frequency[:, None], "frequencies"),
        ("NDIR", spectra.direction[order, None], "directions"),
    ):
        yield from (keyword, line(f"{len(rows):6d}", f"number of {what}"))
        yield from (" ".join(f"{value:14.6f}" for value in row) for row in rows)
    yield from ("QUANT", line("     1", "number of quantities in table"))
    yield line("VaDens", "variance densities in m2/Hz/degr")
    yield from (line("m2/Hz/degr", "unit"), line("   -99", "exception value"))
    for record, time in enumerate([None] if spectra.times is None else spectra.times):
        if time is not None:
            yield line(f"{from_seconds(time):%Y%m%d.%H%M%S}", "date and time")
        for energy in spectra.read(record, np.arange(len(positions)))[:, :, order] * PER_DEGREE:
            factor = energy.max() / _LARGEST_COUNT
            if not factor > 1e-30:
                yield "NODATA" if math.isnan(factor) else "ZERO"
                continue
            yield from ("FACTOR", f"{factor:18.8E}")
            yield from ("".join(f"{n:6.0f}" for n in row) for row in energy / factor)
