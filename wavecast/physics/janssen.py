"""Janssen's quasi-linear wind input, as in WAM cycle 4."""

import math
from functools import partial

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.simd import (
    WIDTH,
    add_to,
    any_nonzero,
    exp_of_negative,
    get,
    if_above,
    larger,
    smaller,
)
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, exp, f32, log
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Term
from wavecast.physics.wave_stress import OLDEST_SHORT_WAVE, QuasiLinear, WaveStress, miles_growth


class Janssen(QuasiLinear):
    """Janssen (1991): S = (ρa/ρw) (β_max/κ²) e^Z Z⁴ x² σ E where Z < 0, with
    x = (u*/c + z_α) cos θ and Z = ln(k z0) + κ/x. The wind profile is logarithmic, with
    z0 = α u*² / (g √(1 − τ_w/τ)), and τ_w is the stress that this input puts on the waves,
    those of an f⁻⁵ tail included.
    """

    name = "janssen"

    def growth(self, block: Block, stress: WaveStress) -> Term:
        b, s, work = block, stress, zeros(3, LANES)
        kappa, shift = f32(self.kappa), f32(self.z_alpha)
        return [
            partial(
                _input,
                b.energy, b.sigma, b.k, b.along, b.across, b.ustar, s.log_z0,
                s.strength, kappa, shift, s.momentum, work, s.resolved, b.source, b.derivative,
            ),
            partial(
                _tail_share,
                b.energy, b.along, b.ustar, s.log_z0, b.sigma[-1],
                s.tail_level, kappa, shift, s.nodes, work, s.tail,
            ),
        ]  # fmt: skip


@kernel
def _input(
    energy: Array,
    sigma: Array,
    k: Array,
    along: Array,
    across: Array,
    ustar: Array,
    log_z0: Array,
    strength: float,
    kappa: float,
    shift: float,
    momentum: Array,
    work: Array,
    stress: Array,
    source: Array,
    derivative: Array,
) -> None:
    """Add the input, and sum its stress [m²/s²]: along the wind, across it, and ∂/∂ln z0."""
    inverse_age, log_kz0, least_cosine = work[0], work[1], work[2]
    for p in range(LANES):
        stress[0, p] = stress[1, p] = stress[2, p] = ZERO
    for f in range(energy.shape[0]):
        level, slowness, weight = strength * sigma[f], ONE / sigma[f], momentum[f]
        for p in range(LANES):
            inverse_age[p] = ustar[p] * k[f, p] * slowness + shift
            log_kz0[p] = log(k[f, p]) + log_z0[p]
            least_cosine[p] = kappa / at_least(-log_kz0[p] * inverse_age[p], TINY)
        for p in range(0, LANES, WIDTH):
            age, rough, least = get(work, (0, p)), get(work, (1, p)), get(work, (2, p))
            downwind = sideways = trend = ZERO * age
            for d in range(energy.shape[1]):
                cosine = get(along, (d, p))
                if not any_nonzero(if_above(cosine, least, ONE, ZERO)):
                    continue
                x = age * larger(cosine, f32(1e-3))
                z = smaller(rough + kappa / x, ZERO)
                cubic = (
                    if_above(cosine, least, level * x * x, ZERO) * exp_of_negative(z) * z * z * z
                )
                rate, e = cubic * z, get(energy, (f, d, p))
                add_to(source, (f, d, p), rate * e)
                add_to(derivative, (f, d, p), rate)
                downwind += cosine * (rate * e)
                sideways += get(across, (d, p)) * (rate * e)
                trend += cosine * e * cubic * (z + f32(4.0))
            held = weight * get(k, (f, p))
            add_to(stress, (0, p), held * downwind)
            add_to(stress, (1, p), held * sideways)
            add_to(stress, (2, p), held * trend)


@kernel
def _tail_share(
    energy: Array,
    along: Array,
    ustar: Array,
    log_z0: Array,
    top_sigma: float,
    level: float,
    kappa: float,
    shift: float,
    nodes: Array,
    work: Array,
    share: Array,
) -> None:
    """τ_w/τ beyond the last bin, and its ∂/∂ln z0: Gauss–Legendre in ln(k z0), up to k z0 = 1."""
    start, speed_ratio, downwind = work[0], work[1], work[2]
    for p in range(LANES):
        friction = at_least(ustar[p], f32(1e-5))
        sigma = at_least(OLDEST_SHORT_WAVE * f32(GRAVITY) / friction, top_sigma)
        start[p] = at_most(log(sigma * sigma / f32(GRAVITY)) + log_z0[p], ZERO)
        speed_ratio[p] = friction * exp(f32(-0.5) * log_z0[p]) / f32(math.sqrt(GRAVITY))
    for p in range(LANES):
        downwind[p] = share[0, p] = share[1, p] = ZERO
    last = energy.shape[0] - 1
    for d in range(energy.shape[1]):
        for p in range(LANES):
            downwind[p] += level * energy[last, d, p] * at_least(along[d, p], ZERO) ** 3
    for node in range(nodes.shape[1]):
        position, weight = f32(0.5) * (ONE + nodes[0, node]), f32(-0.25) * nodes[1, node]
        for p in range(LANES):
            log_kz0 = position * start[p]
            inverse_age = speed_ratio[p] * exp(f32(0.5) * log_kz0) + shift
            miles, miles_trend = miles_growth(log_kz0 + kappa / inverse_age)
            share[0, p] += weight * start[p] * downwind[p] * miles
            share[1, p] += weight * start[p] * downwind[p] * miles_trend
