"""Tropical cyclone tracks: ATCF, HURDAT2, IBTrACS, JMA's best track, and a plain table."""

import csv
import math
import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecast.errors import InputError
from wavecast.formats.dates import DateHints
from wavecast.formats.numbers import KNOT, NAUTICAL_MILE, hectopascals
from wavecast.formats.table import TIME_KEYS, Table
from wavecast.formats.text import read_text
from wavecast.times import parse_time, to_seconds

#: A 10-minute mean over a 1-minute mean, at sea.
ONE_TO_TEN_MINUTES = 0.93

_ONE_MINUTE_KNOT = ONE_TO_TEN_MINUTES * KNOT
_ONE_MINUTE_AGENCIES = ("atcf", "hurdat_atl", "hurdat_epa", "cphc")


class Fix(NamedTuple):
    """A storm at one time. Winds are 10-minute means at 10 m. SI, but hPa; NaN if not given."""

    time: float
    lon: float
    lat: float
    vmax: float
    pressure: float = math.nan
    rmax: float = math.nan
    #: The mean distance at which the wind has fallen to `gale_speed`.
    gale_radius: float = math.nan
    gale_speed: float = math.nan


Storms = dict[str, list[Fix]]  # by the storm's identifier and name, with a space between


def read_tracks(path: Path, hints: DateHints) -> Storms:
    text = read_text(path)
    start = text[:2000].lstrip()
    if re.match(r"[A-Z]{2}, *\d+, *\d{10},", start):
        reader = _Lines(path, text, "ATCF", _atcf)
    elif re.match(r"[A-Z]{2}\d{6}, ", start):
        reader = _Lines(path, text, "HURDAT2", _hurdat2)
    elif start.startswith("66666"):
        reader = _Lines(path, text, "JMA", _jma)
    elif start.startswith("SID,") and "ISO_TIME" in start:
        reader = _Lines(path, text, "IBTrACS", _ibtracs)
    else:
        return _table(Table(path, TIME_KEYS, text), hints)
    return reader.storms()


def _require_sound(fix: Fix) -> Fix:
    if not (abs(fix.lat) <= 90 and abs(fix.lon) <= 360):
        raise ValueError(f"lon {fix.lon:g}, lat {fix.lat:g} is not a position")
    if fix.vmax > 100 or fix.vmax < 0:
        raise ValueError(
            f"a wind of {fix.vmax:.0f} m/s is not real. State any other unit, as in vmax (kt)"
        )
    if fix.pressure < 850 or fix.pressure > 1050:
        raise ValueError(f"{fix.pressure:g} hPa is not a storm's central pressure")
    if fix.rmax < 2e3 or fix.rmax > 1e6:
        raise ValueError(f"{fix.rmax / 1e3:g} km is not a radius of maximum wind")
    return fix


class _Lines:
    """Feeds a format's parser one line at a time, so that an error can give the line."""

    def __init__(
        self,
        path: Path,
        text: str,
        name: str,
        parse: Callable[[Iterator[str]], Iterator[tuple[str, Fix]]],
    ) -> None:
        self._path, self._text, self._name, self._parse = path, text, name, parse
        self._number = 0

    def _lines(self) -> Iterator[str]:
        for self._number, match in enumerate(re.finditer(r"(.*)\n?", self._text), 1):  # noqa: B020
            if match[1].strip():
                yield match[1]

    def storms(self) -> Storms:
        storms: Storms = {}
        try:
            for name, fix in self._parse(self._lines()):
                storms.setdefault(name, []).append(_require_sound(fix))
        except (ValueError, IndexError, KeyError, OverflowError, csv.Error) as error:
            cause = "the row is too short" if isinstance(error, IndexError | KeyError) else error
            raise InputError(
                f"{self._path}:{self._number}: in this {self._name} track, {cause}"
            ) from None
        return storms


def _given(text: str, factor: float = 1.0) -> float:
    """Blank, 0 and −999 all mean that a value is not given."""
    value = float(text.strip() or "nan")
    return value * factor if value > 0 else math.nan


def _signed(text: str, unit: float = 1.0) -> float:
    if text[-1] not in "NSEW":
        raise ValueError(f"'{text}' is not a position")
    return float(text[:-1]) * unit * (-1 if text[-1] in "SW" else 1)


def _gale(quadrants: list[str]) -> tuple[float, float]:
    """From the radii of 34 kt, 1-minute winds."""
    radii = [radius for text in quadrants if (radius := _given(text, NAUTICAL_MILE)) > 0]
    return (sum(radii) / len(radii) if radii else math.nan), 34 * _ONE_MINUTE_KNOT


def _atcf(lines: Iterator[str]) -> Iterator[tuple[str, Fix]]:
    """A time has one row for each wind threshold. A forecast deck must hold a single forecast."""
    fixes: dict[str, dict[float, Fix]] = {}
    names: dict[str, str] = {}
    forecasts: dict[str, str] = {}
    for line in lines:
        cells = [cell.strip() for cell in line.split(",")]
        storm, best = cells[0] + cells[1], cells[4] == "BEST"
        series = "BEST" if best else f"{cells[4]} {cells[2]}"
        if forecasts.setdefault(storm, series) != series:
            raise ValueError(f"{series} follows {forecasts[storm]}. Keep the rows of one forecast")
        lead = timedelta(minutes=int(cells[3] or 0)) if best else timedelta(hours=int(cells[5]))
        time = to_seconds(datetime.strptime(cells[2], "%Y%m%d%H") + lead)
        place = _signed(cells[7], 0.1), _signed(cells[6], 0.1)
        vmax = _given(cells[8], _ONE_MINUTE_KNOT)
        cells += [""] * 28
        gale = _gale(cells[13:17] if cells[11] in ("34", "35") else [])
        fix = Fix(time, *place, vmax, _given(cells[9]), _given(cells[19], NAUTICAL_MILE), *gale)
        fixes.setdefault(storm, {}).setdefault(time, _require_sound(fix))
        names[storm] = cells[27] or names.get(storm, "")
    yield from ((f"{s} {names[s]}".strip(), fix) for s in fixes for fix in fixes[s].values())


def _hurdat2(lines: Iterator[str]) -> Iterator[tuple[str, Fix]]:
    name = ""
    for line in lines:
        cells = [cell.strip() for cell in line.split(",")]
        if cells[0][:2].isalpha():
            name = f"{cells[0]} {cells[1]}"
            continue
        time = to_seconds(datetime.strptime(cells[0] + cells[1], "%Y%m%d%H%M"))
        strength = _given(cells[6], _ONE_MINUTE_KNOT), _given(cells[7])
        rmax = _given("".join(cells[20:21]), NAUTICAL_MILE)
        yield (
            name,
            Fix(time, _signed(cells[5]), _signed(cells[4]), *strength, rmax, *_gale(cells[8:12])),
        )


def _jma(lines: Iterator[str]) -> Iterator[tuple[str, Fix]]:
    """Its winds are 10-minute means already. It gives the longest and shortest radius of 30 kt."""
    name = ""
    for line in lines:
        words = line.split()
        if words[0] == "66666":
            name = f"{words[1]} {line[30:50].strip()}".strip()
            continue
        time = datetime.strptime(("19" if words[0][:2] > "50" else "20") + words[0], "%Y%m%d%H")
        place = int(words[4]) / 10, int(words[3]) / 10
        gale = (_given(line[53:57]) + _given(line[58:62])) / 2 * NAUTICAL_MILE, 30 * KNOT
        strength = _given(line[33:36], KNOT), _given(words[5])
        yield name, Fix(to_seconds(time), *place, *strength, math.nan, *gale)


def _ibtracs(lines: Iterator[str]) -> Iterator[tuple[str, Fix]]:
    """The US agencies' values where there are any, else those of the basin's own agency."""
    header = next(lines).split(",")
    for cells in csv.reader(lines):
        row = dict(zip(header, cells, strict=False))
        if not row["SID"].strip() or "spur" in row.get("TRACK_TYPE", ""):
            continue
        vmax = _given(row.get("USA_WIND", ""), _ONE_MINUTE_KNOT)
        if math.isnan(vmax):
            one_minute = row.get("WMO_AGENCY", "").strip() in _ONE_MINUTE_AGENCIES
            vmax = _given(row["WMO_WIND"], _ONE_MINUTE_KNOT if one_minute else KNOT)
        pressure = _given(row.get("USA_PRES", "").strip() or row["WMO_PRES"])
        gale = _gale([row.get(f"USA_R34_{quadrant}", "") for quadrant in ("NE", "SE", "SW", "NW")])
        place = to_seconds(parse_time(row["ISO_TIME"])), float(row["LON"]), float(row["LAT"])
        rmax = _given(row.get("USA_RMW", ""), NAUTICAL_MILE)
        yield f"{row['SID']} {row['NAME']}", Fix(*place, vmax, pressure, rmax, *gale)


def _table(table: Table, hints: DateHints) -> Storms:
    wind = "vmax" if table.has("vmax") else "speed"
    if not (
        table.has_times() and table.has("lon", "lat") and (table.has(wind) or table.has("pressure"))
    ):
        raise table.lacking("time,lon,lat,vmax (or it must be ATCF, HURDAT2, IBTrACS or JMA)")
    nothing = np.full(len(table.lines), np.nan)
    columns = [
        table.times(hints),
        table.numbers("lon", "angle"),
        table.numbers("lat", "angle"),
        table.numbers(wind, "speed", True) if table.has(wind) else nothing,
        hectopascals(table.numbers("pressure", None, True)) if table.has("pressure") else nothing,
        table.numbers("rmax", "length", True, usual=1e3) if table.has("rmax") else nothing,
    ]
    key = next((key for key in ("storm", "station") if table.has(key)), None)
    storms: Storms = {}
    for row, name in enumerate(table.texts(key) if key else [table.path.stem] * len(nothing)):
        try:
            fix = _require_sound(Fix(*(float(column[row]) for column in columns)))
        except ValueError as error:
            raise table.error(row, str(error)) from None
        storms.setdefault(name, []).append(fix)
    return storms
