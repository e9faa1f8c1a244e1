"""The wind input of Ardhuin et al. (2010): Janssen's, with sheltering and swell damping."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import (
    ONE,
    TINY,
    ZERO,
    at_least,
    at_most,
    exp,
    f32,
    log,
)
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_widths
from wavecast.physics.air_friction import AIR_VISCOSITY, boundary_layer
from wavecast.physics.block import Block
from wavecast.physics.scheme import Term
from wavecast.physics.wave_stress import OLDEST_SHORT_WAVE, QuasiLinear, WaveStress, miles_growth


class St4Input(QuasiLinear):
    """Ardhuin et al. (2010), with the constants known as T471. The growth is as in `janssen`, but
    each frequency feels the stress less s_u times what longer waves have taken; in the tail they
    shelter in full. The air also damps all waves, at the rate (ρa/ρw) times
    (1 − r) 2 s5 k √(2νσ) + r 16 s1 σ² (f_w u_orb + (s3 + s2 cos θ) u*) / g. Here f_w is Grant and
    Madsen's friction factor for the roughness z_r z0, r = (1 + tanh((Re − Re_c)/s7)) / 2, and
    Re = 2 u_orb Hs (Hs / 4 m)^(1 − s6) / ν.
    """

    name = "st4"

    beta_max: float = Field(1.43, ge=0, description="Strength")
    z_alpha: float = Field(0.006, ge=0, description="Shift of the inverse wave age")
    alpha: float = Field(0.0095, gt=0, description="Charnock number without waves")
    s_u: float = Field(0.3, ge=0, le=1, description="Sheltering of short waves by longer ones")
    s1: float = Field(0.66, ge=0, description="Strength of turbulent swell damping")
    s2: float = Field(-0.018, description="Its change with the angle to the wind")
    s3: float = Field(0.022, ge=0, description="Its rise with the wind")
    Re_c: float = Field(1.5e5, ge=0, description="Reynolds number at which the air turns turbulent")
    s5: float = Field(1.2, ge=0, description="Strength of viscous swell damping")
    s6: float = Field(0.0, ge=0, le=1, description="1 makes the threshold independent of Hs")
    s7: float = Field(3.6e5, gt=0, description="Width of the change to turbulence")
    z_r: float = Field(0.04, ge=0, description="Roughness for the orbital motion, over z0")

    def growth(self, block: Block, stress: WaveStress) -> Term:
        b, s = block, stress
        widths = single(band_widths(b.spectrum.frequency))
        layer = map(f32, (self.z_r, self.Re_c, self.s6, self.s7))
        viscous = self.density_ratio * 2 * self.s5 * np.sqrt(2 * AIR_VISCOSITY * b.sigma)
        rough = self.density_ratio * 16 * self.s1 * b.sigma**2 / GRAVITY
        kappa, shift, shelter = f32(self.kappa), f32(self.z_alpha), f32(self.s_u)
        turbulent, stirring = zeros(2, LANES)
        work = zeros(_ROWS * LANES)
        return [
            partial(
                boundary_layer,
                b.density, b.sigma, widths, b.ustar, s.log_z0, *layer, turbulent, stirring,
            ),
            partial(
                _input,
                b.energy, b.sigma, b.k, b.along, b.across, b.ustar, s.log_z0, turbulent, stirring,
                s.strength, kappa, shift, shelter, single(viscous), single(rough), f32(self.s2),
                f32(self.s3), s.momentum, work, s.resolved, b.source, b.derivative,
            ),
            partial(
                _tail_share,
                b.energy, b.along, b.across, b.ustar, s.log_z0, b.sigma[-1], s.tail_level,
                kappa, shift, shelter, s.nodes, work, s.resolved, s.tail,
            ),
        ]  # fmt: skip


# Scratch rows lie at fixed places in one array, so that the compiler knows they do not overlap.
_ROWS = 12
_X, _Y, _TREND, _COS, _SIN, _AGE, _KZ0, _LEAST, _LOSS, _TILT, _RATE, _RISE = (
    row * LANES for row in range(_ROWS)
)


@inline
def _sheltered(ustar: float, shelter: float, x: float, y: float) -> tuple[float, float, float]:
    """The friction velocity that is left, and the cosine and sine of its angle to the wind."""
    x, y = ustar * ustar - shelter * x + f32(1e-12), -shelter * y
    left = np.sqrt(x * x + y * y) + TINY
    return at_most(np.sqrt(left), at_least(ustar, f32(0.3))), x / left, y / left


@kernel
def _input(
    energy: Array,
    sigma: Array,
    k: Array,
    along: Array,
    across: Array,
    ustar: Array,
    log_z0: Array,
    turbulent: Array,
    stirring: Array,
    strength: float,
    kappa: float,
    shift: float,
    shelter: float,
    viscous: Array,
    rough: Array,
    s2: float,
    s3: float,
    momentum: Array,
    w: Array,
    stress: Array,
    source: Array,
    derivative: Array,
) -> None:
    for p in range(LANES):
        w[_X + p] = w[_Y + p] = w[_TREND + p] = ZERO
    for f in range(energy.shape[0]):
        level, slowness, weight = strength * sigma[f], ONE / sigma[f], momentum[f]
        laminar, stirred = viscous[f], rough[f]
        for p in range(LANES):
            friction, w[_COS + p], w[_SIN + p] = _sheltered(ustar[p], shelter, w[_X + p], w[_Y + p])
            w[_AGE + p] = friction * k[f, p] * slowness + shift
            w[_KZ0 + p] = log(k[f, p]) + log_z0[p]
            w[_LEAST + p] = kappa / at_least(-w[_KZ0 + p] * w[_AGE + p], TINY)
            r = turbulent[p]
            w[_LOSS + p] = (ONE - r) * laminar * k[f, p] + r * stirred * (
                stirring[p] + s3 * friction
            )
            w[_TILT + p] = r * stirred * s2 * friction
        for d in range(energy.shape[1]):
            growing = False
            for p in range(LANES):
                cosine = along[d, p] * w[_COS + p] + across[d, p] * w[_SIN + p]
                w[_RISE + p], w[_RATE + p] = cosine, -w[_LOSS + p] - w[_TILT + p] * cosine
                growing |= cosine > w[_LEAST + p]
            if growing:
                for p in range(LANES):
                    x = w[_AGE + p] * at_least(w[_RISE + p], f32(1e-3))
                    miles, miles_trend = miles_growth(w[_KZ0 + p] + kappa / x)
                    grows = w[_RISE + p] > w[_LEAST + p]
                    scale = level * x * x if grows else ZERO
                    rate = w[_RATE + p] + scale * miles
                    held = weight * k[f, p] * energy[f, d, p] if grows & (rate > ZERO) else ZERO
                    w[_RATE + p] = rate
                    w[_X + p] += held * along[d, p] * rate
                    w[_Y + p] += held * across[d, p] * rate
                    w[_TREND + p] += held * along[d, p] * scale * miles_trend
            for p in range(LANES):
                source[f, d, p] += w[_RATE + p] * energy[f, d, p]
                derivative[f, d, p] += w[_RATE + p]
    for row in range(3):
        for p in range(LANES):
            stress[row, p] = w[np.uint64(row * LANES + p)]


@kernel
def _tail_share(
    energy: Array,
    along: Array,
    across: Array,
    ustar: Array,
    log_z0: Array,
    top_sigma: float,
    level: float,
    kappa: float,
    shift: float,
    shelter: float,
    nodes: Array,
    w: Array,
    stress: Array,
    share: Array,
) -> None:
    """March in ln(k z0) up to k z0 = 1, as the tail uses up the stress that is left to it."""
    for p in range(LANES):
        friction, w[_COS + p], w[_SIN + p] = _sheltered(ustar[p], shelter, w[_X + p], w[_Y + p])
        friction = at_least(friction, f32(1e-5))
        sigma = at_least(OLDEST_SHORT_WAVE * f32(GRAVITY) / friction, top_sigma)
        w[_KZ0 + p] = at_most(log(sigma * sigma / f32(GRAVITY)) + log_z0[p], ZERO)
        w[_AGE + p] = friction * exp(f32(-0.5) * log_z0[p]) / f32(math.sqrt(GRAVITY))
        w[_LEAST + p] = friction * friction
        w[_TILT + p] = w[_LOSS + p] = w[_RISE + p] = ZERO  # level, −ln(stress left), its trend
    last = energy.shape[0] - 1
    for d in range(energy.shape[1]):
        for p in range(LANES):
            cosine = along[d, p] * w[_COS + p] + across[d, p] * w[_SIN + p]
            w[_TILT + p] += level * energy[last, d, p] * at_least(cosine, ZERO) ** 3
    for node in range(nodes.shape[1]):
        position, weight = f32(0.5) * (ONE - nodes[0, node]), f32(-0.25) * nodes[1, node]
        for p in range(LANES):
            log_kz0, span = position * w[_KZ0 + p], weight * w[_KZ0 + p] * w[_TILT + p]
            inverse_age = w[_AGE + p] * exp(f32(0.5) * (log_kz0 - w[_LOSS + p]))
            miles, _ = miles_growth(log_kz0 + kappa / (inverse_age + shift))
            inverse_age *= exp(f32(-0.25) * span * miles)  # half way through this node's share
            miles, miles_trend = miles_growth(log_kz0 + kappa / (inverse_age + shift))
            w[_LOSS + p] += span * miles
            w[_RISE + p] += span * miles_trend
    for p in range(LANES):
        total, left = at_least(ustar[p] * ustar[p], f32(1e-8)), exp(-w[_LOSS + p])
        taken = w[_LEAST + p] * (ONE - left)
        share[0, p] = taken * w[_COS + p] / total
        share[1, p] = w[_LEAST + p] * left * w[_RISE + p] / total
        stress[1, p] += taken * w[_SIN + p]
