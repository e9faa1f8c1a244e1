"""Bottom friction with a constant coefficient."""

from functools import partial

from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, exp, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class JonswapFriction(Scheme):
    """Hasselmann et al. (1973): S = −C (σ / (g sinh kh))² E."""

    name = "jonswap"

    coefficient: float = Field(
        0.067, ge=0, description="C [m²/s³]: 0.067 for wind sea, 0.038 for swell"
    )

    def attach(self, block: Block) -> Term:
        strength = f32(self.coefficient / GRAVITY**2)
        return [partial(_friction, block.sigma, block.k, block.depth, strength, block.damping)]


@kernel
def _friction(sigma: Array, k: Array, depth: Array, strength: float, damping: Array) -> None:
    for f in range(k.shape[0]):
        level = f32(4.0) * strength * sigma[f] ** 2
        for p in range(LANES):
            decay = exp(f32(-2.0) * k[f, p] * depth[p])  # 1/sinh² x = 4 e^−2x / (1 − e^−2x)²
            damping[f, p] += level * decay / (ONE - decay) ** 2
