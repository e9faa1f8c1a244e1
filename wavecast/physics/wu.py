"""The drag law of Wu (1982)."""

from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class Wu(Scheme):
    """Wu (1982): u*² = (a + b U₁₀) U₁₀²."""

    name = "wu"

    a: float = Field(0.8e-3, ge=0, description="Drag coefficient in a calm")
    b: float = Field(0.065e-3, ge=0, description="Its rise with wind speed [s/m]")

    def attach(self, block: Block) -> Term:
        return [partial(_drag, block.wind_speed, f32(self.a), f32(self.b), block.ustar)]


@kernel
def _drag(speed: Array, a: float, b: float, ustar: Array) -> None:
    for p in range(LANES):
        ustar[p] = speed[p] * np.sqrt(a + b * speed[p])
