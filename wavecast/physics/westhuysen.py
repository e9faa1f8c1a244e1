"""Whitecapping by saturation where waves break, and by mean steepness where they do not."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, ZERO, at_least, f32, power, smooth_step
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term

_SHARPNESS = f32(10.0)  # of the onset of breaking


class Westhuysen(Scheme):
    """Van der Westhuysen et al. (2007), with the background of van der Westhuysen (2007):
    S = −(w C_ds (B/B_r)^(p/2) (tanh kh)^((2 − p)/4) √(gk) + (1 − w) K) E. The saturation is
    B = k³ c_g E(σ), p = 3 + tanh(25.76 (u*/c − 0.1)) and w = (1 + tanh(10 (√(B/B_r) − 1))) / 2.
    K = C_background (s/s_PM)⁴ σ̄ k/k̄ is Komen's rate.
    """

    name = "westhuysen"

    C_ds: float = Field(5e-5, ge=0, description="Strength of breaking")
    B_r: float = Field(1.75e-3, gt=0, description="Saturation at which waves begin to break")
    C_background: float = Field(3e-5, ge=0, description="Strength below that")
    s_PM: float = Field(5.495e-2, gt=0, description="Steepness of a Pierson–Moskowitz sea")

    def attach(self, block: Block) -> Term:
        b = block
        constants = self.C_ds, 2 * math.pi * self.B_r, self.C_background / self.s_PM**4
        return [partial(
            _whitecapping,
            b.density, b.sigma, b.k, b.cg, b.ustar, b.variance, b.mean_sigma, b.mean_k,
            *map(f32, constants), *zeros(3, LANES), b.damping, b.stiffness,
        )]  # fmt: skip


@kernel
def _whitecapping(
    density: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    ustar: Array,
    variance: Array,
    mean_sigma: Array,
    mean_k: Array,
    c_ds: float,
    threshold: float,
    c_background: float,
    level: Array,
    rate: Array,
    steepening: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for p in range(LANES):
        level[p] = c_background * variance[p] ** 2 * mean_k[p] ** 3 * mean_sigma[p]
    for f in range(k.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            saturation = k[f, p] ** 3 * cg[f, p] * density[f, p] / threshold
            half_p = ONE + smooth_step(f32(25.76) * (ustar[p] * k[f, p] / frequency - f32(0.1)))
            # With √tanh kh = σ/√(gk), the powers of the depth and of the saturation are one.
            root_tanh = frequency / np.sqrt(f32(GRAVITY) * k[f, p])
            breaking = c_ds * frequency * power(saturation / root_tanh, half_p)
            background = level[p] * k[f, p]
            root = np.sqrt(saturation)
            w = smooth_step(_SHARPNESS * (root - ONE))
            rate[p] = w * breaking + (ONE - w) * background
            onset = _SHARPNESS * w * (ONE - w) * root * (breaking - background)
            steepening[p] = w * half_p * breaking + at_least(onset, ZERO)
        for p in range(LANES):
            damping[f, p] += rate[p]
            stiffness[f, p] += steepening[p]
