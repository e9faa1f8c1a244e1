"""The wind input of Rogers et al. (2012), from the measurements at Lake George."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import (
    ONE,
    TINY,
    ZERO,
    at_least,
    at_most,
    exp,
    f32,
    log,
    smooth_step,
)
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_widths
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, density_ratio_field

_HIGHEST = 10.0  # [Hz]; the stress of the tail is summed this far
_ITERATIONS = 20  # at most
_CLOSE = f32(1e-4)  # relative error of the stress at which they stop


class St6Input(Scheme):
    """Rogers et al. (2012), Zieger et al. (2015) and Liu et al. (2019): S = (ρa/ρw) G √B_n W σ E,
    with W = (Υ u* cos θ / c − 1)², G = 1.8 − tanh(10 √B_n W − 11), and B_n the largest
    k³ c_g E(σ, θ) over direction. Waves that outrun or oppose the wind lose a0 times that. Growth
    is scaled by exp(μ (1 − Υ u*/c)), with the least μ ≥ 0 for which the stress on the waves, an
    f⁻⁵ tail to 10 Hz included, and the viscous stress together do not exceed u*².
    """

    name = "st6"

    upsilon: float = Field(32.0, gt=0, description="Υ, the effective wind speed over u*")
    a0: float = Field(0.09, ge=0, description="Strength of the negative input")
    density_ratio: float = density_ratio_field()

    def attach(self, block: Block) -> Term:
        b, spectrum = block, block.spectrum
        count = math.ceil(math.log(_HIGHEST / spectrum.lowest) / math.log(spectrum.ratio)) + 1
        frequency = spectrum.lowest * spectrum.ratio ** np.arange(max(count, spectrum.frequencies))
        momentum = GRAVITY / self.density_ratio * band_widths(frequency) * spectrum.direction_step
        sigma, upsilon = single(2 * math.pi * frequency), f32(self.upsilon)
        rate, mu, work = zeros(*b.energy.shape), zeros(LANES), zeros(3, LANES)
        along, across, forcing = zeros(3, len(frequency), LANES)
        return [
            partial(
                _growth,
                b.energy, sigma, b.k, b.cg, b.ustar, b.along, b.across, upsilon, f32(self.a0),
                f32(self.density_ratio), single(momentum), work[0], rate, along, across, forcing,
            ),
            partial(_reduction, along, across, forcing, b.wind_speed, b.ustar, *work, mu),
            partial(_input, b.energy, rate, forcing, mu, work[0], b.source, b.derivative),
        ]  # fmt: skip


@kernel
def _growth(
    energy: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    ustar: Array,
    along: Array,
    across: Array,
    upsilon: float,
    a0: float,
    density_ratio: float,
    momentum: Array,
    steepness: Array,
    rate: Array,
    stress_along: Array,
    stress_across: Array,
    forcing: Array,
) -> None:
    """The rates before any reduction, and for each frequency their stress and Υ u*/c."""
    last = energy.shape[0] - 1
    for f in range(energy.shape[0]):
        level, slowness, weight = density_ratio * sigma[f], ONE / sigma[f], momentum[f]
        for p in range(LANES):
            steepness[p] = stress_along[f, p] = stress_across[f, p] = ZERO
        for d in range(energy.shape[1]):
            for p in range(LANES):
                steepness[p] = at_least(energy[f, d, p], steepness[p])
        for p in range(LANES):
            steepness[p] = np.sqrt(steepness[p] * k[f, p] ** 3 * cg[f, p] * f32(0.5 / math.pi))
            forcing[f, p] = upsilon * ustar[p] * k[f, p] * slowness
        for d in range(energy.shape[1]):
            for p in range(LANES):
                excess = forcing[f, p] * along[d, p] - ONE
                drive = steepness[p] * excess * excess
                separation = f32(2.8) - f32(2.0) * smooth_step(f32(10.0) * drive - f32(11.0))
                rate[f, d, p] = level * separation * drive * (ONE if excess > ZERO else -a0)
            for p in range(LANES):
                gain = at_least(rate[f, d, p], ZERO) * energy[f, d, p]
                stress_along[f, p] += gain * along[d, p]
                stress_across[f, p] += gain * across[d, p]
        if f == last:  # in the tail the input falls as f⁻², on deep water
            for beyond in range(last + 1, len(sigma)):
                slow = sigma[beyond] / f32(GRAVITY)
                share = momentum[beyond] * slow * (sigma[last] / sigma[beyond]) ** 2
                for p in range(LANES):
                    stress_along[beyond, p] = share * stress_along[f, p]
                for p in range(LANES):
                    stress_across[beyond, p] = share * stress_across[f, p]
                    forcing[beyond, p] = upsilon * ustar[p] * slow
        for p in range(LANES):
            stress_along[f, p] *= weight * k[f, p] * slowness
            stress_across[f, p] *= weight * k[f, p] * slowness


@kernel
def _reduction(
    stress_along: Array,
    stress_across: Array,
    forcing: Array,
    speed: Array,
    ustar: Array,
    along: Array,
    across: Array,
    falling: Array,
    mu: Array,
) -> None:
    """Find μ by Newton's method on the logarithm of the stress, which it climbs to from 0."""
    for p in range(LANES):
        mu[p] = ZERO
    for _ in range(_ITERATIONS):
        for p in range(LANES):
            along[p] = across[p] = falling[p] = ZERO
        for f in range(forcing.shape[0]):
            for p in range(LANES):
                excess = at_least(forcing[f, p] - ONE, ZERO)
                factor = exp(-mu[p] * excess)
                along[p] += factor * stress_along[f, p]
                across[p] += factor * stress_across[f, p]
                falling[p] += factor * stress_along[f, p] * excess
        moving = False
        for p in range(LANES):
            total = ustar[p] * ustar[p]
            viscous = at_least(f32(1.1e-3) - f32(5e-5) * speed[p], ZERO) * speed[p] ** 2
            viscous = at_most(viscous, f32(0.95) * total)
            # The largest stress in the waves' present direction that the total has room for.
            waves = np.sqrt(along[p] ** 2 + across[p] ** 2) + TINY
            shared = viscous * along[p] / waves
            room = np.sqrt(total * total - viscous * viscous + shared * shared) - shared
            error = log(waves) - log(at_least(room, TINY))
            change = error * along[p] / (falling[p] + TINY)
            unsettled = (error > _CLOSE) | ((error < -_CLOSE) & (mu[p] > ZERO))
            mu[p] = at_least(mu[p] + change, ZERO) if unsettled else mu[p]
            moving |= unsettled
        if not moving:
            return


@kernel
def _input(
    energy: Array,
    rate: Array,
    forcing: Array,
    mu: Array,
    factor: Array,
    source: Array,
    derivative: Array,
) -> None:
    for f in range(energy.shape[0]):
        for p in range(LANES):
            factor[p] = exp(-mu[p] * at_least(forcing[f, p] - ONE, ZERO))
        for d in range(energy.shape[1]):
            for p in range(LANES):
                reduced = rate[f, d, p] * (factor[p] if rate[f, d, p] > ZERO else ONE)
                source[f, d, p] += reduced * energy[f, d, p]
                derivative[f, d, p] += reduced
