"""The unbroken runs of sea points along one axis, which propagation sweeps one at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid, Side


@dataclass(frozen=True)
class Lines:
    """Line n is points[starts[n]:starts[n + 1]], in the order of the axis."""

    points: Array
    starts: Array
    #: closed[n]: it runs right round the globe.
    closed: Array
    #: fed[n, end]: its first or last point lies on a side that has boundary spectra.
    fed: Array

    @classmethod
    def along(cls, grid: Grid, axis: int, fed_points: Mapping[Side, Array]) -> "Lines":
        wraps = axis == 0 and grid.x.periodic
        runs: list[Array] = []
        closed = []
        for row in grid.number if axis == 0 else grid.number.T:
            land = np.flatnonzero(row < 0)
            if wraps and len(land):
                row, land = np.roll(row, -land[0]), land - land[0]
            pieces = [piece[piece >= 0] for piece in np.split(row, land) if (piece >= 0).any()]
            runs += pieces
            closed += [wraps and not len(land)] * len(pieces)
        fed = np.zeros((len(runs), 2), bool)
        sides: tuple[Side, Side] = ("west", "east") if axis == 0 else ("south", "north")
        for end, side in enumerate(sides):
            if side in fed_points:
                fed[:, end] = np.isin([run[-end] for run in runs], fed_points[side])
        starts = np.cumsum([0, *map(len, runs)])
        return cls(np.concatenate(runs).astype(np.uint64), starts, np.array(closed), fed)

    def largest(self, values: Array) -> Array:
        """The largest of values[point, ...] on each line."""
        return np.maximum.reduceat(values[self.points], self.starts[:-1])

    def batches(self, cuts: Sequence[float], first: int, last: int) -> list[tuple[int, int]]:
        """Ranges of lines, which divide points[first:last] near these shares of the way."""
        marks = np.searchsorted(self.starts, first + (last - first) * np.array(cuts))
        return list(pairwise(np.unique(marks).tolist()))
