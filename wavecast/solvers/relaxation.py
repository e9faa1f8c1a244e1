"""One sweep of the implicit solver: at each point in turn, solve for the directions it serves.

Spectra are held as [point, dir, freq], so that the elimination along direction vectorises across
frequency. What crosses a face between bins is the upwind bin times a factor, which makes it second
order. The factor is known beforehand, from the spectrum that arrives at the point. So every system
is linear, keeps energy positive and conserves it, at any step.
"""

from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, f32
from wavecast.domain.spectrum import SpectralGrid
from wavecast.physics.balance import HOLD
from wavecast.solvers.kinematics import (
    DEEPENING,
    STRAIN,
    TURN,
    U,
    V,
    blocked_loss,
    quadratic,
    shift_rate,
)

_GHOSTS = 2  # directions beyond each end of the arc, which the factors at its ends look at
_MOST_PASSES = 10  # of alternating between direction and frequency
_SETTLED = f32(1e-3)

# The planes of the scratch space, each [row, freq]. Row j is the arc's direction j − _GHOSTS.
# _FORWARD and _BACK are the rates across the face before that direction, clockwise and the other
# way; _UP and _DOWN across the face below each frequency. _X is the solution.
_DIAGONAL, _RIGHT, _ARRIVING, _FORWARD, _BACK, _UP, _DOWN, _X, _PIVOT, _KNOWN, _LINE = range(11)

u64: Any = np.uint64
_1, _2, _3 = u64(1), u64(2), u64(3)


def scratch(spectrum: SpectralGrid) -> Array:
    width = -(-(spectrum.frequencies + 4) // 16) * 16  # whole cache lines
    return zeros(_LINE + 1, spectrum.directions + 2 * _GHOSTS, width)


@inline
def _arc(heading: Array, cg: Array, flow: Array, p: int, east: int, north: int) -> tuple[int, int]:
    """The first and the number of the directions that travel with the sweep at some frequency."""
    directions, last = heading.shape[1], cg.shape[1] - 1
    u, v = flow[p, U], flow[p, V]
    speeds = cg[p, 0], cg[p, last // 2], cg[p, 3 * last // 4], cg[p, last]
    gap = widest = first = 0
    for turn in range(2 * directions):
        d = u64(turn - directions * (turn >= directions))
        served = False
        for speed in speeds:
            x, y = speed * heading[0, d] + u, speed * heading[1, d] + v
            served |= (x * f32(east) >= ZERO) & (y * f32(north) >= ZERO)
        gap = 0 if served else gap + 1
        if gap > widest:
            widest, first = gap, turn + 1
    return first, max(directions - widest, 0)


@inline
def _face_rates(
    e0: float, e1: float, e2: float, e3: float, rate: float, loss1: float, loss2: float
) -> tuple[float, float]:
    """The rates of flow from bin 1 to bin 2, and back, with van Leer's limited slope.

    The slope fades where energy crosses many bins within the cell, for there the arriving shape
    says little.
    """
    forward = rate > ZERO
    upwind = e1 if forward else e2
    loss = loss1 if forward else loss2
    scale = ONE / (upwind + TINY)
    before = at_least(ONE - (e0 if forward else e3) * scale, f32(-1e6))
    after = at_most((e2 if forward else e1) * scale - ONE, f32(1e6))
    slope = before * after * loss / ((before + after) * (loss + abs(rate)))
    flow = abs(rate) * at_least(ONE + (slope if before * after > f32(1e-12) else ZERO), ZERO)
    return flow if forward else ZERO, ZERO if forward else flow


@inline
def _solve_directions(s: Array, rows: int, frequencies: int) -> None:
    """Thomas's algorithm from _KNOWN to _X. The rows beyond the arc stay as they are."""
    for f in range(frequencies):
        s[_PIVOT, _GHOSTS - 1, f] = ZERO
    for j in range(u64(_GHOSTS), u64(rows - _GHOSTS)):
        for f in range(frequencies):
            lower = s[_FORWARD, j, f]
            inverse = ONE / (s[_DIAGONAL, j, f] - lower * s[_PIVOT, j - _1, f])
            s[_PIVOT, j, f] = inverse * s[_BACK, j + _1, f]
            s[_X, j, f] = inverse * (s[_KNOWN, j, f] + lower * s[_X, j - _1, f])
    for row in range(rows - _GHOSTS - 1, _GHOSTS - 1, -1):
        j = u64(row)
        for f in range(frequencies):
            s[_X, j, f] += s[_PIVOT, j, f] * s[_X, j + _1, f]


@inline
def _solve_frequencies(s: Array, rows: int, frequencies: int) -> bool:
    """The same along frequency, with the other directions as they stand. True if little changed."""
    arc = range(u64(_GHOSTS), u64(rows - _GHOSTS))
    for j in arc:
        s[_PIVOT, j, 0] = s[_KNOWN, j, 0] = s[_KNOWN, j, frequencies + _1] = ZERO
        for f in range(frequencies):
            turned = s[_FORWARD, j, f] * s[_X, j - _1, f] + s[_BACK, j + _1, f] * s[_X, j + _1, f]
            s[_KNOWN, j, f + _1] = s[_RIGHT, j, f] + turned
    for f in range(frequencies):
        for j in arc:
            lower = s[_UP, j, f]
            inverse = ONE / (s[_DIAGONAL, j, f] - lower * s[_PIVOT, j, f])
            s[_PIVOT, j, f + _1] = inverse * s[_DOWN, j, f + _1]
            s[_KNOWN, j, f + _1] = inverse * (s[_KNOWN, j, f + _1] + lower * s[_KNOWN, j, f])
    change = total = ZERO
    for down in range(frequencies):
        f = frequencies - _1 - down
        for j in arc:
            value = s[_KNOWN, j, f + _1] + s[_PIVOT, j, f + _1] * s[_KNOWN, j, f + _2]
            change += abs(value - s[_X, j, f])
            total += value
            s[_X, j, f] = s[_KNOWN, j, f + _1] = value
    return change <= _SETTLED * total


@inline
def _shift_rates(
    s: Array, j: int, east: float, north: float, p: int, cg: Array, flow: Array, held: bool
) -> None:
    """Fill _UP and _DOWN of a row, and add what they take to its diagonal."""
    frequencies = u64(cg.shape[1])
    strain = quadratic(flow[p, STRAIN], flow[p, STRAIN + 1], flow[p, STRAIN + 2], east, north)
    deepening, carried = flow[p, DEEPENING], east * flow[p, U] + north * flow[p, V]
    for f in range(frequencies):  # _LINE's row 0 is n at the faces; rows 1 and 2 are padded copies
        s[_LINE, 1, f + _2], s[_LINE, 2, f + _1] = s[_ARRIVING, j, f], s[_DIAGONAL, j, f]
    s[_LINE, 2, 0] = s[_LINE, 2, frequencies + _1] = ONE
    for f in range(frequencies + _1):
        s[_UP, j, f], s[_DOWN, j, f] = _face_rates(
            s[_LINE, 1, f], s[_LINE, 1, f + _1], s[_LINE, 1, f + _2], s[_LINE, 1, f + _3],
            shift_rate(s[_LINE, 0, f], strain, deepening), s[_LINE, 2, f], s[_LINE, 2, f + _1],
        )  # fmt: skip
    for f in range(frequencies):
        breaking = blocked_loss(cg[p, f] + carried, shift_rate(s[_LINE, 0, f], strain, deepening))
        s[_DIAGONAL, j, f] += s[_UP, j, f + _1] + s[_DOWN, j, f] + (ZERO if held else breaking)


@kernel
def sweep(
    points: Array,
    east: int,
    north: int,
    upwave: Array,
    weights: Array,
    heading: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    rates: Array,
    flow: Array,
    held: Array,
    gain: Array,
    loss: Array,
    s: Array,
    energy: Array,
) -> None:
    """Solve loss · E + the divergence of the flux = gain, at each point in turn."""
    directions, frequencies = heading.shape[1], u64(cg.shape[1])
    first = count = 0
    was_still = False
    for p in points:
        still = flow[p, U] == ZERO and flow[p, V] == ZERO
        if not (still and was_still):
            first, count = _arc(heading, cg, flow, p, east, north)
        was_still, rows = still, count + 2 * _GHOSTS
        start = (first - _GHOSTS) % directions
        empty = True
        for j in range(u64(rows)):
            d = u64((start + np.int32(j)) % np.int32(directions))
            if held[p, d]:
                for f in range(frequencies):
                    s[_DIAGONAL, j, f], s[_RIGHT, j, f] = HOLD, HOLD * energy[p, d, f]
            else:
                for f in range(frequencies):
                    s[_DIAGONAL, j, f], s[_RIGHT, j, f] = loss[p, f], gain[p, d, f]
            for side in range(4):
                axis, sign = side // 2, f32(1 - 2 * (side % 2))
                near, far = upwave[p, side, 0], upwave[p, side, 1]
                part = sign * heading[axis, d]
                u0, u1, u2 = sign * flow[p, axis], sign * flow[near, axis], sign * flow[far, axis]
                w0, w1, w2 = weights[p, side, 0], weights[p, side, 1], weights[p, side, 2]
                if w0 > ZERO and max(part, u0, u1, u2) > ZERO:
                    for f in range(frequencies):
                        s[_DIAGONAL, j, f] += w0 * at_least(part * cg[p, f] + u0, ZERO)
                        s[_RIGHT, j, f] += (
                            w1 * at_least(part * cg[near, f] + u1, ZERO) * energy[near, d, f]
                            - w2 * at_least(part * cg[far, f] + u2, ZERO) * energy[far, d, f]
                        )
            for f in range(frequencies):
                right, now = at_least(s[_RIGHT, j, f], ZERO), energy[p, d, f]
                s[_RIGHT, j, f], s[_X, j, f] = right, now
                s[_ARRIVING, j, f] = right / s[_DIAGONAL, j, f]
                empty &= right + now == ZERO
        if empty:
            continue

        for j in range(u64(_GHOSTS), u64(rows - 1)):
            d = u64((start + np.int32(j)) % np.int32(directions))
            x, y = heading[2, d], heading[3, d]
            sheared = quadratic(flow[p, TURN], flow[p, TURN + 1], flow[p, TURN + 2], x, y)
            for f in range(frequencies):
                s[_FORWARD, j, f], s[_BACK, j, f] = _face_rates(
                    s[_ARRIVING, j - _2, f], s[_ARRIVING, j - _1, f],
                    s[_ARRIVING, j, f], s[_ARRIVING, j + _1, f],
                    x * rates[p, 0, f] + y * rates[p, 1, f] + sheared,
                    s[_DIAGONAL, j - _1, f], s[_DIAGONAL, j, f],
                )  # fmt: skip
        shifts = False
        for column in range(STRAIN, DEEPENING + 1):
            shifts |= flow[p, column] != ZERO
        if shifts:
            for f in range(frequencies + _1):
                low, high = max(f, _1) - _1, min(f, frequencies - _1)
                n = cg[p, low] * k[p, low] / sigma[low] + cg[p, high] * k[p, high] / sigma[high]
                s[_LINE, 0, f] = f32(0.5) * n
        for j in range(u64(_GHOSTS), u64(rows - _GHOSTS)):
            if shifts:
                d = u64((start + np.int32(j)) % np.int32(directions))
                _shift_rates(s, j, heading[0, d], heading[1, d], p, cg, flow, held[p, d])
            for f in range(frequencies):
                s[_DIAGONAL, j, f] += s[_FORWARD, j + _1, f] + s[_BACK, j, f]
                s[_KNOWN, j, f] = s[_RIGHT, j, f]

        for _ in range(_MOST_PASSES):
            if shifts:
                settled = _solve_frequencies(s, rows, frequencies)
                for j in range(u64(_GHOSTS), u64(rows - _GHOSTS)):
                    for f in range(frequencies):  # _KNOWN is the solution, padded with zeros
                        s[_KNOWN, j, f] = s[_RIGHT, j, f] + (
                            s[_UP, j, f] * s[_KNOWN, j, f]
                            + s[_DOWN, j, f + _1] * s[_KNOWN, j, f + _2]
                        )
            _solve_directions(s, rows, frequencies)
            if not shifts or settled:
                break
        for j in range(u64(_GHOSTS), u64(rows - _GHOSTS)):
            d = u64((start + np.int32(j)) % np.int32(directions))
            if not held[p, d]:
                for f in range(frequencies):
                    energy[p, d, f] = s[_X, j, f]
