"""Change of direction: refraction by the bed, and turning along great circles."""

from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.vectormath import ONE, ZERO, at_least, f32
from wavecast.domain.block import LANES, Gathered
from wavecast.domain.constants import EARTH_RADIUS
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import SpectralGrid
from wavecast.solvers.quickest import face_value

_COURANT = f32(0.6)  # leaves room for a bin to lose through both of its faces


def turning_rates(grid: Grid, spectrum: SpectralGrid, medium: Medium, refraction: bool) -> Array:
    """rates[point, 2, freq]: clockwise turning [bins/s] of waves heading east, and north."""
    rates = zeros(grid.size, 2, spectrum.frequencies)
    if refraction:
        rates[:, 0] = _refraction(grid, spectrum, medium, axis=1)
        rates[:, 1] = -_refraction(grid, spectrum, medium, axis=0)
    if grid.kind == "sphere":
        curvature = np.tan(np.radians(grid.positions[1])) / EARTH_RADIUS
        rates[:, 0] += medium.cg * single(curvature)[:, None]
    rates /= spectrum.direction_step
    return rates


def _refraction(grid: Grid, spectrum: SpectralGrid, medium: Medium, axis: int) -> Array:
    """c_g ∂ln c/∂s = σ/sinh(2kh) ∂h/∂s along one axis.

    On a cliff that the grid does not resolve, the local formula has no bound. There a cell turns
    waves no more than Snell's law does over the whole change of speed between its neighbours.
    """
    own = np.arange(grid.size)
    before, after = grid.neighbours(axis, -1), grid.neighbours(axis, 1)
    cells = np.maximum((before != own).astype(int) + (after != own), 1)
    per_metre = single(1 / grid.widths[axis])[:, None]
    rise = single((grid.depth[after] - grid.depth[before]) / cells)[:, None]
    twice_kh = np.minimum(2 * medium.k * medium.depth[:, None], 40)
    local = np.where(twice_kh < 40, single(spectrum.sigma) / np.sinh(twice_kh), 0) * rise
    snell = medium.cg * abs(np.log(medium.k[before] / medium.k[after]))
    bound = snell * single(2 / cells)[:, None]
    return np.clip(local, -bound, bound) * per_metre


def turning(rates: Array, spectrum: SpectralGrid, seconds: Array, energy: Gathered) -> list[Call]:
    """The calls that turn a block's spectra for seconds[0], to third order."""
    own = Gathered(rates, energy.lanes)
    faces = np.radians(spectrum.direction) - spectrum.direction_step / 2
    heading = single([-np.sin(faces), -np.cos(faces)])
    scratch = (
        zeros(spectrum.directions + 3, LANES),
        zeros(spectrum.directions, LANES),
        zeros(3, LANES),
    )
    return [own.load, partial(_turn, own.values, heading, seconds, *scratch, energy.values)]


@kernel
def _turn(
    rates: Array,
    heading: Array,
    duration: Array,
    padded: Array,
    flux: Array,
    work: Array,
    energy: Array,
) -> None:
    """Each lane takes the sub-steps that it needs, and idles while the others finish."""
    directions, seconds = energy.shape[1], duration[0]
    parts, eastward, northward = work[0], work[1], work[2]
    for f in range(energy.shape[0]):
        for p in range(LANES):
            fastest = np.sqrt(rates[0, f, p] ** 2 + rates[1, f, p] ** 2)
            parts[p] = np.ceil(fastest * seconds / _COURANT)
        done = ZERO
        while True:
            moving = False
            for p in range(LANES):
                step = seconds / at_least(parts[p], ONE) if done < parts[p] else ZERO
                eastward[p], northward[p] = step * rates[0, f, p], step * rates[1, f, p]
                moving |= done < parts[p]
            if not moving:
                break
            done += ONE
            for row in range(directions + 3):
                wrapped = np.uint64(row - 2 + directions * ((row < 2) - (row > directions + 1)))
                for p in range(LANES):
                    padded[row, p] = energy[f, wrapped, p]
            for d in range(directions):  # the face between bins d − 1 and d
                east, north = heading[0, d], heading[1, d]
                for p in range(LANES):
                    courant = east * eastward[p] + north * northward[p]
                    e0, e1 = padded[d, p], padded[d + 1, p]
                    e2, e3 = padded[d + 2, p], padded[d + 3, p]
                    flux[d, p] = courant * face_value(e0, e1, e2, e3, courant > ZERO, abs(courant))
            for d in range(directions):
                following = np.uint64(d + 1 if d + 1 < directions else 0)
                for p in range(LANES):
                    gain = flux[d, p] - flux[following, p]
                    energy[f, d, p] = at_least(energy[f, d, p] + gain, ZERO)
