"""The wind input of WAM cycle 3."""

from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ZERO, at_least, f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, density_ratio_field


class Snyder(Scheme):
    """Snyder et al. (1981) as scaled by Komen et al. (1984):
    S = α (ρa/ρw) max(0, β u* cos θ / c − 1) σ E.
    """

    name = "snyder"

    alpha: float = Field(0.25, ge=0, description="Strength")
    beta: float = Field(28.0, ge=0, description="Effective wind speed over u*")
    density_ratio: float = density_ratio_field()

    def attach(self, block: Block) -> Term:
        strength = f32(self.alpha * self.density_ratio)
        return [partial(
            _input,
            block.energy, block.sigma, block.k, block.ustar, block.along,
            strength, f32(self.beta), block.source, block.derivative,
        )]  # fmt: skip


@kernel
def _input(
    energy: Array,
    sigma: Array,
    k: Array,
    ustar: Array,
    along: Array,
    strength: float,
    beta: float,
    source: Array,
    derivative: Array,
) -> None:
    for f in range(energy.shape[0]):
        frequency = sigma[f]
        for d in range(energy.shape[1]):
            for p in range(LANES):
                excess = beta * ustar[p] * k[f, p] * along[d, p] - frequency
                rate = strength * at_least(excess, ZERO)
                source[f, d, p] += rate * energy[f, d, p]
                derivative[f, d, p] += rate
