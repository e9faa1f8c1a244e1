"""How fast the bed, the globe and currents change a wave's direction and frequency."""

import math
from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline
from wavecast.compiled.vectormath import f32
from wavecast.domain.constants import EARTH_RADIUS
from wavecast.domain.spectrum import SpectralGrid
from wavecast.domain.water import Water

#: The columns of `Kinematics.flow`: the current [m/s]; its turning [bins/s] and its straining
#: [bins/s], each as the factors of e², e n and n² for a heading (e, n); and D ln h/Dt [bins/s].
U, V, TURN, STRAIN, DEEPENING = 0, 1, 2, 5, 8

#: A wave that makes no headway against a current, and is still being shortened by it, loses energy
#: this many times as fast as it changes bin.
BREAKING_WHEN_BLOCKED = f32(4.0)


class Kinematics:
    """Tables for the kernels, which `refresh` refills from the water."""

    def __init__(self, water: Water, refraction: bool) -> None:
        self._water, self._refraction = water, refraction
        size = water.grid.size
        #: rates[point, 2, freq]: clockwise turning [bins/s] of waves heading east, and north.
        self.rates = zeros(size, 2, water.spectrum.frequencies)
        self.flow = zeros(size, DEEPENING + 1)
        self._unbent: Array | None = None
        self.refresh()

    def bend(self, slopes: Array) -> None:
        """Set the turning by diffraction, from ∇ ln of its refractive index, as [axis, point]."""
        if self._unbent is None:
            self._unbent = self.rates.copy()
        speed = self._water.medium.cg / f32(self._water.spectrum.direction_step)
        self.rates[:, 0] = self._unbent[:, 0] - speed * single(slopes[1])[:, None]
        self.rates[:, 1] = self._unbent[:, 1] + speed * single(slopes[0])[:, None]

    def refresh(self) -> None:
        water, rates = self._water, self.rates
        grid, spectrum = water.grid, water.spectrum
        rates[:], self._unbent = 0, None
        if self._refraction:
            rates[:, 0], rates[:, 1] = _refraction(water, 1), -_refraction(water, 0)
        if grid.kind == "sphere":
            curvature = np.tan(np.radians(grid.positions[1])) / EARTH_RADIUS
            rates[:, 0] += water.medium.cg * single(curvature)[:, None]
        rates /= spectrum.direction_step
        if water.shifts:
            fields = np.vstack([water.current, np.log(water.medium.depth)])
            (u_x, v_x, h_x), (u_y, v_y, h_y) = (water.gradient(fields, axis) for axis in (0, 1))
            u, v = water.current
            turn = np.array([u_y, v_y - u_x, -v_x]) * self._refraction / spectrum.direction_step
            shift = np.array([u_x, u_y + v_x, v_y, water.deepening + u * h_x + v * h_y])
            self.flow[:] = np.vstack([u, v, turn, shift / math.log(spectrum.ratio)]).T


def headings(spectrum: SpectralGrid) -> Array:
    """[4, dir]: the eastward and northward parts of each direction, then of the face before it."""
    faces = np.radians(spectrum.direction) - spectrum.direction_step / 2
    return single([spectrum.eastward, spectrum.northward, -np.sin(faces), -np.cos(faces)])


@inline
def quadratic(ee: float, en: float, nn: float, east: float, north: float) -> float:
    return ee * east * east + en * east * north + nn * north * north


@inline
def shift_rate(n: Any, strain: Any, deepening: Any) -> Any:
    """d ln σ/dt in bins, for n = c_g/c. Between geometric bins, action moves as E does."""
    return (n - f32(0.5)) * deepening - n * strain


def _refraction(water: Water, axis: int) -> Array:
    """c_g ∂ln c/∂s = σ/sinh(2kh) ∂h/∂s along one axis.

    On a cliff that the grid does not resolve, the local formula has no bound. There a cell turns
    waves no more than Snell's law does over the whole change of speed between its neighbours.
    """
    medium, own = water.medium, np.arange(water.grid.size)
    before, after = water.neighbours(axis, -1), water.neighbours(axis, 1)
    cells = np.maximum((before != own).astype(int) + (after != own), 1)
    per_metre = single(1 / water.grid.widths[axis])[:, None]
    rise = single((medium.depth[after] - medium.depth[before]) / cells)[:, None]
    twice_kh = np.minimum(2 * medium.k * medium.depth[:, None], 40)
    local = np.where(twice_kh < 40, single(water.spectrum.sigma) / np.sinh(twice_kh), 0) * rise
    snell = medium.cg * abs(np.log(medium.k[before] / medium.k[after]))
    bound = snell * single(2 / cells)[:, None]
    return np.clip(local, -bound, bound) * per_metre
