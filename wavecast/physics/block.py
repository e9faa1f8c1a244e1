"""What a source term reads and writes: the arrays of one block of points."""

import math
from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.simd import WIDTH, put, sum_of_rows
from wavecast.compiled.vectormath import TINY, ZERO, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import SpectralGrid, moment_weights

_EMPTY = f32(1e-14)  # variance [m²] below which a spectrum has no meaningful means


class Block:
    """Arrays over frequency f, direction d and point p. They are refilled, never replaced.

    A term reads:
        energy[f, d, p]    E [m²/Hz/radian]
        density[f, p]      E summed over direction [m²/Hz]
        k[f, p], cg[f, p]  wavenumber [radian/m] and group speed [m/s] at the local depth
        depth[p]           [m]
        wind_speed[p]      at 10 m [m/s]
        along[d, p]        cosine of the angle between each direction and the wind
        across[d, p]       sine of that angle
        ustar[p]           friction velocity [m/s], from the drag law or the wind input
        variance[p]        m0 [m²]
        mean_sigma[p]      1/⟨1/σ⟩ [radian/s]
        centroid_sigma[p]  ⟨σ⟩ [radian/s]
        mean_k[p]          ⟨k^−½⟩^−2 [radian/m]
        cutoff[p]          σ where the tail begins; not yet known to the drag and the input
        tail_power         the spectrum falls as f^−tail_power beyond the last bin
        memory[name][p]    a scheme's own values, carried from step to step

    It adds its effect to whichever of these fit, so that S = source − damping · E:
        source[f, d, p]      [m²/Hz/radian/s]
        derivative[f, d, p]  ∂source/∂E in the same bin [1/s]
        damping[f, p]        a rate of loss that is the same in all directions [1/s]
        stiffness[f, p]      E ∂damping/∂E, where that is large enough to matter [1/s]
    """

    def __init__(
        self,
        spectrum: SpectralGrid,
        energy: Array,
        k: Array,
        cg: Array,
        local: dict[str, Array],
        tail_power: float,
    ) -> None:
        frequencies, directions = spectrum.shape
        self.spectrum = spectrum
        self.sigma = single(spectrum.sigma)
        self.tail_power = tail_power
        self.energy, self.k, self.cg = energy, k, cg
        self.memory = local
        self.depth, self.wind_speed = local["depth"], local["wind_speed"]
        self.source, self.derivative = zeros(2, frequencies, directions, LANES)
        self.density, self.damping, self.stiffness = zeros(3, frequencies, LANES)
        self.along, self.across = zeros(2, directions, LANES)
        self.ustar, self.cutoff = zeros(2, LANES)
        means = zeros(4, LANES)
        self.variance, self.mean_sigma, self.centroid_sigma, self.mean_k = means
        self.cutoff[:] = np.inf
        #: A scheme sets this in `attach` if it goes wrong while the explicit limiter acts.
        self.avoid_limiter = False
        #: Sums density[f, p] to the variance, tail included.
        self.variance_weights = single(moment_weights(spectrum.frequency, 0))
        heading = single([spectrum.eastward, spectrum.northward])
        wind = local["wind_east"], local["wind_north"]
        #: Works out the means, and the angles to the wind, for the points now in the block.
        self.summarise = [
            partial(_sum_directions, energy, f32(spectrum.direction_step), self.density),
            partial(_means, self.density, k, _mean_weights(spectrum), self.sigma[-1], means),
            partial(_angles, heading, *wind, self.along, self.across),
        ]
        #: Forgets what the terms have added.
        self.clear = [
            partial(_clear, array.reshape(-1))
            for array in (self.source, self.derivative, self.damping, self.stiffness)
        ]


def _mean_weights(spectrum: SpectralGrid) -> Array:
    """Weights on E(f) for m0, ⟨1/σ⟩ and ⟨σ⟩, and on E(f)/√k for ⟨k^−½⟩, with a deep tail."""
    frequency = spectrum.frequency
    inverse = moment_weights(frequency, -1)
    return single(
        [
            moment_weights(frequency, 0),
            inverse / (2 * math.pi),
            moment_weights(frequency, 1) * 2 * math.pi,
            inverse * frequency,
        ]
    )


@kernel
def _sum_directions(energy: Array, direction_step: float, density: Array) -> None:
    for f in range(energy.shape[0]):
        for p in range(0, LANES, WIDTH):
            put(density, (f, p), direction_step * sum_of_rows(energy, f, p))


@kernel
def _means(density: Array, k: Array, weights: Array, top_sigma: float, means: Array) -> None:
    for row in range(4):
        for p in range(LANES):
            means[row, p] = ZERO
    for f in range(density.shape[0]):
        for row in range(3):
            weight = weights[row, f]
            for p in range(LANES):
                means[row, p] += weight * density[f, p]
        weight = weights[3, f]
        for p in range(LANES):
            means[3, p] += weight * density[f, p] / np.sqrt(k[f, p])
    top_k = top_sigma * top_sigma / f32(GRAVITY)
    for p in range(LANES):
        variance = means[0, p]
        empty = variance < _EMPTY
        root_k = variance / (means[3, p] + TINY)
        means[1, p] = top_sigma if empty else variance / (means[1, p] + TINY)
        means[2, p] = top_sigma if empty else means[2, p] / (variance + TINY)
        means[3, p] = top_k if empty else root_k * root_k


@kernel
def _angles(heading: Array, east: Array, north: Array, along: Array, across: Array) -> None:
    for d in range(heading.shape[1]):
        x, y = heading[0, d], heading[1, d]
        for p in range(LANES):
            along[d, p] = x * east[p] + y * north[p]
            across[d, p] = x * north[p] - y * east[p]


@kernel
def _clear(array: Array) -> None:
    for i in range(len(array)):
        array[i] = ZERO
