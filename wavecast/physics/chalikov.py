"""The wind input of Chalikov and Belevich (1993), with the drag law of Chalikov (1995)."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import (
    ONE,
    ZERO,
    at_least,
    at_most,
    f32,
    log,
    power,
)
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import moment_weights
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term, drag_cap_field

_KAPPA = f32(0.4)
_LOG_WIND_HEIGHT = f32(math.log(10.0))


class Chalikov(Scheme):
    """Chalikov and Belevich (1993) as in Tolman and Chalikov (1996): S = (β/10⁴) σ E. β is their
    fit in Ω = u_λ cos θ / c and the drag coefficient C_λ, both at the height of the apparent
    wavelength 2π / (k |cos θ|). Where β < 0 it is scaled by X_s below 0.6 f_p, and by a factor that
    rises to 1 at 0.8 f_p. The drag is C_d = (0.021 + 10.4 / (R^1.23 + 1.85)) 10⁻³, with
    R = ln(10 g / (χ √α U₁₀²)) and α = 0.57 (u*/c_p)^1.5. The peak f_p of the wind sea follows from
    f_pi, that of the positive input.
    """

    name = "chalikov"
    memory = {"input_peak": 10.0}  # noqa: RUF012  2π f_pi [radian/s]
    sets_stress = True

    X_s: float = Field(0.1, ge=0, le=1, description="Share of the negative input that swell feels")
    chi: float = Field(0.2, gt=0, description="χ in the drag law")
    c0: float = Field(
        1.0,
        gt=0,
        description="The wind speed is scaled by √c0. WAVEWATCH III's STAB2 has 1.38",
    )
    cap: float | None = drag_cap_field()

    def attach(self, block: Block) -> Term:
        b, spectrum, peak = block, block.spectrum, block.memory["input_peak"]
        frequency = spectrum.frequency
        weights = [moment_weights(frequency, 0), moment_weights(frequency, -1) / (2 * math.pi)]
        log_z0, sea_peak = zeros(2, LANES)
        constants = map(f32, (math.sqrt(self.c0), self.chi, self.cap or 1.0))
        return [
            partial(_drag, b.wind_speed, b.depth, peak, *constants, b.ustar, log_z0, sea_peak),
            partial(
                _input,
                b.energy, b.sigma, b.k, b.along, b.ustar, log_z0, sea_peak, f32(self.X_s),
                single(weights / spectrum.sigma**3), f32(spectrum.sigma[-1] * spectrum.ratio),
                zeros(spectrum.directions, LANES), *zeros(7, LANES), b.source, b.derivative, peak,
            ),
        ]  # fmt: skip


@kernel
def _drag(
    speed: Array,
    depth: Array,
    input_peak: Array,
    wind_factor: float,
    chi: float,
    cap: float,
    ustar: Array,
    log_z0: Array,
    sea_peak: Array,
) -> None:
    for p in range(LANES):
        ustar[p] = f32(0.04) * speed[p]
    for _ in range(5):
        for p in range(LANES):
            friction, wind = at_least(ustar[p], f32(1e-4)), wind_factor * speed[p]
            x = at_least(input_peak[p] * friction / f32(GRAVITY), f32(0.008))
            x = f32(3.6e-4) + f32(0.92) * x - f32(6.3e-10) / x**3
            sea_peak[p] = x * f32(GRAVITY) / friction
            # Hunt's (1979) approximation of the phase speed, good to 0.1%.
            y = at_most(sea_peak[p] ** 2 * depth[p] / f32(GRAVITY), f32(1e4))
            series = ONE + y * (
                f32(0.6522) + y * (f32(0.4622) + y * y * (f32(0.0864) + f32(0.0675) * y))
            )
            inverse_age_squared = x * x + friction**2 / (f32(GRAVITY) * depth[p] * series)
            root_alpha = f32(math.sqrt(0.57)) * power(inverse_age_squared, f32(0.375))
            r = log(f32(10 * GRAVITY) / (chi * root_alpha * at_least(wind, f32(0.01)) ** 2))
            drag = f32(0.021e-3) + f32(10.4e-3) / (power(r, f32(1.23)) + f32(1.85))
            root_drag = np.sqrt(at_most(drag, cap))
            ustar[p], log_z0[p] = root_drag * wind, _LOG_WIND_HEIGHT - _KAPPA / root_drag


@inline
def _beta(omega: float, drag: float) -> float:
    """10⁴ β, with a10 as in WAVEWATCH III."""
    omega1, omega2 = f32(1.075) + f32(75.0) * drag, f32(1.2) + f32(300.0) * drag
    a1, a2 = f32(0.25) + f32(395.0) * drag, f32(0.35) + f32(150.0) * drag
    a4, a9 = f32(0.3) + f32(300.0) * drag, f32(0.35) + f32(240.0) * drag
    a10 = f32(-0.06) + f32(470.0) * drag
    a0 = f32(0.25) * a4 * omega1 * omega1
    parabola = a4 * omega * (omega - omega1)
    if omega < omega1:
        a3 = (a0 - a2 - a1) / (a0 + a4 + a4 * omega1)
        beta = a3 * (parabola + a0) - a0 if omega < f32(0.5) * omega1 else parabola
        return -a1 * omega * omega - a2 if omega < -ONE else beta
    growth = a9 * (at_least(omega, omega2) - ONE) ** 2 + a10
    return growth * at_most((omega - omega1) / (omega2 - omega1), ONE)


@kernel
def _input(
    energy: Array,
    sigma: Array,
    k: Array,
    along: Array,
    ustar: Array,
    log_z0: Array,
    sea_peak: Array,
    swell_share: float,
    weights: Array,
    beyond: float,
    stretch: Array,
    log_length: Array,
    forcing: Array,
    felt: Array,
    rate: Array,
    gain: Array,
    upper: Array,
    lower: Array,
    source: Array,
    derivative: Array,
    input_peak: Array,
) -> None:
    for d in range(energy.shape[1]):
        for p in range(LANES):
            stretch[d, p] = -log(at_least(abs(along[d, p]), f32(0.0087)))
    for p in range(LANES):
        upper[p] = lower[p] = ZERO
    for f in range(energy.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            log_length[p] = log(f32(2 * math.pi) / k[f, p]) - log_z0[p]
            forcing[p] = ustar[p] * k[f, p] / (_KAPPA * frequency)
        for p in range(LANES):
            ramp = at_most(at_least(f32(5.0) * frequency / sea_peak[p] - f32(3.0), ZERO), ONE)
            felt[p], gain[p] = swell_share + (ONE - swell_share) * ramp, ZERO
        for d in range(energy.shape[1]):
            for p in range(LANES):
                height = at_least(log_length[p] + stretch[d, p], f32(4.0))  # C_λ ≤ 0.01
                beta = _beta(forcing[p] * height * along[d, p], (_KAPPA / height) ** 2)
                rate[p] = f32(1e-4) * frequency * beta * (felt[p] if beta < ZERO else ONE)
            for p in range(LANES):
                source[f, d, p] += rate[p] * energy[f, d, p]
                derivative[f, d, p] += rate[p]
                gain[p] += at_least(rate[p], ZERO) * energy[f, d, p]
        first, second = weights[0, f], weights[1, f]
        for p in range(LANES):
            upper[p] += first * gain[p]
            lower[p] += second * gain[p]
    for p in range(LANES):
        input_peak[p] = upper[p] / lower[p] if lower[p] > f32(1e-20) else beyond
