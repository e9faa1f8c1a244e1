"""The two-phase breaking of Rogers et al. (2012), and the swell decay of Zieger et al. (2015)."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import (
    ONE,
    ZERO,
    at_least,
    at_most,
    f32,
    power,
)
from wavecast.domain.block import LANES
from wavecast.domain.spectrum import band_edges
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class St6Whitecapping(Scheme):
    """Rogers et al. (2012) and Zieger et al. (2015), with the constants of Liu et al. (2019):
    S = −(a1 f Δ^p1 + a2 ∫₀^f Δ^p2 df + (2/3) b1 σ √B_n) E, with Δ = max(0, k³ c_g E(σ)/B_T − 1).
    The last part is the decay of swell: b1 = B1 k_p Hs/2, and B_n is as in the `st6` input.
    """

    name = "st6"

    a1: float = Field(4.75e-6, ge=0, description="Strength of inherent breaking")
    a2: float = Field(7e-5, ge=0, description="Strength of breaking induced by longer waves")
    p1: float = Field(4.0, ge=1, le=8, description="Power of the first")
    p2: float = Field(4.0, ge=1, le=8, description="Power of the second")
    B_T: float = Field(0.035**2, gt=0, description="Saturation at which waves begin to break")
    B1: float = Field(4.1e-3, ge=0, description="Strength of swell decay")

    def attach(self, block: Block) -> Term:
        b, frequency = block, block.spectrum.frequency
        edges = band_edges(frequency)
        weights = single(
            [self.a1 * frequency, self.a2 * (frequency - edges[:-1]), self.a2 * np.diff(edges)]
        )
        constants = map(f32, (self.p1, self.p2, 2 * math.pi * self.B_T))
        return [
            partial(
                _breaking,
                b.density, b.k, b.cg, weights, *constants, *zeros(4, LANES), b.damping, b.stiffness,
            ),
            partial(
                _swell_decay,
                b.energy, b.density, b.sigma, b.k, b.cg, b.variance, f32(self.B1),
                *zeros(2, LANES), b.damping, b.stiffness,
            ),
        ]  # fmt: skip


@kernel
def _breaking(
    density: Array,
    k: Array,
    cg: Array,
    weights: Array,
    p1: float,
    p2: float,
    threshold: float,
    induced: Array,
    induced_slope: Array,
    rate: Array,
    steepening: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for p in range(LANES):
        induced[p] = induced_slope[p] = ZERO
    for f in range(k.shape[0]):
        inherent, half_band, band = weights[0, f], weights[1, f], weights[2, f]
        for p in range(LANES):
            saturation = k[f, p] ** 3 * cg[f, p] * density[f, p] / threshold
            excess = at_most(at_least(saturation - ONE, ZERO), f32(1e3))  # keeps powers finite
            first = power(excess, p1 - ONE) if excess > ZERO else ZERO
            second = power(excess, p2 - ONE) if excess > ZERO else ZERO
            rate[p] = (inherent * first + half_band * second) * excess + induced[p]
            steepening[p] = (p1 * inherent * first + p2 * half_band * second) * (excess + ONE)
            induced[p] += band * second * excess
        for p in range(LANES):
            damping[f, p] += rate[p]
            stiffness[f, p] += steepening[p]


@kernel
def _swell_decay(
    energy: Array,
    density: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    variance: Array,
    strength: float,
    highest: Array,
    level: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for p in range(LANES):
        highest[p] = level[p] = ZERO
    for f in range(k.shape[0]):  # k_p is at the peak of the action over wavenumber
        slowness = ONE / sigma[f]
        for p in range(LANES):
            action = density[f, p] * cg[f, p] * slowness
            level[p] = k[f, p] if action > highest[p] else level[p]
            highest[p] = at_least(action, highest[p])
    for p in range(LANES):
        level[p] *= f32(4 / 3) * strength * np.sqrt(variance[p])
    for f in range(k.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            highest[p] = ZERO
        for d in range(energy.shape[1]):
            for p in range(LANES):
                highest[p] = at_least(energy[f, d, p], highest[p])
        for p in range(LANES):
            saturation = highest[p] * k[f, p] ** 3 * cg[f, p] * f32(0.5 / math.pi)
            rate = level[p] * frequency * np.sqrt(saturation)
            damping[f, p] += rate
            stiffness[f, p] += f32(0.5) * rate
