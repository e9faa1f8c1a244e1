"""Thin structures, as the links between cells that they cut."""

from itertools import pairwise

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid

#: A line is moved by these shares of a cell, so that none runs exactly through a node.
_NUDGE = (1.1e-6, 0.7e-6)
#: It is also lengthened by this much, so that one that ends on a row of nodes cuts that row.
_OVERHANG = 1e-4


def links_cut(grid: Grid, line: Array) -> Array:
    """cut[axis, y, x]: whether line[corner, 2] passes between a cell and the next along an axis."""
    cut = np.zeros((2, *grid.sea.shape), bool)
    if grid.kind == "profile":
        column = int(np.searchsorted(grid.x.values, line[0, 0], "right")) - 1
        cut[0, 0, column] = 0 <= column < len(grid.x) - 1
        return cut
    x = np.unwrap(line[:, 0], period=360) if grid.x.is_longitude else line[:, 0]
    x = x + grid.x.in_own_range(x[:1]) - x[0]
    cell = np.array([np.median(grid.x.widths), np.median(grid.y.widths)])
    corners = np.column_stack([x, line[:, 1]]) + cell * _NUDGE
    for end, inner in ((0, 1), (-1, -2)):
        outward = (corners[end] - corners[inner]) / cell
        corners[end] += _OVERHANG * cell * outward / max(np.hypot(*outward), 1e-12)
    nodes = grid.x.values, grid.y.values
    for start, stop in pairwise(corners):
        for axis, across in ((0, 1), (1, 0)):
            low, high = sorted((start[across], stop[across]))
            lines = np.flatnonzero((nodes[across] >= low) & (nodes[across] < high))
            share = (nodes[across][lines] - start[across]) / (stop[across] - start[across] or 1)
            cells = np.searchsorted(nodes[axis], start[axis] + share * (stop - start)[axis]) - 1
            last = len(nodes[axis]) - (0 if axis == 0 and grid.x.periodic else 1)
            inside = (cells >= 0) & (cells < last)
            rows, columns = (lines, cells) if axis == 0 else (cells, lines)
            cut[axis, rows[inside], columns[inside]] = True
    return cut
