"""Linear growth, which starts a calm sea."""

import math
from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ZERO, at_least, at_most, exp, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, density_ratio_field
from wavecast.physics.tail import pierson_moskowitz_sigma


class Cavaleri(Scheme):
    """Cavaleri and Malanotte-Rizzoli (1981) with the filter of Tolman (1992):
    S = C (ρa/ρw)² max(0, u* cos θ)⁴ exp(−(f/f₀)⁻⁴) 2π c / (g² c_g),
    where f₀ = max(alpha_PM f_PM, alpha_hf f_cutoff).
    """

    name = "cavaleri"

    C: float = Field(80.0, ge=0, description="Strength")
    alpha_PM: float = Field(1.0, ge=0, description="Filter over the Pierson–Moskowitz frequency")
    alpha_hf: float = Field(0.5, ge=0, description="Filter over the cut-off frequency")
    density_ratio: float = density_ratio_field()

    def attach(self, block: Block) -> Term:
        strength = f32(2 * math.pi * self.C * (self.density_ratio / GRAVITY) ** 2)
        return [partial(
            _growth,
            block.sigma, block.k, block.cg, block.ustar, block.cutoff, block.along,
            strength, f32(self.alpha_PM), f32(self.alpha_hf), zeros(LANES), block.source,
        )]  # fmt: skip


class SwanCavaleri(Scheme):
    """The same growth as SWAN has it: S = A max(0, u* cos θ)⁴ exp(−(f/f_PM)⁻⁴) / g², above
    0.7 f_PM.
    """

    name = "swan"

    A: float = Field(1.5e-3, ge=0, description="Strength")

    def attach(self, block: Block) -> Term:
        return [partial(
            _swan_growth,
            block.sigma, block.ustar, block.along, f32(self.A / GRAVITY**2), zeros(LANES),
            block.source,
        )]  # fmt: skip


@kernel
def _swan_growth(
    sigma: Array, ustar: Array, along: Array, strength: float, downwind: Array, source: Array
) -> None:
    for f in range(source.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            ratio = pierson_moskowitz_sigma(ustar[p]) / frequency
            level = strength * ustar[p] ** 4 * exp(-(ratio**4))
            downwind[p] = ZERO if ratio > f32(1 / 0.7) else level
        for d in range(source.shape[1]):
            for p in range(LANES):
                source[f, d, p] += downwind[p] * at_least(along[d, p], ZERO) ** 4


@kernel
def _growth(
    sigma: Array,
    k: Array,
    cg: Array,
    ustar: Array,
    cutoff: Array,
    along: Array,
    strength: float,
    alpha_pm: float,
    alpha_hf: float,
    downwind: Array,
    source: Array,
) -> None:
    top = sigma[-1]
    for f in range(source.shape[0]):
        frequency = sigma[f]
        growing = False
        for p in range(LANES):
            threshold = at_least(
                alpha_pm * pierson_moskowitz_sigma(ustar[p]), alpha_hf * at_most(cutoff[p], top)
            )
            ratio = threshold / frequency
            level = strength * ustar[p] ** 4 * frequency / (k[f, p] * cg[f, p])
            # An octave below the threshold the filter is 1e-7.
            downwind[p] = ZERO if ratio > f32(2.0) else level * exp(-(ratio**4))
            growing |= downwind[p] != ZERO
        if growing:
            for d in range(source.shape[1]):
                for p in range(LANES):
                    source[f, d, p] += downwind[p] * at_least(along[d, p], ZERO) ** 4
