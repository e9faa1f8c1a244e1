"""Placing the output stations on the grid."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.config.output import Station
from wavecast.domain.grid import Grid, describe_extent
from wavecast.domain.interpolation import Weights
from wavecast.errors import InputError
from wavecast.formats.stations import read_stations

_KEY = "output.points.stations"


@dataclass(frozen=True)
class Stations:
    names: list[str]
    #: lon and lat, or x and y, as the user gave them.
    positions: dict[str, Array]
    #: The sea points that the stations draw on, and the weights on those.
    points: Array
    weights: Weights


def place_stations(given: Sequence[Station | Path], grid: Grid) -> Stations | None:
    """None if there are none. A station off the grid or on land is refused."""
    listed = _listed(given, tuple(grid.axes))
    if not listed and grid.kind == "point":
        listed = {"point": {}}
    if not listed:
        return None
    axes = ("lon", "lat") if grid.kind == "sphere" else ("x", "y")
    x, y = (np.array([place.get(axis, 0.0) for place in listed.values()]) for axis in axes)
    weights, inside = grid.weights(x, y), grid.contains(x, y)
    problems = []
    for n, name in enumerate(listed):
        station = f"{_KEY}: station {name} at {grid.place(x[n], y[n])}"
        if not inside[n]:
            problems.append(f"{station} is off the grid ({describe_extent(grid.axes)})")
        elif not weights.served[n]:
            nearest = grid.place_of(_nearest_sea(grid, x[n], y[n]))
            problems.append(f"{station} is on land. The nearest sea point is at {nearest}")
    if problems:
        raise InputError("\n".join(problems))
    points, index = np.unique(weights.index, return_inverse=True)
    on_points = Weights(index.reshape(weights.index.shape), weights.weight)
    return Stations(list(listed), dict(zip(axes, (x, y), strict=True)), points, on_points)


def _listed(given: Sequence[Station | Path], axes: tuple[str, ...]) -> dict[str, dict[str, float]]:
    listed: dict[str, dict[str, float]] = {}
    for item in given:
        if isinstance(item, Path):
            found = read_stations(item, axes)
        else:
            found = {item.name: item.model_dump(exclude={"name"}, exclude_none=True)}
        for name, place in found.items():
            if not place.keys() >= set(axes):
                raise InputError(f"{_KEY}: station {name} needs {' and '.join(axes)} on this grid")
            if listed.setdefault(name, place) != place:
                raise InputError(f"{_KEY}: two stations in different places are named {name}")
    return listed


def _nearest_sea(grid: Grid, x: float, y: float) -> int:
    east, north = grid.positions[0] - x, grid.positions[1] - y
    if grid.kind == "sphere":
        east = ((east + 180) % 360 - 180) * grid.narrowing
    return int(np.hypot(east, north).argmin())
