"""Moving spectra from one set of frequencies and directions to another, keeping their energy."""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.spectrum import SpectralGrid, band_edges, band_widths


class Remap:
    """From any ascending frequencies [Hz] and any directions [degree] to a model's bins.

    Above the source's last frequency an f⁻⁵ tail is added. Below its first, and outside a sector
    of directions, there is no energy.
    """

    def __init__(self, frequency: Array, direction: Array, target: SpectralGrid) -> None:
        self._along_frequency = _frequency_matrix(frequency, target.frequency)
        self._along_direction, widths = _direction_matrix(direction, target)
        edges, top = band_edges(frequency), target.frequency[-1]
        within = np.diff(np.clip(edges, target.frequency[0], top))
        start = max(frequency[-1], target.frequency[0])
        within[-1] += frequency[-1] ** 5 / 4 * max(0, start**-4 - top**-4)
        self._within = np.outer(within, widths)
        self._whole = np.outer(band_widths(frequency), widths)
        self._target = band_widths(target.frequency) * target.direction_step
        self._same = (
            (len(frequency), len(direction)) == target.shape
            and np.allclose(frequency, target.frequency, rtol=1e-5)
            and np.allclose(direction, target.direction, atol=1e-3)
        )

    def __call__(self, energy: Array) -> Array:
        """energy[n, freq, dir] on the target's bins, in float32."""
        if self._same:
            return energy.astype(np.float32)
        moved = self._along_frequency @ energy @ self._along_direction.T
        wanted, found = (energy * self._within).sum(axis=(1, 2)), moved.sum(axis=2) @ self._target
        return (moved * (wanted / np.maximum(found, 1e-30))[:, None, None]).astype(np.float32)

    def variances(self, energy: Array) -> tuple[Array, Array]:
        """Each spectrum's variance [m²]: all of it, and the part that the target's bins span."""
        whole = (energy * self._whole).sum(axis=(1, 2))
        return whole, np.minimum(whole, (energy * self._within).sum(axis=(1, 2)))


def _matrix(source: Array, target: Array, target_edges: Array) -> Array:
    """matrix[target, source]: a mean over each band wider than the source's, else linear."""
    linear = np.stack([np.interp(target, source, unit) for unit in np.eye(len(source))], axis=1)
    edges, low, high = band_edges(source), target_edges[:-1, None], target_edges[1:, None]
    overlap = (np.minimum(edges[1:], high) - np.maximum(edges[:-1], low)).clip(0) / (high - low)
    wider = np.diff(target_edges) > 1.06 * np.interp(target, source, np.gradient(source))
    return np.where(wider[:, None], overlap, linear)


def _frequency_matrix(source: Array, target: Array) -> Array:
    matrix = _matrix(source, target, band_edges(target))
    above = target > source[-1]
    matrix[above | (target < 0.9999 * source[0])] = 0
    matrix[above, -1] = (source[-1] / target[above]) ** 5
    return matrix


def _direction_matrix(source: Array, target: SpectralGrid) -> tuple[Array, Array]:
    """Also each source bin's width [radian]."""
    order = np.argsort(source % 360)
    nodes, columns = source[order] % 360, np.eye(len(source))[order]
    gaps = np.diff(nodes, append=nodes[0] + 360)
    widest, usual = int(gaps.argmax()), np.sort(gaps)[(len(gaps) - 1) // 2]
    if gaps[widest] > 2.5 * usual:  # a sector: close it with an empty bin on each side
        empty = nodes[widest] + np.array([usual, gaps[widest] - usual])
        nodes = np.insert(nodes, widest + 1, empty)
        columns = np.insert(columns, [widest + 1] * 2, 0, axis=0)
    circle = np.concatenate([nodes - 720, nodes - 360, nodes, nodes + 360])
    step = 360 / target.directions
    edges = np.append(target.direction, target.direction[-1] + step) - step / 2
    widths = np.gradient(circle)[len(nodes) : 2 * len(nodes)] @ columns
    return _matrix(circle, target.direction, edges) @ np.tile(columns, (4, 1)), np.radians(widths)
