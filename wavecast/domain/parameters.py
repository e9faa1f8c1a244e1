"""Heights, periods and directions of a spectrum, defined as in WAVEWATCH III."""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.spectrum import band_edges, moment_weights

#: A sea lower than this [m] is calm: its height is 0, and it has no period or direction.
CALM_HS = 1e-4

PARAMETERS = ("hs", "tp", "tm01", "tm02", "te", "dm", "dp", "dspr")


def wave_parameters(
    energy: Array, frequency: Array, direction: Array, band: tuple[float, float] | None = None
) -> dict[str, Array]:
    """Every one of PARAMETERS, for energy[..., freq, dir] in m²/Hz/radian.

    Moments include an f⁻⁵ tail. With a band [Hz], only the energy within it counts.
    """
    angle = np.radians(direction)
    basis = np.stack([np.ones_like(angle), np.sin(angle), np.cos(angle)], axis=1)
    basis *= 2 * np.pi / len(angle)
    sums = energy.reshape(-1, len(angle)) @ basis.astype(energy.dtype)
    density, sine, cosine = sums.T.astype(float).reshape(3, *energy.shape[:-1])

    def weights(order: int) -> Array:
        if band is None:
            return moment_weights(frequency, order)
        return _band_weights(frequency, order, *band)

    m0 = density @ weights(0)
    hs = 4 * np.sqrt(m0)
    calm = hs < CALM_HS
    east, north = sine @ weights(0), cosine @ weights(0)
    counted = density * (weights(0) > 0)
    peak = counted.argmax(axis=-1)[..., None]
    with np.errstate(divide="ignore", invalid="ignore"):
        values = {
            "tp": 1 / _peak_frequency(density, frequency, peak),
            "tm01": m0 / (density @ weights(1)),
            "tm02": np.sqrt(m0 / (density @ weights(2))),
            "te": density @ weights(-1) / m0,
            "dm": _bearing(east, north),
            "dp": _bearing(_at(sine, peak), _at(cosine, peak)),
            "dspr": np.degrees(np.sqrt(2 * np.maximum(0, 1 - np.hypot(east, north) / m0))),
        }
    masked = {name: np.where(calm, np.nan, value) for name, value in values.items()}
    return {"hs": np.where(calm, 0.0, hs)} | masked


def _at(values: Array, index: Array) -> Array:
    return np.take_along_axis(values, index, axis=-1)[..., 0]


def _bearing(east: Array, north: Array) -> Array:
    # Rounded first, so that a hair west of north is 0 and not, in float32, 360.
    return np.degrees(np.arctan2(east, north)).round(4) % 360.0


def _peak_frequency(density: Array, frequency: Array, peak: Array) -> Array:
    """The top of a parabola through the highest bin and its neighbours; at either end, the bin."""
    middle = np.clip(peak, 1, len(frequency) - 2)
    f0, f1, f2 = (frequency[middle[..., 0] + shift] for shift in (-1, 0, 1))
    e0, e1, e2 = (_at(density, middle + shift) for shift in (-1, 0, 1))
    rise, fall = (e1 - e0) / (f1 - f0), (e2 - e1) / (f2 - f1)
    vertex = (f0 + f1) / 2 + (f2 - f0) / 2 * rise / (rise - fall)
    crest = (middle == peak)[..., 0] & (rise >= 0) & (fall <= 0) & (rise > fall)
    return np.where(crest, vertex, frequency[peak[..., 0]])


def _band_weights(frequency: Array, order: int, low: float, high: float) -> Array:
    """Like moment_weights, for the part of each bin, and of the tail, between low and high."""
    weights = np.diff(np.clip(band_edges(frequency), low, high)) * frequency**order
    top = frequency[-1]
    start, stop = max(low, top), max(high, top)
    weights[-1] += top**5 * (start ** (order - 4) - stop ** (order - 4)) / (4 - order)
    return weights
