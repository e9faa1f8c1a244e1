"""Depth-induced breaking, as a bore."""

import math
from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, ZERO, at_least, at_most, exp, f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term

_NO_BREAKING = f32(0.04)  # (H_rms/H_max)² below which Q_b is under 1e-10


class BattjesJanssen(Scheme):
    """Battjes and Janssen (1978): S = −α Q_b f₀₁ H_max² E / (4 m₀), with H_max = γ h and the
    breaking fraction from (1 − Q_b) / ln Q_b = −8 m₀ / H_max². Where H_rms exceeds H_max, the
    rate keeps rising with m₀, so that the excess goes quickly.
    """

    name = "battjes-janssen"

    alpha: float = Field(1.0, ge=0, description="Strength")
    gamma: float = Field(0.73, gt=0, description="Highest wave over the depth")

    def attach(self, block: Block) -> Term:
        return [partial(
            _breaking,
            block.variance, block.centroid_sigma, block.depth, f32(self.alpha), f32(self.gamma),
            *zeros(2, LANES), block.damping, block.stiffness,
        )]  # fmt: skip


@inline
def _breaking_fraction(ratio: float) -> float:
    """Q_b for ratio = (H_rms/H_max)² below 1. Newton's method climbs to it from below."""
    fraction = at_least(f32(2.0) * ratio - ONE, ZERO) ** 2
    for _ in range(4):
        image = exp((fraction - ONE) / ratio)
        fraction += ratio * (image - fraction) / at_least(ratio - image, f32(1e-3))
    return at_most(fraction, ratio)


@kernel
def _breaking(
    variance: Array,
    centroid_sigma: Array,
    depth: Array,
    alpha: float,
    gamma: float,
    rate: Array,
    steepening: Array,
    damping: Array,
    stiffness: Array,
) -> None:
    for p in range(LANES):
        ratio = f32(8.0) * variance[p] / (gamma * depth[p]) ** 2
        bore_rate = alpha * centroid_sigma[p] / f32(math.pi)
        if ratio < _NO_BREAKING:
            rate[p] = steepening[p] = ZERO
        elif ratio < f32(0.999):
            fraction = _breaking_fraction(ratio)
            rate[p] = bore_rate * fraction / ratio
            slope = (ONE - fraction) / at_least(ratio - fraction, f32(1e-3))  # dln Q_b / dln m₀
            steepening[p] = rate[p] * at_least(slope - ONE, ZERO)
        else:
            rate[p] = steepening[p] = bore_rate * ratio
    for f in range(damping.shape[0]):
        for p in range(LANES):
            damping[f, p] += rate[p]
            stiffness[f, p] += steepening[p]
