"""Spectra that enter through the sides of the grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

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


class _Part(NamedTuple):
    """Which of a feed's points are `within` the span, their numbers there, and their bins."""

    feed: Feed
    within: Array
    points: Array
    replaced: Array


class Boundary:
    """Imposes the feeds on a span of a grid's points, which it numbers from 0."""

    def __init__(
        self, grid: Grid, spectrum: SpectralGrid, feeds: Sequence[Feed], span: slice
    ) -> None:
        self._shape = span.stop - span.start, spectrum.directions
        fed = {s: np.intersect1d(f.points, grid.edge(s)) for f in feeds for s in f.sides}
        #: The points on each side that are fed.
        self.fed = {side: points - span.start for side, points in fed.items()}
        self._parts = []
        for feed in feeds:
            within = (feed.points >= span.start) & (feed.points < span.stop)
            replaced = np.full((len(feed.points), 1, spectrum.directions), feed.whole)
            for side in feed.sides:
                replaced[np.isin(feed.points, fed[side])] |= incoming(spectrum, side)
            self._parts.append(
                _Part(feed, within, feed.points[within] - span.start, replaced[within])
            )
        self._to_variance = moment_weights(spectrum.frequency, 0) * spectrum.direction_step
        self._values: list[Array] = []

    def set_time(self, time: datetime, most_variance: Array) -> None:
        """A sea with more than most_variance[point] is cut to that."""
        self._values = []
        for part in self._parts:
            energy, most = part.feed.at(time), most_variance[part.points]
            energy = energy if len(energy) == 1 else energy[part.within]
            variance = (energy.sum(axis=2) * self._to_variance).sum(axis=1)
            if (variance > most).any():
                share = np.minimum(most / np.maximum(variance, 1e-30), 1)
                energy = single(energy * share[:, None, None])
            self._values.append(energy)

    def held(self) -> Array:
        """[point, dir]: which bins `impose` sets."""
        held = np.zeros(self._shape, bool)
        for part in self._parts:
            held[part.points] |= part.replaced[:, 0]
        return held

    def impose(self, energy: Array) -> None:
        for part, values in zip(self._parts, self._values, strict=True):
            energy[part.points] = np.where(part.replaced, values, energy[part.points])
