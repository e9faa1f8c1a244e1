"""Janssen's quasi-linear wind input, with the stress that the waves take fed back into u*.

The unknown at each point is the Charnock number g z0 / u*² = α / √(1 − τ_w/τ). It is carried from
step to step, and each evaluation improves it by a step of Newton's method.
"""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, exp, f32, log
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_widths
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, density_ratio_field

_LOG_WIND_HEIGHT = f32(math.log(10.0))
_LOG_ROUGHEST = f32(math.log(0.5))  # z0 [m]; keeps the wind profile solvable in any wind
_LARGEST_EXCESS = f32(math.log(30.0))  # of the Charnock number over α: τ_w/τ = 0.999
_LIGHTEST_WIND = f32(1e-3)  # [m/s]; keeps the logarithms finite
_OLDEST_SHORT_WAVE = f32(0.05)  # u*/c where the stress of the tail begins
_NODES = 12  # of the integral over the tail


class Janssen(Scheme):
    """Janssen (1991): S = (ρa/ρw) (β_max/κ²) e^Z Z⁴ x² σ E where Z < 0, with
    x = (u*/c + z_α) cos θ and Z = ln(k z0) + κ/x. The wind profile is logarithmic, with
    z0 = α u*² / (g √(1 − τ_w/τ)), and τ_w is the stress that this input puts on the waves,
    those of an f⁻⁵ tail included.
    """

    name = "janssen"
    memory = {"roughness_excess": 0.0}  # noqa: RUF012  ln(Charnock number / α)
    sets_stress = True

    beta_max: float = Field(1.2, ge=0, description="Strength")
    z_alpha: float = Field(0.011, ge=0, description="Shift of the inverse wave age")
    alpha: float = Field(0.01, gt=0, description="Charnock number without waves")
    kappa: float = Field(0.40, gt=0, description="Von Kármán's constant")
    tau_w_max: float = Field(
        2.24,
        gt=0,
        description="Cap on τ_w [m²/s²], as in WAVEWATCH III. It acts from about 25 m/s, where "
        "young seas would otherwise give drag far above any measured",
    )
    density_ratio: float = density_ratio_field()

    def attach(self, block: Block) -> Term:
        spectrum = block.spectrum
        excess = block.memory["roughness_excess"]
        alpha, kappa, shift = f32(self.alpha), f32(self.kappa), f32(self.z_alpha)
        miles = self.beta_max / self.kappa**2
        strength = f32(self.density_ratio * miles)
        area = band_widths(spectrum.frequency) * spectrum.direction_step
        momentum = single(GRAVITY / self.density_ratio * area / spectrum.sigma)
        top = block.sigma[-1]
        tail_level = f32(miles * top**5 * spectrum.direction_step / (2 * math.pi * GRAVITY**2))
        nodes = single(np.polynomial.legendre.leggauss(_NODES))
        cap = f32(self.tau_w_max)
        log_z0, tail, stress, work = zeros(LANES), zeros(2, LANES), zeros(3, LANES), zeros(5, LANES)
        ustar, along = block.ustar, block.along
        return [
            partial(_wind_profile, block.wind_speed, excess, alpha, kappa, ustar, log_z0),
            partial(
                _input,
                block.energy, block.sigma, block.k, along, block.across, ustar, log_z0,
                strength, kappa, shift, momentum, work, stress, block.source, block.derivative,
            ),
            partial(
                _tail_share,
                block.energy, along, ustar, log_z0, top,
                tail_level, kappa, shift, nodes, work, tail,
            ),
            partial(_improve_roughness, stress, tail, ustar, log_z0, cap, excess),
        ]  # fmt: skip


@kernel
def _wind_profile(
    speed: Array, excess: Array, alpha: float, kappa: float, ustar: Array, log_z0: Array
) -> None:
    """Solve U = (u*/κ) ln(10/z0) and z0 = Charnock u*²/g by Newton's method in ln z0."""
    for p in range(LANES):
        log_z0[p] = f32(-12.0)
    for _ in range(4):
        for p in range(LANES):
            height = _LOG_WIND_HEIGHT - log_z0[p]
            friction = kappa * at_least(speed[p], _LIGHTEST_WIND) / height
            wanted = excess[p] + log(alpha / f32(GRAVITY) * friction * friction)
            change = (wanted - log_z0[p]) / (ONE - f32(2.0) / height)
            log_z0[p] = at_most(log_z0[p] + change, _LOG_ROUGHEST)
    for p in range(LANES):
        ustar[p] = kappa * speed[p] / (_LOG_WIND_HEIGHT - log_z0[p])


@inline
def _miles(z: float) -> tuple[float, float]:
    """e^Z Z⁴ where Z < 0, else 0, and its derivative."""
    z = at_most(z, ZERO)
    cubic = exp(z) * z**3
    return cubic * z, cubic * (z + f32(4.0))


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
    inverse_age, log_kz0, least_cosine, rate, trend = work[0], work[1], work[2], work[3], work[4]
    for p in range(LANES):
        stress[0, p] = stress[1, p] = stress[2, p] = ZERO
    for f in range(energy.shape[0]):
        level, slowness, weight = strength * sigma[f], ONE / sigma[f], momentum[f]
        for p in range(LANES):
            inverse_age[p] = ustar[p] * k[f, p] * slowness + shift
            log_kz0[p] = log(k[f, p]) + log_z0[p]
            least_cosine[p] = kappa / at_least(-log_kz0[p] * inverse_age[p], TINY)
        for d in range(energy.shape[1]):
            growing = False
            for p in range(LANES):
                growing |= along[d, p] > least_cosine[p]
            if not growing:
                continue
            for p in range(LANES):
                x = inverse_age[p] * at_least(along[d, p], f32(1e-3))
                miles, miles_trend = _miles(log_kz0[p] + kappa / x)
                scale = level * x * x if along[d, p] > least_cosine[p] else ZERO
                rate[p], trend[p] = scale * miles, scale * miles_trend
            for p in range(LANES):
                source[f, d, p] += rate[p] * energy[f, d, p]
                derivative[f, d, p] += rate[p]
            for p in range(LANES):
                held = weight * k[f, p] * energy[f, d, p]
                stress[0, p] += held * along[d, p] * rate[p]
                stress[1, p] += held * across[d, p] * rate[p]
                stress[2, p] += held * along[d, p] * trend[p]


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
        sigma = at_least(_OLDEST_SHORT_WAVE * f32(GRAVITY) / friction, top_sigma)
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
            miles, miles_trend = _miles(log_kz0 + kappa / inverse_age)
            share[0, p] += weight * start[p] * downwind[p] * miles
            share[1, p] += weight * start[p] * downwind[p] * miles_trend


@kernel
def _improve_roughness(
    stress: Array, tail: Array, ustar: Array, log_z0: Array, cap: float, excess: Array
) -> None:
    """Move y = ln(Charnock number / α) towards 1 − e^−2y = τ_w/τ.

    A rougher sea takes a smaller share of the stress, here modelled as e^(−slope Δy). Without
    that the iteration swings. The slope sets only how fast it converges, not the answer.
    """
    for p in range(LANES):
        total = at_least(ustar[p] * ustar[p], f32(1e-8))
        share = np.sqrt((stress[0, p] / total + tail[0, p]) ** 2 + (stress[1, p] / total) ** 2)
        height = _LOG_WIND_HEIGHT - log_z0[p]
        z0_slope = height / (height - f32(2.0))  # ∂ln z0/∂y
        trend = (stress[2, p] / total + tail[1, p]) / (share + TINY)
        slope = at_most(at_least(-trend * z0_slope, f32(0.1)), f32(5.0))
        cap_slope = f32(2.0) * z0_slope / height
        y = start = excess[p]
        for _ in range(3):
            free = share * exp(slope * (start - y))
            capped = cap / total * exp(cap_slope * (start - y))
            waves, falling = (capped, cap_slope) if capped < free else (free, slope)
            turbulence = exp(f32(-2.0) * y)
            change = (waves + turbulence - ONE) / (falling * waves + f32(2.0) * turbulence)
            y = at_most(at_least(y + at_least(change, -ONE), ZERO), _LARGEST_EXCESS)
        excess[p] = y
