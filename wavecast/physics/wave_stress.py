"""What the inputs after Janssen share: the stress that the waves take, fed back into u*.

The unknown at each point is the Charnock number g z0 / u*² = α / √(1 − τ_w/τ). It is carried from
step to step, and each evaluation improves it by a step of Newton's method.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, exp, f32, log
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import band_widths
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, density_ratio_field, drag_cap_field

_LOG_WIND_HEIGHT = f32(math.log(10.0))
_LOG_ROUGHEST = math.log(0.5)  # z0 [m]; keeps the wind profile solvable in any wind
_LARGEST_EXCESS = f32(math.log(30.0))  # of the Charnock number over α: τ_w/τ = 0.999
_LIGHTEST_WIND = f32(1e-3)  # [m/s]; keeps the logarithms finite
_NODES = 12  # of the integral over the tail

#: u*/c where the stress of the tail begins.
OLDEST_SHORT_WAVE = f32(0.05)


class WaveStress(NamedTuple):
    """What an input is given, and the two arrays that it fills."""

    strength: float  # (ρa/ρw) β_max/κ²
    momentum: Array  # [f]: turns k S into a stress [m²/s²]
    tail_level: float  # turns the last bin's E cos³ θ into the level of the tail
    nodes: Array  # Gauss–Legendre positions and weights
    log_z0: Array  # [p]
    resolved: Array  # [3, p]: stress along the wind, across it, and the first's ∂/∂ln z0
    tail: Array  # [2, p]: τ_w/τ along the wind beyond the last bin, and its ∂/∂ln z0


class QuasiLinear(Scheme):
    """A wind input that sets the roughness of the sea."""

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
    cap: float | None = drag_cap_field()
    density_ratio: float = density_ratio_field()

    def growth(self, block: Block, stress: WaveStress) -> Term:
        """The calls that add the input, and find the stress that it puts on the waves."""
        raise NotImplementedError

    def attach(self, block: Block) -> Term:
        spectrum, excess, ustar = block.spectrum, block.memory["roughness_excess"], block.ustar
        miles = self.beta_max / self.kappa**2
        area = band_widths(spectrum.frequency) * spectrum.direction_step
        top = block.sigma[-1]
        s = WaveStress(
            f32(self.density_ratio * miles),
            single(GRAVITY / self.density_ratio * area / spectrum.sigma),
            f32(miles * top**5 * spectrum.direction_step / (2 * math.pi * GRAVITY**2)),
            single(np.polynomial.legendre.leggauss(_NODES)),
            zeros(LANES),
            zeros(3, LANES),
            zeros(2, LANES),
        )
        roughest = min(_LOG_ROUGHEST, math.log(10.0) - self.kappa / math.sqrt(self.cap or 1.0))
        profile = map(f32, (self.alpha, self.kappa, roughest))
        cap = f32(self.tau_w_max)
        return [
            partial(_wind_profile, block.wind_speed, excess, *profile, ustar, s.log_z0),
            *self.growth(block, s),
            partial(_improve_roughness, s.resolved, s.tail, ustar, s.log_z0, cap, excess),
        ]


@kernel
def _wind_profile(
    speed: Array,
    excess: Array,
    alpha: float,
    kappa: float,
    roughest: float,
    ustar: Array,
    log_z0: Array,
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
            log_z0[p] = at_most(log_z0[p] + change, roughest)
    for p in range(LANES):
        ustar[p] = kappa * speed[p] / (_LOG_WIND_HEIGHT - log_z0[p])


@inline
def miles_growth(z: float) -> tuple[float, float]:
    """e^Z Z⁴ where Z < 0, else 0, and its derivative."""
    z = at_most(z, ZERO)
    cubic = exp(z) * z**3
    return cubic * z, cubic * (z + f32(4.0))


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
