"""What each ray picks up where it enters the grid."""

import numpy as np
from scipy import sparse

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid, Side
from wavecast.domain.rays import ENDINGS, Rays
from wavecast.domain.spectrum import SpectralGrid

_WIDEST = 2  # the most bins that a ray takes in on each side of itself


def inflow(
    rays: Rays, grid: Grid, spectrum: SpectralGrid, sides: tuple[Side, ...], points: Array
) -> sparse.csr_array:
    """The matrix from energy[point, freq, dir] at some points on some sides, flattened, to rays.

    Refraction narrows a beam, so one ray at the station stands for a wider tube of them offshore.
    It takes the mean over that tube, and so no beam slips between two rays.
    """
    entering = np.flatnonzero(np.isin(rays.ending, [ENDINGS.index(side) for side in sides]))
    ends = rays.last[entering]
    place = np.full(grid.size, -1)
    place[points] = np.arange(len(points))
    around = grid.weights(rays.nodes.x[ends], rays.nodes.y[ends]).among(place >= 0)
    bin_width = 360 / spectrum.directions
    centre = (rays.nodes.direction[ends].astype(float) - spectrum.direction[0]) / bin_width
    below, above = (np.clip(half[entering] / bin_width, 1e-3, _WIDEST) for half in _tubes(rays))
    bins = centre.round().astype(int)[:, None] + np.arange(-_WIDEST, _WIDEST + 1)
    low, high = (centre - below)[:, None], (centre + above)[:, None]
    share = (np.minimum(bins + 0.5, high) - np.maximum(bins - 0.5, low)).clip(0) / (high - low)
    ray, corner, part = np.nonzero((around.weight > 1e-4)[:, :, None] & (share > 1e-4)[:, None])
    source = (
        place[around.index[ray, corner]],
        rays.frequency_bin[entering[ray]],
        bins[ray, part] % spectrum.directions,
    )
    shape = len(points), *spectrum.shape
    return sparse.csr_array(
        (
            around.weight[ray, corner] * share[ray, part],
            (entering[ray], np.ravel_multi_index(source, shape)),
        ),
        shape=(rays.count.size, np.prod(shape)),
    )


def _tubes(rays: Rays) -> tuple[Array, Array]:
    """The angles [degree] at each ray's far end to half way to its neighbours, down and up.

    A neighbour counts if it ends on the same side, in the same order, and not far off.
    """
    stations, frequencies, directions, per_bin = rays.count.shape
    direction = rays.nodes.direction[rays.last].astype(float).reshape(stations * frequencies, -1)
    ending = rays.ending.reshape(direction.shape)
    gap = (np.roll(direction, -1, axis=1) - direction) % 360
    joined = (np.roll(ending, -1, axis=1) == ending) & (gap < 45)
    above = np.where(joined, gap / 2, np.nan)
    below = np.roll(above, 1, axis=1)
    alone = np.nan_to_num(np.fmax(below, above), nan=180 / (directions * per_bin))
    return (
        np.where(np.isnan(below), alone, below).ravel(),
        np.where(np.isnan(above), alone, above).ravel(),
    )
