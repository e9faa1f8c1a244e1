"""What a spectrum carries and how it moves the water, by linear theory at the local depth.

Each function takes energy[point, freq, dir] in m²/Hz/radian. Vectors point the way that waves go.
"""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.constants import GRAVITY
from wavecast.domain.dispersion import Medium
from wavecast.domain.spectrum import SpectralGrid, band_widths, moment_weights

#: The weight of sea water [N/m³].
SPECIFIC_WEIGHT = 1025.0 * GRAVITY


def radiation_stress(energy: Array, spectrum: SpectralGrid, medium: Medium) -> dict[str, Array]:
    """Longuet-Higgins and Stewart (1964): ρ g ∫∫ (n eᵢ eⱼ + (n − ½) δᵢⱼ) E [N/m], n = c_g/c."""
    east, north = spectrum.eastward, spectrum.northward
    xx, yy, xy = _over_directions(energy, spectrum, east**2, north**2, east * north)
    n = medium.cg * medium.k / spectrum.sigma
    pressure = (n - 0.5) * (xx + yy)
    weights = SPECIFIC_WEIGHT * moment_weights(spectrum.frequency, 0)
    return {
        "sxx": (n * xx + pressure) @ weights,
        "syy": (n * yy + pressure) @ weights,
        "sxy": (n * xy) @ weights,
    }


def energy_flux(energy: Array, spectrum: SpectralGrid, medium: Medium) -> dict[str, Array]:
    """ρ g ∫∫ c_g E [W/m]: from all directions together, and the net vector."""
    parts = _over_directions(energy, spectrum, 1.0, spectrum.eastward, spectrum.northward)
    weights = moment_weights(spectrum.frequency, -1) * spectrum.frequency  # in the tail, c_g ∝ 1/f
    fluxes = SPECIFIC_WEIGHT * (parts * medium.cg) @ weights
    return dict(zip(("cge", "cge_x", "cge_y"), fluxes, strict=True))


def stokes_drift(energy: Array, spectrum: SpectralGrid, medium: Medium) -> dict[str, Array]:
    """At the surface: ∫∫ σ k (cosh 2kh / sinh² kh) E [m/s]. As in WAVEWATCH III, no tail."""
    parts = _over_directions(energy, spectrum, spectrum.eastward, spectrum.northward)
    speed = spectrum.sigma * medium.k * (2 + _inverse_sinh_squared(medium))
    drift = (parts * speed) @ band_widths(spectrum.frequency)
    return dict(zip(("uss_x", "uss_y"), drift, strict=True))


def absolute_periods(
    energy: Array, spectrum: SpectralGrid, medium: Medium, current: Array
) -> dict[str, Array]:
    """From ω = σ + k·U, with current[2, point]. The tail is shifted as the last bin is."""
    along = current.T @ np.array([spectrum.eastward, spectrum.northward])
    doppler = abs(1 + (medium.k / spectrum.sigma)[:, :, None] * along[:, None, :])
    m0, m1, m2 = (
        (energy * doppler**n).sum(axis=2) @ moment_weights(spectrum.frequency, n) for n in range(3)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        return {"tm01_abs": m0 / m1, "tm02_abs": np.sqrt(m0 / m2)}


def bottom_velocity(energy: Array, spectrum: SpectralGrid, medium: Medium) -> dict[str, Array]:
    """√(2 ∫∫ σ² E / sinh² kh) [m/s], which for a single wave is the amplitude of its orbit."""
    (density,) = _over_directions(energy, spectrum, 1.0)
    squared = density * spectrum.sigma**2 * _inverse_sinh_squared(medium)
    return {"ubot": np.sqrt(2 * squared @ band_widths(spectrum.frequency))}


def _over_directions(energy: Array, spectrum: SpectralGrid, *factors: Array | float) -> Array:
    """∫ factor E dθ, as [factor, point, freq]."""
    basis = np.stack([np.broadcast_to(f, spectrum.directions) for f in factors], axis=1)
    sums = energy.reshape(-1, len(basis)) @ (basis * spectrum.direction_step).astype(energy.dtype)
    return sums.T.astype(float).reshape(len(factors), *energy.shape[:-1])


def _inverse_sinh_squared(medium: Medium) -> Array:
    return 1 / np.sinh(np.minimum(medium.k * medium.depth[:, None], 30.0)) ** 2
