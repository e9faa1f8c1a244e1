"""The frequencies and directions on which a spectrum is held.

Inside the model a spectrum is variance density E[freq, dir] in m²/Hz/radian, and a direction is
the one that waves come from, clockwise from north.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wavecast.compiled.arrays import Array

#: Multiplies a density per radian to give one per degree.
PER_DEGREE = math.pi / 180.0


def band_edges(frequency: Array) -> Array:
    """Half way between the frequencies. The first and last band stop at their own frequency."""
    return np.concatenate([frequency[:1], (frequency[1:] + frequency[:-1]) / 2, frequency[-1:]])


def band_widths(frequency: Array) -> Array:
    """Trapezoidal weights [Hz]."""
    return np.diff(band_edges(frequency))


def moment_weights(frequency: Array, order: float) -> Array:
    """Weights that sum E(f) to its moment ∫ f^order E df, with an f⁻⁵ tail to infinity."""
    weights = band_widths(frequency) * frequency**order
    weights[-1] += frequency[-1] ** (order + 1) / (4 - order)
    return weights


@dataclass(frozen=True)
class SpectralGrid:
    """Frequencies in geometric progression, and evenly spaced directions round the circle."""

    frequencies: int
    lowest: float
    ratio: float
    directions: int
    first_direction: float = 0.0

    @property
    def shape(self) -> tuple[int, int]:
        return self.frequencies, self.directions

    @property
    def direction_step(self) -> float:
        """[radian]"""
        return 2 * math.pi / self.directions

    @cached_property
    def frequency(self) -> Array:
        """[Hz]"""
        return self.lowest * self.ratio ** np.arange(self.frequencies)

    @cached_property
    def sigma(self) -> Array:
        """[radian/s]"""
        return 2 * math.pi * self.frequency

    @cached_property
    def direction(self) -> Array:
        """[degree], ascending."""
        step = 360.0 / self.directions
        return self.first_direction % step + step * np.arange(self.directions)

    @cached_property
    def eastward(self) -> Array:
        """The eastward part of each direction's unit vector of travel; exactly 0 along y."""
        return -np.sin(np.radians(self.direction)).round(15)

    @cached_property
    def northward(self) -> Array:
        """The northward part of each direction's unit vector of travel; exactly 0 along x."""
        return -np.cos(np.radians(self.direction)).round(15)
