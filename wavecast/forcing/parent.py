"""A parent's spectra at the edge of its nest."""

from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.blending import Blend, blend_all
from wavecast.domain.grid import Grid
from wavecast.domain.interpolation import Weights
from wavecast.domain.remap import Remap
from wavecast.domain.spectrum import SpectralGrid


def parent_weights(parent: Grid, nest: Grid, rows: int) -> tuple[Array, Weights]:
    """The points of a nest's outer rows that its parent can serve, and the weights for them.

    Land has no weight, so the sea beside it is not thinned. Where the parent has only land round
    a point, the sea in the next ring of cells is used; beyond that, nothing enters.
    """
    points = nest.rim(nest.sides, rows)
    x, y = (coordinate[points] for coordinate in nest.positions)
    weights = parent.weights(x, y)
    reach = 1.5 * np.linalg.norm([np.median(axis.widths) for axis in parent.axes.values()])
    for n in np.flatnonzero(~weights.served):
        nearest, distance = parent.nearest(x[n], y[n])
        if distance <= reach:
            weights.index[n, 0], weights.weight[n, 0] = nearest, 1.0
    return points[weights.served], weights.of(weights.served)


class ParentSpectra:
    """Holds the parent's last two states at the rim, and gives the spectra between them."""

    def __init__(self, weights: Weights, parent: SpectralGrid, nest: SpectralGrid) -> None:
        #: The parent's points that the rim draws on.
        self.points, self._weights = weights.compact()
        self._parent, self._nest = parent, nest
        self._remap = Remap(parent.frequency, parent.direction, nest)
        self._states: list[tuple[datetime, Array]] = []
        self._blend: Blend | None = None

    def capture(self, time: datetime, energy: Array, wet: Array) -> None:
        """Take the parent's state at `points`, at the start and after each of its steps."""
        weights = self._weights if wet.all() else self._weights.among(wet)
        at_rim = blend_all(energy, weights.weight, weights.index, self._parent)
        self._states = [*self._states[-1:], (time, self._remap(at_rim))]
        self._blend = None

    def at(self, time: datetime) -> Array:
        (start, first), (end, second) = self._states[0], self._states[-1]
        if time == end:
            return second
        self._blend = self._blend or Blend(first, second, self._nest)
        return self._blend.at((time - start) / (end - start))
