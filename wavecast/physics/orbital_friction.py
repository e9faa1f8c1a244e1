"""Bottom friction that grows with the orbital velocity at the bed."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, ZERO, at_least, exp, f32, log
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_widths
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term

_LOG_TEN = f32(math.log(10.0))
_SHORTEST_EXCURSION = f32(1.57)  # over the roughness; below it the friction factor is constant
_ROUGHEST = f32(0.3)  # that constant


class Collins(Scheme):
    """Collins (1972): S = −C_f U_rms σ² E / (g sinh² kh), where U_rms is the orbital velocity at
    the bed.
    """

    name = "collins"

    C_f: float = Field(0.015, ge=0, description="Drag coefficient of the bed")

    def attach(self, block: Block) -> Term:
        return _attach(block, np.full(LANES, self.C_f, np.float32), zeros(LANES), [])


class Madsen(Scheme):
    """Madsen et al. (1988): as `collins`, with C_f = f_w / √2. With x = 1 / (4 √f_w), the friction
    factor solves x + log₁₀ x = m_f + log₁₀(a_b/K_N), where a_b is the orbital excursion at the
    bed. It is 0.3 where a_b < 1.57 K_N.
    """

    name = "madsen"

    K_N: float = Field(0.05, gt=0, description="Roughness length of the bed [m]")
    m_f: float = Field(-0.08, ge=-1, le=1, description="Offset in the law for f_w")

    def attach(self, block: Block) -> Term:
        drag, excursion = zeros(2, LANES)
        law = partial(_madsen_drag, excursion, f32(self.K_N), f32(self.m_f), drag)
        return _attach(block, drag, excursion, [law])


def _attach(block: Block, drag: Array, excursion: Array, drag_law: Term) -> Term:
    b = block
    widths = single(band_widths(b.spectrum.frequency))
    reach, velocity = zeros(*b.k.shape), zeros(LANES)
    return [
        partial(_bed_motion, b.density, b.sigma, b.k, b.depth, widths, reach, velocity, excursion),
        *drag_law,
        partial(_friction, reach, velocity, drag, b.damping, b.stiffness),
    ]


@kernel
def _bed_motion(
    density: Array,
    sigma: Array,
    k: Array,
    depth: Array,
    widths: Array,
    reach: Array,
    velocity: Array,
    excursion: Array,
) -> None:
    """reach = (σ / sinh kh)², the r.m.s. velocity, and the excursion's amplitude."""
    for p in range(LANES):
        velocity[p] = excursion[p] = ZERO
    for f in range(k.shape[0]):
        squared, width = sigma[f] ** 2, widths[f]
        for p in range(LANES):
            decay = exp(f32(-2.0) * k[f, p] * depth[p])
            reach[f, p] = f32(4.0) * squared * decay / (ONE - decay) ** 2
        for p in range(LANES):
            velocity[p] += width * reach[f, p] * density[f, p]
            excursion[p] += width / squared * reach[f, p] * density[f, p]
    for p in range(LANES):
        velocity[p], excursion[p] = np.sqrt(velocity[p]), np.sqrt(f32(2.0) * excursion[p])


@kernel
def _madsen_drag(excursion: Array, roughness: float, offset: float, drag: Array) -> None:
    for p in range(LANES):
        ratio = excursion[p] / roughness
        target = offset + log(at_least(ratio, _SHORTEST_EXCURSION)) / _LOG_TEN
        y = log(at_least(target, ONE))  # ln x, which Newton's method approaches from above
        for _ in range(4):
            x = exp(y)
            y -= (x + y / _LOG_TEN - target) / (x + ONE / _LOG_TEN)
        factor = _ROUGHEST if ratio < _SHORTEST_EXCURSION else exp(f32(-2.0) * y) / f32(16.0)
        drag[p] = factor * f32(math.sqrt(0.5))


@kernel
def _friction(reach: Array, velocity: Array, drag: Array, damping: Array, stiffness: Array) -> None:
    for f in range(reach.shape[0]):
        for p in range(LANES):
            rate = drag[p] * velocity[p] * reach[f, p] * f32(1 / GRAVITY)
            damping[f, p] += rate
            stiffness[f, p] += f32(0.5) * rate
