"""Friction of the air on the waves, which damps swell in the input of Ardhuin et al. (2010)."""

import math

import numpy as np

from wavecast.compiled.arrays import Array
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

AIR_VISCOSITY = 1.4e-5  # [m²/s]

#: ln f_w as a polynomial in ln(a/z0), for a/z0 from 3 to 10⁸. Grant and Madsen (1979) give it by
#: f_w = 0.08 / (ker² x + kei² x), with x² = 4 z0 / (21.2 κ a √f_w). The fit is good to 0.1%.
FRICTION_FIT = (-1.43531, -0.734165, 0.0553654, -0.00295084, 9.08557e-05, -1.2002e-06)


@kernel
def boundary_layer(
    density: Array,
    sigma: Array,
    widths: Array,
    ustar: Array,
    log_z0: Array,
    z_r: float,
    re_c: float,
    s6: float,
    s7: float,
    turbulent: Array,
    stirring: Array,
) -> None:
    """The share of the layer that is turbulent, and f_w u_orb [m/s]."""
    for p in range(LANES):
        turbulent[p] = stirring[p] = ZERO
    for f in range(density.shape[0]):
        width, squared = widths[f], sigma[f] ** 2
        for p in range(LANES):
            turbulent[p] += width * density[f, p]
            stirring[p] += width * squared * density[f, p]
    for p in range(LANES):
        log_variance, velocity = log(turbulent[p] + TINY), f32(2.0) * np.sqrt(stirring[p])
        reynolds = f32(8 / AIR_VISCOSITY) * velocity * exp((ONE - f32(0.5) * s6) * log_variance)
        smooth = f32(0.1 * AIR_VISCOSITY) / at_least(ustar[p], f32(1e-4))
        roughness = at_least(z_r * exp(log_z0[p]), smooth)
        x = f32(0.5) * log_variance + log(f32(2.0) / roughness)
        x = at_most(at_least(x, f32(math.log(3.0))), f32(math.log(1e8)))
        c0, c1, c2, c3, c4, c5 = FRICTION_FIT
        fit = f32(c2) + x * (f32(c3) + x * (f32(c4) + x * f32(c5)))
        turbulent[p] = smooth_step((reynolds - re_c) / s7)
        stirring[p] = velocity * exp(f32(c0) + x * (f32(c1) + x * fit))
