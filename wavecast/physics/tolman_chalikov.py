"""The whitecapping and the tail of Tolman and Chalikov (1996)."""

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
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_edges
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term
from wavecast.physics.tail import Tail

_TURBULENT_UP_TO, _EMPIRICAL_FROM, _MIXING_FROM = f32(1.75), f32(2.5), f32(2.0)  # over f_pi


def _input_peak(block: Block) -> Array:
    return block.memory.get("input_peak", block.mean_sigma)


class InputPeakTail(Tail):
    """Above factor × f_pi, each direction falls as f^−power from the last bin below. f_pi is the
    peak of the `chalikov` input, or with another input the mean frequency. Tolman and Chalikov
    blend the tail in at every step from 2.5 to 3 f_pi, which for short steps comes to this.
    """

    name = "input-peak"

    power: float = Field(5.0, ge=3, le=8, description="Steepness of the tail")
    factor: float = Field(2.5, gt=1, description="Cut-off over f_pi")

    def attach(self, block: Block) -> Term:
        return [partial(_cutoff, _input_peak(block), f32(self.factor), block.cutoff)]


class TolmanChalikov(Scheme):
    """Tolman and Chalikov (1996). Below 1.75 f_pi, S = −2 u* h k² φ E, where h is the Hs of the
    waves above 2 f_pi, and φ = b0 + b1 x + b2 x^−b3 with x = f_pi u*/g; b2 and b3 bring φ to
    phi_min in old seas. Above 2.5 f_pi, S = −a0 (u*/g)² f³ (2 k³ c_g E(σ) / α_r)^B E, with
    B = a1 (f u*/g)^−a2. Between, the two are blended. f_pi is as in the `input-peak` tail.
    """

    name = "tolman-chalikov"

    a0: float = Field(4.8, ge=0, description="Strength at high frequencies")
    a1: float = Field(1.7e-4, ge=0, description="Scale of the power B")
    a2: float = Field(2.0, ge=0, description="Fall of B with frequency")
    alpha_r: float = Field(2e-3, gt=0, description="Reference level of the tail")
    b0: float = Field(3e-4, description="Offset of φ")
    b1: float = Field(0.47, gt=0, description="Rise of φ with x")
    phi_min: float = Field(3e-3, gt=0, description="φ in a fully grown sea")
    x_min: float = Field(9e-3, gt=0, description="x in a fully grown sea")

    def _old_seas(self) -> tuple[float, float, float]:
        """The least x, b2 over its power b3, and b3, as in WAVEWATCH III."""
        crossing = (self.phi_min - self.b0) / self.b1
        least = max(crossing - 0.0025, self.x_min)
        gap = self.phi_min - self.b0 - self.b1 * least
        return least, gap, min(10.0, self.b1 * least / gap) if gap > 0 else 4.0

    def attach(self, block: Block) -> Term:
        b, peak, mixing = block, _input_peak(block), zeros(LANES)
        # This term is too weak to take back the energy that limited quadruplets create.
        block.avoid_limiter = True
        edges = single(2 * math.pi * band_edges(b.spectrum.frequency))
        growth = map(f32, (self.b0, self.b1, *self._old_seas()))
        constants = map(f32, (self.a0, self.a1, self.a2, math.pi * self.alpha_r))
        return [
            partial(_mixing, b.density, edges, b.ustar, peak, *growth, mixing),
            partial(
                _whitecapping,
                b.density, b.sigma, b.k, b.cg, b.ustar, peak, mixing, *constants,
                *zeros(2, LANES), b.damping, b.stiffness,
            ),
        ]  # fmt: skip


@kernel
def _cutoff(peak: Array, factor: float, cutoff: Array) -> None:
    for p in range(LANES):
        cutoff[p] = factor * peak[p]


@kernel
def _mixing(
    density: Array,
    edges: Array,
    ustar: Array,
    peak: Array,
    b0: float,
    b1: float,
    least: float,
    gap: float,
    b3: float,
    mixing: Array,
) -> None:
    """2 u* h φ [m²/s]."""
    last, top = density.shape[0] - 1, edges[-1]
    for p in range(LANES):
        mixing[p] = (
            f32(0.25) * top * density[last, p] * at_most(top / (_MIXING_FROM * peak[p]), ONE) ** 4
        )
    for f in range(density.shape[0]):
        low, high = edges[f], edges[f + 1]
        for p in range(LANES):
            width = high - at_least(_MIXING_FROM * peak[p], low)
            mixing[p] += at_least(width, ZERO) * density[f, p]
    for p in range(LANES):
        x = at_least(peak[p] * ustar[p] * f32(0.5 / math.pi / GRAVITY), least)
        phi = b0 + b1 * x + gap * power(least / x, b3)
        mixing[p] = f32(8.0) * ustar[p] * np.sqrt(mixing[p] * f32(0.5 / math.pi)) * phi


@kernel
def _whitecapping(
    density: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    ustar: Array,
    peak: Array,
    mixing: Array,
    a0: float,
    a1: float,
    a2: float,
    reference: float,
    empirical: Array,
    steepening: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for f in range(k.shape[0]):
        radians, frequency = sigma[f], sigma[f] * f32(0.5 / math.pi)
        for p in range(LANES):
            x = frequency * ustar[p] * f32(1 / GRAVITY)
            exponent = at_most(a1 * power(x, -a2), f32(25.0))
            level = power(k[f, p] ** 3 * cg[f, p] * density[f, p] / reference, exponent)
            empirical[p] = a0 * x * x * frequency * at_most(level, f32(1e15))
            steepening[p] = exponent * empirical[p]
        for p in range(LANES):
            ramp = (radians / peak[p] - _TURBULENT_UP_TO) / (_EMPIRICAL_FROM - _TURBULENT_UP_TO)
            ramp = at_most(at_least(ramp, ZERO), ONE)
            damping[f, p] += (ONE - ramp) * mixing[p] * k[f, p] ** 2 + ramp * empirical[p]
            stiffness[f, p] += ramp * steepening[p]
