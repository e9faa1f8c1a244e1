"""The water that waves travel through: its depth, current and ice at one moment."""

from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import SpectralGrid


class Surroundings(NamedTuple):
    """Values at each point. None stands for what the run does not have."""

    level: Array | None = None
    #: current[2, point], eastward and northward [m/s]
    current: Array | None = None
    #: ice[2, point]: the concentration, and the share of the energy that gets through a cell
    ice: Array | None = None

    def of(self, points: slice) -> "Surroundings":
        return Surroundings(*(None if part is None else part[..., points] for part in self))


class Water:
    """Its arrays are refilled and never replaced, because kernels hold them.

    A dry cell keeps the least depth in `medium`, so that its arithmetic stays finite.
    """

    def __init__(
        self, grid: Grid, spectrum: SpectralGrid, least_depth: float, now: Surroundings
    ) -> None:
        self.grid, self.spectrum, self._least = grid, spectrum, least_depth
        self.medium = Medium(zeros(grid.size), *zeros(2, grid.size, spectrum.frequencies))
        self.wet = np.ones(grid.size, bool)
        self.current = zeros(2, grid.size)
        self.ice = zeros(grid.size)
        self.through_ice = np.ones(grid.size, np.float32)
        #: ∂ln h/∂t over the last step [1/s]
        self.deepening = zeros(grid.size)
        self.flows, self.freezes = now.current is not None, now.ice is not None
        #: Whether anything can change a wave's frequency.
        self.shifts = self.flows or now.level is not None
        self._depth: Array | None = None
        self.update(now, None)

    def update(self, now: Surroundings, seconds: float | None) -> None:
        """Take the state `seconds` after the last one."""
        depth = self.grid.depth + (0.0 if now.level is None else now.level)
        self.deepening[:] = 0
        if self._depth is None or not np.array_equal(depth, self._depth):
            before = self.medium.depth.copy()
            self.wet[:] = depth >= self._least
            self.medium.fill(self.spectrum.sigma, np.maximum(depth, self._least))
            if seconds:
                self.deepening[:] = np.log(self.medium.depth / before) / seconds
            self._depth = depth
        if now.current is not None:
            self.current[:] = now.current * self.wet
        if now.ice is not None:
            self.ice[:], self.through_ice[:] = now.ice

    @property
    def open(self) -> Array:
        """Where there can be waves."""
        return self.wet & (self.through_ice > 0)

    def neighbours(self, axis: int, step: int) -> Array:
        """The wet point one cell along an axis; a point itself where it has none."""
        found = self.grid.neighbours(axis, step)
        return np.where(self.wet[found] & self.wet, found, np.arange(len(found)))

    def gradient(self, values: Array, axis: int) -> Array:
        """Of values[..., point], per metre. It is one-sided beside land."""
        own = np.arange(self.grid.size)
        before, after = self.neighbours(axis, -1), self.neighbours(axis, 1)
        cells = np.maximum((before != own).astype(int) + (after != own), 1)
        return (values[..., after] - values[..., before]) / (cells * self.grid.widths[axis])

    def passage(self, axis: int) -> tuple[Array, Array, Array]:
        """The share of what leaves each point that reaches the next cell along an axis, and the
        previous one; and whether a structure or a closed cell lies between it and the next.
        """
        grid, is_open = self.grid, self.open
        before, after = grid.neighbours(axis, -1), grid.neighbours(axis, 1)
        wall = grid.transmission(axis) * (is_open & is_open[after])
        leaving = grid.transparency(axis) * self.through_ice
        behind = np.where(before == np.arange(grid.size), 1, wall[before])
        return leaving * wall, leaving * behind, wall < 1
