"""Finding water that is cut off from the sea."""

import numpy as np
from scipy import ndimage

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid

_MOST_CELLS = 25
_LARGEST_AREA = 1000e6  # m²
_LARGEST_SHARE = 0.1  # of the largest body of water


def ponds(grid: Grid) -> Array:
    """mask[y, x] of small bodies of water that meet no other through a cell's side, and no edge."""
    labels, count = ndimage.label(grid.sea)
    if count < 2 or len(grid.axes) < 2:
        return np.zeros_like(grid.sea)
    cells = np.bincount(labels[grid.sea])
    area = np.bincount(labels[grid.sea], grid.widths[0] * grid.widths[1])
    small = ((cells <= _MOST_CELLS) | (area < _LARGEST_AREA)) & (
        cells < _LARGEST_SHARE * cells.max()
    )
    small[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return small[labels]
