"""Linear waves in water of any depth: σ² = g k tanh(k h)."""

from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.domain.constants import GRAVITY

_DEEP = 20.0  # k h beyond which the bed changes nothing, even in float64
_POINTS_AT_ONCE = 4096


def wavenumber(sigma: Array | float, depth: Array | float) -> Array:
    """k [radian/m], by Newton's method from Eckart's approximation."""
    deep = np.asarray(sigma**2 * depth / GRAVITY, float)
    kh = deep.copy()
    feels_bed = deep < _DEEP
    target = deep[feels_bed]
    root = target / np.sqrt(np.tanh(target))
    for _ in range(4):
        tanh = np.tanh(root)
        root -= (root * tanh - target) / (tanh + root * (1 - tanh**2))
    kh[feels_bed] = root
    return kh / depth


def group_speed(sigma: Array | float, k: Array, depth: Array | float) -> Array:
    """c_g [m/s]."""
    twice_kh = 2 * np.minimum(k * depth, _DEEP)
    return 0.5 * sigma / k * (1 + twice_kh / np.sinh(twice_kh))


@dataclass(frozen=True)
class Medium:
    """What waves feel at each point, in float32: depth[point], k and cg[point, freq]."""

    depth: Array
    k: Array
    cg: Array

    @classmethod
    def of(cls, sigma: Array, depth: Array) -> "Medium":
        medium = cls(zeros(len(depth)), *zeros(2, len(depth), len(sigma)))
        medium.fill(sigma, depth)
        return medium

    def fill(self, sigma: Array, depth: Array) -> None:
        self.depth[:] = depth
        for first in range(0, len(depth), _POINTS_AT_ONCE):
            points = slice(first, first + _POINTS_AT_ONCE)
            column = np.asarray(depth[points], float)[:, None]
            k = wavenumber(sigma, column)
            self.k[points], self.cg[points] = k, group_speed(sigma, k, column)
