"""Phase-decoupled diffraction, after Holthuijsen, Herman and Booij (2003).

The mild-slope equation changes the wavenumber by √(1 + δ), with δ = ∇·(c c_g ∇a) / (k² c c_g a) for
the amplitude a. Waves turn towards where that is larger, which is into shadows.
"""

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.domain.spectrum import moment_weights
from wavecast.domain.water import Water
from wavecast.solvers.kinematics import Kinematics

_LARGEST = 0.75  # |δ|. The approximation is for small values
_SMOOTHED_OVER = 0.3  # wavelengths. Finer detail of the amplitude would feed on itself
_MOST_PASSES = 400  # of the smoothing
_APPROACH = 0.2  # of the way to the latest turning, in each stationary iteration


class Diffraction:
    """Adds its turning to that of the kinematics."""

    def __init__(self, water: Water, kinematics: Kinematics) -> None:
        self._water, self._kinematics = water, kinematics
        self._slopes = np.zeros((2, water.grid.size))

    def update(self, energy: Array) -> None:
        """Follow energy[point, freq, dir] at once."""
        self._kinematics.bend(self._gradient(energy))

    def approach(self, energy: Array) -> None:
        """Follow it by degrees, which a stationary iteration needs to be stable."""
        self._slopes += _APPROACH * (self._gradient(energy) - self._slopes)
        self._kinematics.bend(self._slopes)

    def _gradient(self, energy: Array) -> Array:
        """∇ ln √(1 + δ) as [axis, point], for the mean wavenumber."""
        water = self._water
        grid, spectrum, medium = water.grid, water.spectrum, water.medium
        variance = energy.sum(axis=2) * single(moment_weights(spectrum.frequency, 0)) + 1e-20
        total = variance.sum(axis=1, dtype=float)
        k = ((variance / np.sqrt(medium.k)).sum(axis=1) / total) ** -2
        speeds = (variance * medium.cg * spectrum.sigma / medium.k).sum(axis=1) / total
        own, links = np.arange(grid.size), []
        for axis in range(len(grid.axes)):
            before, after = grid.neighbours(axis, -1), grid.neighbours(axis, 1)
            wall = water.passage(axis)[2]
            links.append((np.where(wall[before], own, before), np.where(wall, own, after)))

        def curvature(values: Array, weight: Array) -> Array:
            return (
                sum(
                    (weight[other] + weight) * (values[other] - values) / (2 * width**2)
                    for pair, width in zip(links, grid.widths, strict=False)
                    for other in pair
                )
                / weight
            )

        amplitude, even = np.sqrt(total), np.ones(grid.size)
        wavelength = 2 * np.pi / np.average(k, weights=total)
        spread = (_SMOOTHED_OVER * wavelength) ** 2 / 2
        passes = int(np.ceil(8 * spread / min(width.min() for width in grid.widths) ** 2))
        for _ in range(min(passes, _MOST_PASSES)):
            amplitude = amplitude + spread / passes * curvature(amplitude, even)
        floor = 0.01 * amplitude.max()
        delta = curvature(amplitude, speeds) / (k**2 * np.maximum(amplitude, floor))
        index = 0.5 * np.log1p(np.clip(delta, -_LARGEST, _LARGEST))
        slopes = np.zeros((2, grid.size))
        for axis, (before, after) in enumerate(links):
            cells = np.maximum((before != own).astype(int) + (after != own), 1)
            slopes[axis] = (index[after] - index[before]) / (cells * grid.widths[axis])
        return slopes
