"""The wind input that goes with van der Westhuysen's whitecapping."""

from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ZERO, at_least, f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class Yan(Scheme):
    """Yan (1987) as refitted by van der Westhuysen et al. (2007):
    S = max(0, (D x² + E x + F) cos θ + H) σ E(f, θ), with x = u*/c.
    """

    name = "yan"

    D: float = Field(4e-2, ge=0, description="Strength under strong forcing")
    E: float = Field(5.52e-3, ge=0, description="Strength under weak forcing")
    F: float = Field(5.2e-5, description="Offset that varies with direction")
    H: float = Field(-3.02e-4, le=0, description="Offset")

    def attach(self, block: Block) -> Term:
        return [partial(
            _input,
            block.energy, block.sigma, block.k, block.ustar, block.along,
            *map(f32, (self.D, self.E, self.F, self.H)), zeros(LANES),
            block.source, block.derivative,
        )]  # fmt: skip


@kernel
def _input(
    energy: Array,
    sigma: Array,
    k: Array,
    ustar: Array,
    along: Array,
    quadratic: float,
    linear: float,
    constant: float,
    offset: float,
    downwind: Array,
    source: Array,
    derivative: Array,
) -> None:
    for f in range(energy.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            x = ustar[p] * k[f, p] / frequency
            downwind[p] = (quadratic * x + linear) * x + constant
        for d in range(energy.shape[1]):
            for p in range(LANES):
                rate = frequency * at_least(downwind[p] * along[d, p] + offset, ZERO)
                source[f, d, p] += rate * energy[f, d, p]
                derivative[f, d, p] += rate
