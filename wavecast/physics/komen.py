"""Whitecapping by mean steepness, as in WAM cycles 3 and 4."""

from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, f32, power
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class Komen(Scheme):
    """Komen et al. (1984): S = −C_ds (s/s_PM)^m σ̄ ((1 − δ) k/k̄ + δ (k/k̄)²) E,
    with the mean steepness s = k̄ √m₀.
    """

    name = "komen"

    C_ds: float = Field(2.36e-5, ge=0, description="Strength")
    m: float = Field(4.0, ge=0, description="Power of the steepness")
    s_PM: float = Field(5.49e-2, gt=0, description="Steepness of a Pierson–Moskowitz sea")
    delta: float = Field(0.0, ge=0, le=1, description="Share that is quadratic in k")

    def attach(self, block: Block) -> Term:
        return _attach(block, self.C_ds, self.m, self.s_PM, self.delta)


class WamCycle4(Scheme):
    """Komen's form as retuned for WAM cycle 4: S = −C_ds s^m σ̄ ((1 − δ) k/k̄ + δ (k/k̄)²) E."""

    name = "wam4"

    C_ds: float = Field(4.5, ge=0, description="Strength")
    m: float = Field(4.0, ge=0, description="Power of the steepness")
    delta: float = Field(0.5, ge=0, le=1, description="Share that is quadratic in k")

    def attach(self, block: Block) -> Term:
        return _attach(block, self.C_ds, self.m, 1.0, self.delta)


def _attach(block: Block, *constants: float) -> Term:
    return [partial(
        _whitecapping,
        block.k, block.variance, block.mean_sigma, block.mean_k,
        *map(f32, constants), zeros(LANES), block.damping,
    )]  # fmt: skip


@kernel
def _whitecapping(
    k: Array,
    variance: Array,
    mean_sigma: Array,
    mean_k: Array,
    c_ds: float,
    m: float,
    reference: float,
    delta: float,
    level: Array,
    damping: Array,
) -> None:
    for p in range(LANES):
        steepness_squared = variance[p] * (mean_k[p] / reference) ** 2
        level[p] = c_ds * mean_sigma[p] * power(steepness_squared, f32(0.5) * m)
    for f in range(k.shape[0]):
        for p in range(LANES):
            ratio = k[f, p] / mean_k[p]
            damping[f, p] += level[p] * ratio * (ONE - delta + delta * ratio)
