"""A JONSWAP sea from its height, period, direction and spread."""

import math

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.spectrum import SpectralGrid, moment_weights

#: The spread [degree] of a sea that is the same in all directions.
ISOTROPIC_SPREAD = math.degrees(math.sqrt(2))


def jonswap(
    spectrum: SpectralGrid, hs: float, tp: float, direction: float, spread: float, gamma: float
) -> Array:
    """E[freq, dir], scaled so that the model reports exactly this hs."""
    relative = spectrum.frequency * tp
    width = np.where(relative <= 1, 0.07, 0.09)
    enhancement = gamma ** np.exp(-0.5 * ((relative - 1) / width) ** 2)
    density = relative**-5 * np.exp(-1.25 * relative**-4) * enhancement
    density *= (hs / 4) ** 2 / (density @ moment_weights(spectrum.frequency, 0))
    return np.outer(density, spreading(spectrum, direction, spread))


def spreading(spectrum: SpectralGrid, direction: float, spread: float) -> Array:
    """D[dir] per radian, with this mean direction and circular spread [degree]."""
    step = 360 / spectrum.directions
    if spread >= step / 2:
        return _sampled(spectrum, direction, spread)
    # Sampling so narrow a beam would snap it to the nearest bin. Share it between two.
    share = (direction - spectrum.direction[0]) % step / step
    below = direction - share * step
    beams = _sampled(spectrum, below, spread), _sampled(spectrum, below + step, spread)
    return (1 - share) * beams[0] + share * beams[1]


def _sampled(spectrum: SpectralGrid, direction: float, spread: float) -> Array:
    """cos^m θ within 90°, as in SWAN, or cos^2s(θ/2) for spreads too wide for that."""
    cosine = np.cos(np.radians(spectrum.direction - direction)).round(12)
    moment = 1 - math.radians(max(spread, 0.1)) ** 2 / 2
    if moment > math.pi / 4:  # m > 1, a spread under 37.5°
        shape = np.where(cosine > 0, abs(cosine) ** _cosine_power(moment), 0)
    else:
        shape = ((1 + cosine) / 2) ** (max(moment, 0) / (1 - moment))
    return shape / (shape.sum() * spectrum.direction_step)


def _mean_cosine(m: float) -> float:
    """The mean of cos θ under cos^m θ."""
    return math.exp(
        2 * math.lgamma(m / 2 + 1) - math.lgamma(m / 2 + 0.5) - math.lgamma(m / 2 + 1.5)
    )


def spread_of_power(m: float) -> float:
    """The spread [degree] of cos^m θ."""
    if not 0 <= m < 1e6:
        raise ValueError(f"{m:g} is not a power of the cosine")
    return math.degrees(math.sqrt(2 * (1 - _mean_cosine(m))))


def _cosine_power(moment: float) -> float:
    """The m for which cos^m θ has this mean of cos θ, by bisection."""
    low, high = 0.0, 1 / (1 - moment)
    for _ in range(30):
        m = (low + high) / 2
        low, high = (m, high) if _mean_cosine(m) < moment else (low, m)
    return m
