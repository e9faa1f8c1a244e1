"""The wind at 10 m, held as a speed and a heading.

Interpolating the components of a turning wind weakens it, and wave height goes nearly as the
square of the speed. So the speed is interpolated on its own, and the components give only the
heading.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array

#: A wind beyond this [m/s] is a fill value or a wrong unit.
STRONGEST_WIND = 120.0

_ROUGHNESS = 2e-4  # of a moderate sea [m]


def to_ten_metres(height: float) -> float:
    """What multiplies a wind measured at this height [m], in neutral air."""
    return math.log(10 / _ROUGHNESS) / math.log(height / _ROUGHNESS)


def components(speed: Array | float, direction: Array | float) -> tuple[Array, Array]:
    """Eastward and northward parts of a wind that comes from `direction` [degree]."""
    angle = np.radians(direction)
    return -speed * np.sin(angle), -speed * np.cos(angle)


@dataclass(frozen=True)
class Wind:
    """Speed [m/s], and the unit vector along which the air moves."""

    speed: Array
    east: Array
    north: Array

    @classmethod
    def heading(cls, speed: Array, u: Array, v: Array) -> "Wind":
        """A wind of this speed along (u, v), or from the north where that has no length."""
        length = np.sqrt(u * u + v * v)
        still = length == 0
        length = np.where(still, 1.0, length)
        return cls(np.asarray(speed), u / length, np.where(still, -1.0, v / length))

    def of(self, points: slice | Array, total: int) -> "Wind":
        """At some of `total` points, even if it holds one value for them all."""
        parts = self.speed, self.east, self.north
        whole = (part if np.shape(part) == (total,) else np.full(total, part) for part in parts)
        return Wind(*(part[points] for part in whole))

    def mixed(self, interpolate: Callable[[Array], Array]) -> "Wind":
        parts = self.speed, self.speed * self.east, self.speed * self.north
        return Wind.heading(*map(interpolate, parts))

    def relative_to(self, current: Array) -> "Wind":
        """As felt by water that moves at current[2, point]."""
        u, v = self.speed * self.east - current[0], self.speed * self.north - current[1]
        return Wind.heading(np.hypot(u, v), u, v)

    @property
    def direction(self) -> Array:
        """Where it comes from [degree]; NaN in a calm."""
        direction = np.degrees(np.arctan2(-self.east, -self.north)).round(9) % 360.0
        return np.where(self.speed > 0, direction, np.nan)
