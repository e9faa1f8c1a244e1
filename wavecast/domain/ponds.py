"""Finding water that is cut off from the sea."""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import kernel
from wavecast.domain.grid import Grid

_MOST_CELLS = 25
_LARGEST_AREA = 1000e6  # m²
_LARGEST_SHARE = 0.1  # of the largest body of water


def ponds(grid: Grid) -> Array:
    """mask[y, x] of small bodies of water that meet no other through a cell's side, and no edge."""
    labels, stack = np.zeros(grid.sea.shape, np.int64), np.empty((grid.size, 2), np.int32)
    if _label(grid.sea, stack, labels) < 2 or len(grid.axes) < 2:
        return np.zeros_like(grid.sea)
    cells = np.bincount(labels[grid.sea])
    area = np.bincount(labels[grid.sea], grid.widths[0] * grid.widths[1])
    small = ((cells <= _MOST_CELLS) | (area < _LARGEST_AREA)) & (
        cells < _LARGEST_SHARE * cells.max()
    )
    small[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = False
    return small[labels]


@kernel
def _label(sea: Array, stack: Array, labels: Array) -> int:
    """Number the bodies of water from 1. Importing scipy's would add 0.15 s to every start-up."""
    rows, columns = sea.shape
    count = 0
    for seed in range(sea.size):
        row, column = seed // columns, seed % columns
        if not sea[row, column] or labels[row, column]:
            continue
        count += 1
        labels[row, column], stack[0, 0], stack[0, 1], waiting = count, row, column, 1
        while waiting:
            waiting -= 1
            row, column = np.int64(stack[waiting, 0]), np.int64(stack[waiting, 1])
            for y, x in (
                (row - 1, column),
                (row + 1, column),
                (row, column - 1),
                (row, column + 1),
            ):
                if 0 <= y < rows and 0 <= x < columns and sea[y, x] and not labels[y, x]:
                    labels[y, x], stack[waiting, 0], stack[waiting, 1] = count, y, x
                    waiting += 1
    return count
