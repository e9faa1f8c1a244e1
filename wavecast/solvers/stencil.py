"""The implicit solver's differences in space, and the order in which it visits the points."""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.domain.grid import SIDES, Grid
from wavecast.domain.water import Water

#: The weights on the flux F = c E of a cell, of the one before it (near) and of the next (far):
#:     what leaves   = LEAVING F − min(LEAVING_SLOPE F_near, LEAVING_BOUND F)
#:     what arrives  = ARRIVING F_near − min(ARRIVING_SLOPE F_far, ARRIVING_BOUND F_near)
LEAVING, LEAVING_SLOPE, LEAVING_BOUND, ARRIVING, ARRIVING_SLOPE, ARRIVING_BOUND = range(6)


class Stencil:
    """weights[p, side] and upwave[p, side] = near, far; for waves from west, east, south and north.

    To second order, what leaves a cell is 3/2 of its own F less 1/2 of the F before it, but at
    least half its own, which keeps energy positive. Behind land or a structure it is just its own.
    The sea begins at the node of an open edge, as in SWAN, so for waves from that side its cell is
    half as wide.
    """

    def __init__(self, water: Water, second_order: bool, fed: Array) -> None:
        """fed[point] marks where spectra are given. Those stand at the node, not the face."""
        self._water, self._second_order, self._fed = water, second_order, fed
        self.upwave = np.zeros((water.grid.size, 4, 2), np.uint32)
        self.weights = zeros(water.grid.size, 4, 6)
        self.refresh()

    def refresh(self) -> None:
        water, grid = self._water, self._water.grid
        own = np.arange(grid.size)
        for axis in range(len(grid.axes)):
            for side, passing in enumerate(water.passage(axis)[:2]):
                near = grid.neighbours(axis, 2 * side - 1)
                arriving = np.where(near == own, 0, passing[near])
                slope = 0.5 * ((arriving == 1) & self._second_order)
                own_slope = np.where(self._fed[near], slope[near], slope)
                narrowing, beyond = grid.narrowing, arriving * slope[near]
                weights = [
                    (1 + own_slope) * narrowing,
                    own_slope * narrowing[near],
                    2 * own_slope * narrowing,
                    (arriving + beyond) * narrowing[near],
                    beyond * narrowing[near[near]],
                    2 * beyond * narrowing[near],
                ]
                area = grid.widths[axis] * grid.narrowing
                if (edge := SIDES[2 * axis + side]) in grid.sides:
                    area[grid.edge(edge)] /= 2
                self.weights[:, 2 * axis + side] = np.transpose(weights / area)
                self.upwave[:, 2 * axis + side] = np.transpose([near, near[near]])


@dataclass(frozen=True)
class Route:
    """One sweep, towards east and north by their signs, through `points` in order.

    It is cut into tiles, which are ranges of `points`. The tiles of a front share no row or column,
    so threads can take them in any order without changing a bit.
    """

    east: int
    north: int
    points: Array
    fronts: list[list[tuple[int, int]]]


def routes(grid: Grid, points: Array, threads: int) -> list[Route]:
    """Four sweeps on a map, two on a profile and one at a point."""
    signs = [(1, -1) if axis < len(grid.axes) else (0,) for axis in range(2)]
    tiles = 1 if threads == 1 or len(grid.axes) < 2 else 4 * threads
    found = []
    for north, east in product(signs[1], signs[0]):
        column, row = (
            (index if sign >= 0 else index.max() - index)[points]
            for index, sign in ((grid.column, east), (grid.row, north))
        )
        across, up = (
            index // max(16, index.max(initial=0) // tiles + 1) for index in (column, row)
        )
        order = np.lexsort((column, row, up, across + up))
        front, tile = (across + up)[order], up[order]
        edges = np.flatnonzero(np.diff(front) | np.diff(tile)) + 1
        fronts: dict[int, list[tuple[int, int]]] = {}
        for first, last in pairwise([0, *edges.tolist(), len(points)] if len(points) else []):
            fronts.setdefault(front[first], []).append((first, last))
        found.append(Route(east, north, points[order].astype(np.uint32), list(fronts.values())))
    return found


def alongshore_leak(water: Water) -> Array:
    """For the steady sea on a profile: the loss, over c_g, of a bin that runs exactly along y.

    Such a bin would have an endless fetch, and never settle. But it stands for a fan of directions,
    whose two halves drift to either end of the water.
    """
    grid = water.grid
    if grid.kind != "profile":
        return zeros(grid.size)
    x, half = grid.positions[0], grid.widths[0] / 2
    last = water.passage(0)[2] | (grid.neighbours(0, 1) == np.arange(grid.size))
    first = np.roll(last, 1)
    west = np.maximum.accumulate(np.where(first, x - half, -np.inf))
    east = np.minimum.accumulate(np.where(last, x + half, np.inf)[::-1])[::-1]
    return single(water.spectrum.direction_step / 8 * (1 / (x - west) + 1 / (east - x)))
