"""Spectra that enter through the sides of the grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.domain.grid import Grid, Side
from wavecast.domain.spectrum import SpectralGrid, moment_weights


def incoming(spectrum: SpectralGrid, side: Side) -> Array:
    """Which directions enter through a side, or run along it."""
    component = spectrum.eastward if side in ("west", "east") else spectrum.northward
    return component >= 0 if side in ("west", "south") else component <= 0


@dataclass(frozen=True)
class Feed:
    """at(time) is energy[point, freq, dir] at `points`, or one spectrum for them all."""

    sides: tuple[Side, ...]
    points: Array
    at: Callable[[datetime], Array]
    #: Replace the whole spectrum, as from a parent, and not just the incoming directions.
    whole: bool = False


class Boundary:
    """Imposes the feeds."""

    def __init__(self, grid: Grid, spectrum: SpectralGrid, feeds: Sequence[Feed]) -> None:
        self._shape = grid.size, spectrum.directions
        self._feeds = feeds
        #: The points on each side that are fed.
        self.fed = {s: np.intersect1d(f.points, grid.edge(s)) for f in feeds for s in f.sides}
        self._replaced = []
        for feed in feeds:
            replaced = np.full((len(feed.points), 1, spectrum.directions), feed.whole)
            for side in feed.sides:
                replaced[np.isin(feed.points, self.fed[side])] |= incoming(spectrum, side)
            self._replaced.append(replaced)
        self._to_variance = moment_weights(spectrum.frequency, 0) * spectrum.direction_step
        self._values: list[Array] = []

    def set_time(self, time: datetime, most_variance: Array) -> None:
        """A sea with more than most_variance[point] is cut to that."""
        self._values = []
        for feed in self._feeds:
            energy, most = feed.at(time), most_variance[feed.points]
            variance = (energy.sum(axis=2) * self._to_variance).sum(axis=1)
            if (variance > most).any():
                share = np.minimum(most / np.maximum(variance, 1e-30), 1)
                energy = single(energy * share[:, None, None])
            self._values.append(energy)

    def held(self) -> Array:
        """[point, dir]: which bins `impose` sets."""
        held = np.zeros(self._shape, bool)
        for feed, replaced in zip(self._feeds, self._replaced, strict=True):
            held[feed.points] |= replaced[:, 0]
        return held

    def impose(self, energy: Array) -> None:
        for feed, replaced, values in zip(self._feeds, self._replaced, self._values, strict=True):
            energy[feed.points] = np.where(replaced, values, energy[feed.points])
