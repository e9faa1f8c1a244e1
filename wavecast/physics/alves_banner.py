"""Saturation-based whitecapping, with the wavenumber and group speed of the local depth."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, ZERO, f32, power, smooth_step
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class AlvesBanner(Scheme):
    """Alves and Banner (2003), made depth-aware by Lee et al. (2006):
    S = −C_ds (B/B_r)^(p/2) (m₀ k_p²)^m (k/k̄)^n σ E, with the saturation B = k³ c_g E(σ), and
    p = (p0/2) (1 + tanh(w (√(B/B_r) − 1))) where B > B_r, else 0.
    """

    name = "alves-banner"

    C_ds: float = Field(5e-4, ge=0, description="Strength")
    B_r: float = Field(2e-3, gt=0, description="Saturation at which waves begin to break")
    p0: float = Field(4.0, ge=0, description="Power of the saturation, well above the threshold")
    m: float = Field(0.3, ge=0, description="Power of the peak steepness")
    n: float = Field(1.0, description="Power of the wavenumber")
    w: float = Field(10.0, ge=0, description="Sharpness of the onset of breaking")

    def attach(self, block: Block) -> Term:
        constants = map(f32, (self.C_ds, self.B_r, self.p0, self.m, self.n, self.w))
        return [partial(
            _whitecapping,
            block.density, block.sigma, block.k, block.cg, block.variance, block.mean_k,
            *constants, *zeros(3, LANES), block.damping, block.stiffness,
        )]  # fmt: skip


@kernel
def _whitecapping(
    density: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    variance: Array,
    mean_k: Array,
    c_ds: float,
    b_r: float,
    p0: float,
    m: float,
    n: float,
    w: float,
    highest: Array,
    peak_k: Array,
    level: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for p in range(LANES):
        highest[p], peak_k[p] = density[0, p], k[0, p]
    for f in range(1, k.shape[0]):
        for p in range(LANES):
            if density[f, p] > highest[p]:
                highest[p], peak_k[p] = density[f, p], k[f, p]
    for p in range(LANES):
        level[p] = c_ds * power(variance[p] * peak_k[p] ** 2, m)
    for f in range(k.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            saturation = k[f, p] ** 3 * cg[f, p] * density[f, p] / (f32(2 * math.pi) * b_r)
            onset = smooth_step(w * (np.sqrt(saturation) - ONE))
            half_p = f32(0.5) * p0 * onset if saturation > ONE else ZERO
            rate = level[p] * power(saturation, half_p) * power(k[f, p] / mean_k[p], n) * frequency
            damping[f, p] += rate
            stiffness[f, p] += half_p * rate
