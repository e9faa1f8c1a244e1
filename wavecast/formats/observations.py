"""Buoy records in a CSV file."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.formats.table import Table

log = logging.getLogger(__name__)

#: What can be scored. A value at or above the limit is a mark for "missing", such as 99.
QUANTITIES = {"hs": 40.0, "tp": 90.0, "tm01": 90.0, "tm02": 90.0}


@dataclass(frozen=True)
class Observations:
    """One entry for each row. A file without stations has the name "" throughout."""

    times: Array
    stations: Array
    values: dict[str, Array]


def read_observations(path: Path) -> Observations:
    table = Table.read(path)
    present = [name for name in QUANTITIES if table.has(name)]
    if not table.has("time") or not present:
        raise table.lacking(f"time, station and one of {', '.join(QUANTITIES)}")
    values = {name: table.numbers(name, allow_missing=True) for name in present}
    for name, column in values.items():
        impossible = (column >= QUANTITIES[name]) | (column < 0) | ((column == 0) & (name != "hs"))
        if impossible.any():
            row = impossible.argmax()
            log.warning(
                "%s:%d: %s of %g is taken as missing (%d such values)",
                path, table.lines[row], name, column[row], impossible.sum(),
            )  # fmt: skip
            column[impossible] = np.nan
    stations = table.texts("station") if table.has("station") else [""] * len(table.lines)
    return Observations(table.times(), np.array(stations), values)
