"""A list of stations in a CSV file."""

import logging
from pathlib import Path

import numpy as np

from wavecast.formats.table import Table

log = logging.getLogger(__name__)


def read_stations(path: Path, axes: tuple[str, ...]) -> dict[str, dict[str, float]]:
    """Each station's coordinates, by name. One that is repeated keeps its first position."""
    table = Table(path, ("station",))
    if not table.has("station", *axes):
        raise table.lacking(",".join(["station", *axes]))
    columns = {a: table.numbers(a, "angle" if a in ("lon", "lat") else "length") for a in axes}
    stations: dict[str, dict[str, float]] = {}
    moved = set()
    for row, name in enumerate(table.texts("station")):
        position = {axis: float(column[row]) for axis, column in columns.items()}
        first = stations.setdefault(name, position)
        if not np.allclose(list(first.values()), list(position.values()), rtol=0, atol=0.01):
            moved.add(name)
    if moved:
        log.warning("%s: %s moved. The first position is used", path, ", ".join(sorted(moved)))
    return stations
