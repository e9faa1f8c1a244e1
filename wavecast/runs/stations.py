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

KEY = "output.points.stations"


@dataclass(frozen=True)
class Stations:
    names: list[str]
    #: lon and lat, or x and y, as the user gave them.
    positions: dict[str, Array]
    #: The sea points that the stations draw on, and the weights on those.
    points: Array
    weights: Weights


def place_stations(
    given: Sequence[Station | Path], grid: Grid
) -> tuple[Stations | None, dict[str, str]]:
    """The stations that the grid can serve, if any, and what is wrong with each of the others."""
    listed = _listed(given, tuple(grid.axes))
    if not listed and grid.kind == "point":
        listed = {"point": {}}
    axes = grid.position_names
    x, y = (np.array([place.get(axis, 0.0) for place in listed.values()]) for axis in axes)
    inside, wet = grid.contains(x, y), grid.weights(x, y).served
    problems = {}
    for n, name in enumerate(listed):
        station = f"station {name} at {grid.place(x[n], y[n])}"
        if not inside[n]:
            problems[name] = f"{station} is off the grid ({describe_extent(grid.axes)})"
        elif not wet[n]:
            nearest = grid.place_of(grid.nearest(x[n], y[n])[0])
            problems[name] = f"{station} is on land. The nearest sea point is at {nearest}"
    x, y = x[inside & wet], y[inside & wet]
    names = [name for name in listed if name not in problems]
    if not names:
        return None, problems
    positions = dict(zip(axes, (x, y), strict=True))
    return Stations(names, positions, *grid.weights(x, y).compact()), problems


def _listed(given: Sequence[Station | Path], axes: tuple[str, ...]) -> dict[str, dict[str, float]]:
    listed: dict[str, dict[str, float]] = {}
    for item in given:
        if isinstance(item, Path):
            found = read_stations(item, axes)
        else:
            found = {item.name: item.model_dump(exclude={"name"}, exclude_none=True)}
        for name, place in found.items():
            if not place.keys() >= set(axes):
                raise InputError(f"{KEY}: station {name} needs {' and '.join(axes)} on this grid")
            if listed.setdefault(name, place) != place:
                raise InputError(f"{KEY}: two stations in different places are named {name}")
    return listed
