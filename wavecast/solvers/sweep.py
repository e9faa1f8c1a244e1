"""Carrying energy along the lines of one axis, in place and in flux form.

What crosses a face is c_g E Δt cos(latitude), taken from the upwind cell or to third order. The
sweep holds that quantity for the few cells round the current face, so it needs no second copy of
the spectra. All its loops run along a point's whole row of bins.
"""

from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.simd import (
    WIDTH,
    get,
    if_above,
    larger,
    load,
    magnitude,
    positive,
    prefetch,
    put,
    smaller,
    store,
)
from wavecast.compiled.threads import Team
from wavecast.compiled.vectormath import ONE, ZERO, f32
from wavecast.domain.grid import Side
from wavecast.domain.spectrum import SpectralGrid
from wavecast.domain.water import Water
from wavecast.solvers.lines import Lines
from wavecast.solvers.numerics import Numerics
from wavecast.solvers.quickest import face_flux

#: The largest Courant number of a sub-step. Below 1, so that smoothing keeps energy positive.
COURANT = 0.8

_RING = 4  # cells that a face can see; two more slots keep the first cells of a closed line
_NARROWING, _PER_METRE, _ONWARD, _BACK, _WALL, _CURRENT = range(6)  # the rows of the metric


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
        water: Water,
        axis: int,
        numerics: Numerics,
        fed_points: Mapping[Side, Array],
        team: Team,
    ) -> None:
        spectrum = water.spectrum
        self._lines = Lines.along(water.grid, axis, fed_points)
        self._water, self._axis, self._team = water, axis, team
        self._batches = cache(partial(self._lines.batches, team.cuts))
        self._third_order = numerics.higher_order
        component = spectrum.eastward if axis == 0 else spectrum.northward
        smoothing = sprinkler_smoothing(spectrum, component, numerics.smoothing)
        self._heading, self._smoothing = (
            single(np.tile(values, spectrum.frequencies)) for values in (component, smoothing)
        )
        bins = -(-self._heading.size // WIDTH) * WIDTH
        self._scratch = [(*zeros(2, _RING + 2, bins), *zeros(3, bins)) for _ in range(team.size)]
        self.refresh()

    def refresh(self) -> None:
        """Take in a change of the water."""
        water, axis = self._water, self._axis
        narrowing, per_metre = water.grid.narrowing, 1 / water.grid.widths[axis]
        self._metric = single([narrowing, per_metre, *water.passage(axis), water.current[axis]])
        speed = fastest(water.medium.cg, water.current[axis])
        self._cells_per_second = self._lines.largest(speed * self._metric[_PER_METRE][:, None])

    def advance(self, energy: Array, seconds: Array, parts: Sequence[slice]) -> None:
        """Move the lowest len(seconds) frequencies, each by its own time.

        A line of narrow cells, as near a pole, divides that time further by itself. `parts` are
        all the points, or along x, those of some whole rows.
        """
        batches = [batch for part in parts for batch in self._batches(part.start, part.stop)]
        if not batches:
            return
        lines, rows = self._lines, energy.reshape(len(energy), -1)
        courant = (self._cells_per_second[:, : len(seconds)] * seconds).max(axis=1)
        repeats = np.ceil(courant / (1.001 * COURANT)).astype(np.int64)

        def work(worker: int, batch: tuple[int, int]) -> None:
            _sweep(
                lines.points, lines.starts, lines.closed, lines.fed, repeats, *batch,
                self._water.medium.cg, self._metric, seconds, self._heading, self._smoothing,
                self._third_order, self._water.flows, *self._scratch[worker], rows,
            )  # fmt: skip

        self._team.share(work, batches)


def fastest(cg: Array, current: Array) -> Array:
    """A bound on the speed [point, freq] at a cell's faces, where up to twice its current acts."""
    return cg + 2 * abs(current)[:, None] if current.any() else cg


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
    heading: Array,
    smoothing: Array,
    third_order: bool,
    flows: bool,
    carried: Array,
    courant: Array,
    travel: Array,
    inflow: Array,
    component: Array,
    energy: Array,
) -> None:
    directions = energy.shape[1] // cg.shape[1]
    bins = len(seconds) * directions
    travel[:] = ZERO  # the bins that fill up the last vector stay where they are
    endless = f32(np.inf)
    for b in range(len(heading)):
        component[b] = heading[b]
    for line in range(first_line, last_line):
        start, count, loops = starts[line], starts[line + 1] - starts[line], closed[line]
        share = ONE / f32(repeats[line])
        for _ in range(repeats[line]):
            # Face n lies between cells n − 1 and n, and is worked out once cell n + 1 is read.
            for cell in range(-2 if loops else 0, count + 2):
                if cell < count:
                    point = points[start + (cell + count if cell < 0 else cell)]
                    soon = points[min(start + max(cell, 0) + 1, len(points) - 1)]
                    slot = _slot(cell, count, loops)
                    narrowing, per_metre = metric[_NARROWING, point], metric[_PER_METRE, point]
                    _set_travel(cg, point, seconds, share, travel, directions)
                    for b in range(0, bins, WIDTH):
                        prefetch(energy, (soon, b))
                        distance = get(travel, (b,))
                        put(carried, (slot, b), narrowing * distance * load(energy, (point, b)))
                        if third_order:
                            put(courant, (slot, b), per_metre * distance)
                    if loops and 0 <= cell < 2:
                        kept = _slot(count + cell, count, loops)
                        for b in range(0, bins, WIDTH):
                            put(carried, (kept, b), get(carried, (slot, b)))
                            put(courant, (kept, b), get(courant, (slot, b)))
                face = cell - 1
                if face < 0:
                    continue
                s0, s1 = _slot(face - 2, count, loops), _slot(face - 1, count, loops)
                s2, s3 = _slot(face, count, loops), _slot(face + 1, count, loops)
                # Land and bare edges let nothing in. A fed edge keeps its incoming bins.
                highest = ZERO if face == 0 and not (loops or fed[line, 0]) else endless
                lowest = ZERO if face == count and not (loops or fed[line, 1]) else -endless
                point = points[start + max(face - 1, 0)]
                per_area = metric[_PER_METRE, point] / metric[_NARROWING, point] if face else ZERO
                behind = points[start + count - 1] if loops and not face else point
                ahead = points[start + face] if face < count else points[start] if loops else point
                # What islands, ice and structures stop is lost on the way out of a cell.
                onward = metric[_ONWARD, behind] if face or loops else ONE
                back = metric[_BACK, ahead] if face < count or loops else ONE
                if face == 0:
                    inflow[:] = ZERO
                if flows:  # the current counts as a share of the group speed
                    current = metric[_CURRENT, behind] + metric[_CURRENT, ahead]
                    for f in range(len(seconds)):
                        drift = current / (cg[behind, f] + cg[ahead, f])
                        for n in range(np.uint64(f * directions), np.uint64((f + 1) * directions)):
                            component[n] = heading[n] + drift
                smooth = third_order and not metric[_WALL, behind]
                plain = onward == back == ONE and highest == -lowest == endless
                for b in range(0, bins, WIDTH):
                    q1, q2 = get(carried, (s1, b)), get(carried, (s2, b))
                    speed = get(component, (b,))
                    if smooth:
                        q0, q3 = get(carried, (s0, b)), get(carried, (s3, b))
                        crossed = if_above(
                            speed, ZERO, get(courant, (s1, b)), get(courant, (s2, b))
                        )
                        flux = face_flux(q0, q1, q2, q3, speed, crossed * magnitude(speed))
                        flux -= load(smoothing, (b,)) * (q2 - q1)
                    else:
                        flux = speed * if_above(speed, ZERO, q1, q2)
                    outflow = passed = flux
                    if not plain:
                        flux = smaller(larger(flux, lowest), highest)
                        outflow, passed = larger(flux, back * flux), smaller(flux, onward * flux)
                    changed = load(energy, (point, b)) + per_area * (get(inflow, (b,)) - outflow)
                    store(energy, (point, b), positive(changed))
                    put(inflow, (b,), passed)
