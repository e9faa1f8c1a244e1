"""Buoy records, in a table or an NDBC file."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.formats.dates import DateHints
from wavecast.formats.ndbc import is_ndbc, read_ndbc
from wavecast.formats.table import TIME_KEYS, Table
from wavecast.formats.text import read_text

log = logging.getLogger(__name__)

#: What can be scored. A value at or above the limit is a mark for "missing", such as 99.
QUANTITIES = {"hs": 40.0, "tp": 90.0, "tm01": 90.0, "tm02": 90.0}


@dataclass(frozen=True)
class Observations:
    """One entry for each row. A file without stations has the name "" throughout."""

    times: Array
    stations: Array
    values: dict[str, Array]


def read_observations(path: Path, hints: DateHints) -> Observations:
    text = read_text(path)
    if is_ndbc(text):
        records = read_ndbc(path, text)
        times, lines, stations = records.times, records.lines, [""] * len(records.lines)
        values = {name: v for name, v in records.values.items() if name in QUANTITIES}
    else:
        table = Table(path, TIME_KEYS, text)
        present = [name for name in QUANTITIES if table.has(name)]
        if not table.has_times() or not present:
            raise table.lacking(f"time, station and one of {', '.join(QUANTITIES)}")
        values = {n: table.numbers(n, "length" if n == "hs" else "period", True) for n in present}
        times, lines = table.times(hints), table.lines
        stations = table.texts("station") if table.has("station") else [""] * len(lines)
    for name, column in values.items():
        column[(column == 0) & (name != "hs")] = np.nan  # a calm has no period
        impossible = (column >= QUANTITIES[name]) | (column < 0)
        if impossible.any():
            row = impossible.argmax()
            log.warning(
                "%s:%d: %s of %g is taken as missing (%d such values)",
                path, lines[row], name, column[row], impossible.sum(),
            )  # fmt: skip
            column[impossible] = np.nan
    return Observations(times, np.array(stations), values)
