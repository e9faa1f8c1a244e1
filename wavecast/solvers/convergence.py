"""Deciding when iterations have reached a steady sea."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.settings import Settings

_WINDOW = 2 / 3  # the comparison reaches back to this share of the iterations
_SPACING = 1.1  # older iterations are kept only this far apart
_SLOWEST_SHRINKING = 0.8
_LOW_SEA = 0.05  # of the highest. The tolerance is never taken of less than this


class ConvergenceSettings(Settings):
    """When iterating stops."""

    tolerance: float = Field(
        0.01,
        gt=0,
        lt=1,
        description="Relative change in Hs and Tm02, over the whole last third of the iterations",
    )
    share: float = Field(0.995, gt=0, le=1, description="Of the wet points, which must meet that")
    max_iterations: int = Field(2000, ge=1, description="After which a stationary run has failed")
    max_per_step: int = Field(
        40,
        ge=1,
        description="Iterations in one implicit time step. It ends sooner once the mean change "
        "that is still to come is within the tolerance",
    )


@dataclass(frozen=True)
class Outcome:
    iterations: int
    #: Of the points that meet the tolerance.
    share: float
    converged: bool
    #: The point that is furthest from it.
    worst: int


def unsteadiness(states: list[Array]) -> Array:
    """The relative range at each point of some states, each [Hs, Tm02] by point."""
    hs, period = states[-1]
    ranges = np.ptp(states, axis=0)
    scale = np.maximum(hs, max(_LOW_SEA * hs.max(initial=0), 1e-6))
    return np.maximum(ranges[0] / scale, ranges[1] / np.maximum(period, 1e-6) * (hs / scale) ** 2)


def change_to_come(earlier: float, latest: float) -> float:
    """The sum of all further changes, if they go on shrinking as the last two did."""
    ratio = min(latest / earlier, _SLOWEST_SHRINKING) if earlier else _SLOWEST_SHRINKING
    return latest * ratio / (1 - ratio)


class Convergence:
    """A test of the change in one iteration passes a slow drift, however far it has yet to go.

    Over the last third of all the iterations, a steady drift is a third of the whole change, and
    an oscillation shows its full range.
    """

    def __init__(self, settings: ConvergenceSettings, least: int, points: Array) -> None:
        """It takes at least `least` iterations. The states are those of `points`."""
        self._settings, self._least, self._points = settings, least, points
        self._count = 0
        self._kept: dict[int, Array] = {}
        self._last: list[Array] = []

    def update(self, state: Array) -> Outcome:
        self._count = count = self._count + 1
        if count >= _SPACING * max(self._kept, default=0):
            self._kept[count] = state
        oldest = max((n for n in self._kept if n <= _WINDOW * count), default=1)
        self._kept = {n: kept for n, kept in self._kept.items() if n >= oldest}
        self._last = [*self._last[-2:], state]
        change = unsteadiness([*self._kept.values(), *self._last[-min(3, count - oldest + 1) :]])
        share = float(np.mean(change <= self._settings.tolerance)) if count > 1 else 0.0
        done = share >= self._settings.share and count >= self._least
        return Outcome(count, share, done, int(self._points[change.argmax()]))
