"""Interpolating between two spectra without smearing the peak.

The plain mean of an 8 s and a 12 s swell has two peaks, where the sea between them has one at
10 s. So when two spectra are much the same shape in different places, each is first moved part of
the way to the other. Anything else, such as a swell that fades while a wind sea grows, is mixed as
it is.
"""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.spectrum import SpectralGrid, band_widths

_NEAREST = 1.2  # bins. Peaks closer than this are smeared less by mixing than by moving
_FARTHEST_TURN = 100.0  # degrees. Seas further apart than this, or than an octave, are two seas
_SAME_SHAPE = 0.4  # of the difference between the shapes may remain once they are aligned


class Blend:
    """The spectra between first[n, freq, dir] and second[n, freq, dir]."""

    def __init__(self, first: Array, second: Array, spectrum: SpectralGrid) -> None:
        self._first, self._second = first, second
        self._widths = band_widths(spectrum.frequency)[:, None]
        offset = _peak(second) - _peak(first)
        offset[:, 1] = (offset[:, 1] + spectrum.directions / 2) % spectrum.directions
        offset[:, 1] -= spectrum.directions / 2
        farthest = np.log(2) / np.log(spectrum.ratio), _FARTHEST_TURN / 360 * spectrum.directions
        apart = (abs(offset) > _NEAREST).any(axis=1) & (abs(offset) < farthest).all(axis=1)
        moving = np.flatnonzero(apart)
        if len(moving):
            a, b = (self._shape(energy[moving]) for energy in (first, second))
            aligned = _moved(a, offset[moving] / 2) - _moved(b, -offset[moving] / 2)
            before, after = (abs(change).sum(axis=(1, 2)) for change in (a - b, aligned))
            two_seas = _persists(first[moving], second[moving])
            two_seas |= _persists(second[moving], first[moving])
            moving = moving[(after < _SAME_SHAPE * before) & ~two_seas]
        self._moving, self._offset = moving, offset[moving]

    def at(self, share: Array | float) -> Array:
        """The first at share 0, the second at 1; one share, or one for each. Energy is linear."""
        weight = np.broadcast_to(share, len(self._first)).astype(np.float32)[:, None, None]
        mixed = (1 - weight) * self._first + weight * self._second
        between = (weight[self._moving, 0, 0] > 0) & (weight[self._moving, 0, 0] < 1)
        if between.any():
            rows, offset = self._moving[between], self._offset[between]
            a = (1 - weight[rows]) * self._first[rows] * self._widths
            b = weight[rows] * self._second[rows] * self._widths
            # The peak follows the energy, so that a ripple does not drag a swell towards itself.
            way = (b.sum(axis=(1, 2)) / (a + b).sum(axis=(1, 2)))[:, None]
            mixed[rows] = (_moved(a, way * offset) + _moved(b, (way - 1) * offset)) / self._widths
        return mixed

    def _shape(self, energy: Array) -> Array:
        variance = energy * self._widths
        return variance / variance.sum(axis=(1, 2), keepdims=True)


def _peak(energy: Array) -> Array:
    """[n, 2]: the frequency and direction of the peak, in bins. NaN for an empty spectrum."""
    _, frequencies, directions = energy.shape
    by_frequency = energy.sum(axis=2, dtype=float) ** 3
    circle = np.exp(2j * np.pi * np.arange(directions) / directions)
    heading = (np.einsum("nf,nfd->nd", by_frequency, energy) * circle).sum(axis=1)
    with np.errstate(invalid="ignore"):
        place = (by_frequency * np.arange(frequencies)).sum(axis=1) / by_frequency.sum(axis=1)
    return np.stack([place, np.angle(heading) / (2 * np.pi) * directions], axis=1)


def _persists(energy: Array, other: Array) -> Array:
    """Whether the other spectrum has a peak of its own where this one has its highest."""
    _, frequencies, directions = energy.shape
    f, d = np.divmod(energy.reshape(len(energy), -1).argmax(axis=1), directions)
    n, near = np.arange(len(energy)), np.arange(-1, 2)
    rows, columns = np.clip(f[:, None] + near, 0, frequencies - 1), (d[:, None] + near) % directions
    around = other[n[:, None, None], rows[:, :, None], columns[:, None, :]].max(axis=(1, 2))
    return other[n, f, d] > np.maximum(0.85 * around, 0.25 * energy[n, f, d])


def _moved(variance: Array, offset: Array) -> Array:
    """variance[n, freq, dir] moved by offset[n, 2] bins. None of it leaves the grid."""
    _, frequencies, directions = variance.shape
    lands = np.clip(np.arange(frequencies) + offset[:, :1], 0, frequencies - 1)
    along = (1 - abs(np.arange(frequencies)[:, None] - lands[:, None, :])).clip(0)
    apart = np.arange(directions) - np.arange(directions)[:, None] - offset[:, 1, None, None]
    around = (1 - abs((apart + directions / 2) % directions - directions / 2)).clip(0)
    return along @ variance @ around


def blend_all(spectra: Array, weight: Array, index: Array, spectrum: SpectralGrid) -> Array:
    """For each target, spectra[index[target, :]] blended by weight[target, :]; 0 without weight."""
    result, total = spectra[index[:, 0]] * (weight[:, :1, None] > 0), weight[:, 0]
    for column in range(1, index.shape[1]):
        total = total + weight[:, column]
        if len(rows := np.flatnonzero(weight[:, column])):
            blend = Blend(result[rows], spectra[index[rows, column]], spectrum)
            result[rows] = blend.at(weight[rows, column] / total[rows])
    return result
