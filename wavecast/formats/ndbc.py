"""NDBC's buoy files: standard meteorological data in all three layouts, and spectral density."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.times import to_seconds

#: Each column's name here, and the value from which it means "missing".
_COLUMNS = {
    "WSPD": ("speed", 99),
    "WD": ("direction", 999),
    "WDIR": ("direction", 999),
    "WVHT": ("hs", 99),
    "DPD": ("tp", 99),
    "APD": ("tm02", 99),
}


def is_ndbc(text: str) -> bool:
    return bool(re.match(r"\s*#?YY(YY)? +MM +DD +hh\b", text))


@dataclass(frozen=True)
class NdbcRecords:
    """values[name][record], NaN where missing. Wind is at the anemometer's height."""

    times: Array
    lines: list[int]
    values: dict[str, Array]


def read_ndbc(path: Path, text: str) -> NdbcRecords:
    """A file of spectra gives hs, tp, tm01 and tm02 over the buoy's own bands."""
    rows = [(n, line.split()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    header = rows[0][1]
    clock = 5 if header[4:5] == ["mm"] else 4
    names = header[clock:]
    paired = "Sep_Freq" in names
    banded = bool(names) and re.fullmatch(r"\d*\.\d+", names[0]) is not None
    directional = re.search(r"^\w{5}[dijk]\d{4}\.txt", path.name)
    if directional or not (paired or banded or _COLUMNS.keys() & set(names)):
        raise InputError(f"{path}: is not one of NDBC's standard or spectral density files")
    times, lines, table = [], [], []
    for number, words in rows[1:]:
        if words[0].startswith(("#", "YY")):
            continue
        try:
            year, month, day, hour, *minute = map(int, words[:clock])
            time = datetime(year + 1900 * (year < 100), month, day, hour, sum(minute))
            values = [np.nan if word == "MM" else float(word.strip("()")) for word in words[clock:]]
            if paired:
                table.append(_parameters(np.array(values[2::2]), np.array(values[1::2])))
            elif banded:
                table.append(_parameters(np.array(names, float), np.array(values)))
            elif len(values) == len(names) or (
                len(values) == len(names) - 1 and names[-1] == "TIDE"
            ):
                table.append([*values, np.nan][: len(names)])
            else:
                raise ValueError(f"{len(values)} values for {len(names)} columns")
        except (ValueError, OverflowError) as error:
            raise InputError(f"{path}:{number}: is not a row of an NDBC file: {error}") from None
        times.append(to_seconds(time))
        lines.append(number)
    if not table:
        raise InputError(f"{path}: has no rows below its header")
    columns = np.array(table).T
    if paired or banded:
        found = dict(zip(("hs", "tp", "tm01", "tm02"), columns, strict=True))
    else:
        found = {
            _COLUMNS[name][0]: np.where(column < _COLUMNS[name][1], column, np.nan)
            for name, column in zip(names, columns, strict=True)
            if name in _COLUMNS
        }
    return NdbcRecords(np.array(times), lines, found)


def _parameters(frequency: Array, density: Array) -> list[float]:
    if (
        len(frequency) != len(density)
        or len(frequency) < 2
        or not (np.diff(frequency, prepend=0) > 0).all()
    ):
        raise ValueError("each rising frequency needs one density")
    if not ((density >= 0) & (density < 999)).all():
        return [np.nan] * 4
    m0, m1, m2 = (float(density * frequency**n @ np.gradient(frequency)) for n in range(3))
    if not (m1 > 0 and m2 > 0):
        return [0.0, np.nan, np.nan, np.nan]
    return [4 * m0**0.5, 1 / frequency[density.argmax()], m0 / m1, (m0 / m2) ** 0.5]
