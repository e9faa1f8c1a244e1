"""Carrying energy along the lines of one axis, in place and in flux form.

What crosses a face is c_g E Δt cos(latitude), taken from the upwind cell or to third order. The
sweep holds that quantity for the few cells round the current face, so it needs no second copy of
the spectra. All its loops run along a point's whole row of bins.
"""

from collections.abc import Mapping

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.threads import Team
from wavecast.compiled.vectormath import ONE, ZERO, at_least, at_most, f32
from wavecast.domain.grid import Grid, Side
from wavecast.domain.spectrum import SpectralGrid
from wavecast.solvers.lines import Lines
from wavecast.solvers.quickest import face_value

#: The largest Courant number of a sub-step. Below 1, so that smoothing keeps energy positive.
COURANT = 0.8

_RING = 4  # cells that a face can see; two more slots keep the first cells of a closed line


def sprinkler_smoothing(spectrum: SpectralGrid, component: Array, cells: float) -> Array:
    """The diffusion along an axis, over c_g Δx, for each direction.

    A bin stands for a fan of directions and speeds, which would spread as it travels. This is
    the diffusion of Booij and Holthuijsen (1987) for swell that has come so many cells, without
    its cross term.
    """
    speed_spread = (spectrum.ratio - 1 / spectrum.ratio) / 2
    variance = spectrum.direction_step**2 * (1 - component**2) + (speed_spread * component) ** 2
    keeps_positive = (1 - COURANT * abs(component)) ** 2 / (2 * COURANT)
    return np.minimum(cells * variance / 12, keeps_positive)


class Sweep:
    """Propagation along x (axis 0) or y (axis 1)."""

    def __init__(
        self,
        grid: Grid,
        axis: int,
        spectrum: SpectralGrid,
        cg: Array,
        third_order: bool,
        smoothing_cells: float,
        fed_points: Mapping[Side, Array],
        team: Team,
    ) -> None:
        self._lines = Lines.along(grid, axis, fed_points)
        self._cg, self._third_order, self._team = cg, third_order, team
        self._metric = single([grid.narrowing, 1 / grid.widths[axis], grid.transparency(axis)])
        self._cells_per_second = self._lines.largest(cg * self._metric[1][:, None])
        component = spectrum.eastward if axis == 0 else spectrum.northward
        smoothing = sprinkler_smoothing(spectrum, component, smoothing_cells)
        self._component, self._smoothing = (
            single(np.tile(values, spectrum.frequencies)) for values in (component, smoothing)
        )
        self._batches = self._lines.batches(team.batches)
        bins = -(-self._component.size // 16) * 16  # whole cache lines
        self._scratch = [(*zeros(2, _RING + 2, bins), *zeros(2, bins)) for _ in range(team.size)]

    def advance(self, energy: Array, seconds: Array) -> None:
        """Move the lowest len(seconds) frequencies, each by its own time.

        A line of narrow cells, as near a pole, divides that time further by itself.
        """
        lines, rows = self._lines, energy.reshape(len(energy), -1)
        courant = (self._cells_per_second[:, : len(seconds)] * seconds).max(axis=1)
        repeats = np.ceil(courant / (1.001 * COURANT)).astype(np.int64)

        def work(worker: int, batch: tuple[int, int]) -> None:
            _sweep(
                lines.points, lines.starts, lines.closed, lines.fed, repeats, *batch,
                self._cg, self._metric, seconds, self._component, self._smoothing,
                self._third_order, *self._scratch[worker], rows,
            )  # fmt: skip

        self._team.share(work, self._batches)


@inline
def _set_travel(cg: Array, point: int, seconds: Array, share: float, travel: Array, n: int) -> None:
    """Fill travel[bin] with c_g Δt. In deep water it is already there from the last point."""
    for f in range(len(seconds)):
        distance = cg[point, f] * seconds[f] * share
        first = np.uint64(f * n)
        if travel[first] != distance:
            for d in range(np.uint64(n)):
                travel[first + d] = distance


@inline
def _slot(cell: int, count: int, closed: bool) -> int:
    """Where a cell is held. Past the end of an open line, the end cell stands in for it."""
    if not closed:
        cell = min(max(cell, 0), count - 1)
    elif cell >= count:
        return np.uint64(_RING + cell - count)  # type: ignore[return-value]
    return np.uint64(cell % _RING)  # type: ignore[return-value]


@kernel
def _sweep(
    points: Array,
    starts: Array,
    closed: Array,
    fed: Array,
    repeats: Array,
    first_line: int,
    last_line: int,
    cg: Array,
    metric: Array,
    seconds: Array,
    component: Array,
    smoothing: Array,
    third_order: bool,
    carried: Array,
    courant: Array,
    travel: Array,
    inflow: Array,
    energy: Array,
) -> None:
    directions = energy.shape[1] // cg.shape[1]
    bins = np.uint64(len(seconds) * directions)
    endless = f32(np.inf)
    for line in range(first_line, last_line):
        start, count, loops = starts[line], starts[line + 1] - starts[line], closed[line]
        share = ONE / f32(repeats[line])
        for _ in range(repeats[line]):
            # Face n lies between cells n − 1 and n, and is worked out once cell n + 1 is read.
            for cell in range(-2 if loops else 0, count + 2):
                if cell < count:
                    point = points[start + cell % count]
                    slot = _slot(cell, count, loops)
                    narrowing, per_metre = metric[0, point], metric[1, point]
                    _set_travel(cg, point, seconds, share, travel, directions)
                    for b in range(bins):
                        carried[slot, b] = narrowing * travel[b] * energy[point, b]
                    if third_order:
                        for b in range(bins):
                            courant[slot, b] = per_metre * travel[b] * abs(component[b])
                    if loops and 0 <= cell < 2:
                        kept = _slot(count + cell, count, loops)
                        for b in range(bins):
                            carried[kept, b], courant[kept, b] = carried[slot, b], courant[slot, b]
                face = cell - 1
                if face < 0:
                    continue
                s0, s1 = _slot(face - 2, count, loops), _slot(face - 1, count, loops)
                s2, s3 = _slot(face, count, loops), _slot(face + 1, count, loops)
                # Land and bare edges let nothing in. A fed edge keeps its incoming bins.
                highest = ZERO if face == 0 and not (loops or fed[line, 0]) else endless
                lowest = ZERO if face == count and not (loops or fed[line, 1]) else -endless
                point = points[start + max(face - 1, 0)]
                per_area = metric[1, point] / metric[0, point] if face > 0 else ZERO
                # What small islands stop is lost on the way out of their cell.
                onward = metric[2, points[start + (face - 1) % count]] if face or loops else ONE
                back = metric[2, points[start + face % count]] if face < count or loops else ONE
                if face == 0:
                    inflow[:] = ZERO
                if third_order:
                    for b in range(bins):
                        q0, q1 = carried[s0, b], carried[s1, b]
                        q2, q3 = carried[s2, b], carried[s3, b]
                        c1, c2 = courant[s1, b], courant[s2, b]
                        forward = component[b] > ZERO
                        value = face_value(q0, q1, q2, q3, forward, c1 if forward else c2)
                        flux = component[b] * value - smoothing[b] * (q2 - q1)
                        flux = at_most(at_least(flux, lowest), highest)
                        outflow = at_least(flux, back * flux)
                        changed = energy[point, b] + per_area * (inflow[b] - outflow)
                        energy[point, b] = at_least(changed, ZERO)
                        inflow[b] = at_most(flux, onward * flux)
                else:
                    for b in range(bins):
                        q1, q2 = carried[s1, b], carried[s2, b]
                        flux = component[b] * (q1 if component[b] > ZERO else q2)
                        flux = at_most(at_least(flux, lowest), highest)
                        energy[point, b] += per_area * (inflow[b] - at_least(flux, back * flux))
                        inflow[b] = at_most(flux, onward * flux)
