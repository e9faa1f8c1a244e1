"""The implicit solver's system at one point, in direction and frequency.

What crosses a face between bins is the upwind bin times a factor, which makes it second order. The
factor is known beforehand, from the spectrum that arrives at the point. So the system is linear,
keeps energy positive and conserves it, at any step.

It is held in planes of scratch space, each [row, freq]. The rows are an arc of directions, with
GHOSTS more at each end, which the factors look at and the solution leaves alone.
"""

from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import inline
from wavecast.compiled.simd import (
    WIDTH,
    add_to,
    get,
    if_above,
    load,
    magnitude,
    positive,
    put,
    smaller,
)
from wavecast.compiled.vectormath import ONE, TINY, ZERO, f32
from wavecast.domain.spectrum import SpectralGrid
from wavecast.solvers.kinematics import (
    BREAKING_WHEN_BLOCKED,
    DEEPENING,
    STRAIN,
    TURN,
    U,
    V,
    quadratic,
    shift_rate,
)

GHOSTS = 2

#: DIAGONAL · X = RIGHT is the system without turning and shifting, and UNTURNED its solution.
#: _FORWARD and _BACK are the rates across the face before a direction, clockwise and the other way;
#: _UP and _DOWN across the face below a frequency.
DIAGONAL, RIGHT, UNTURNED, X, _FORWARD, _BACK, _UP, _DOWN, _PIVOT, _KNOWN, _LINES = range(11)
_N, _SHAPE, _LOSS = range(3)  # rows of _LINES: c_g/c at the faces, and two padded copies of a row

_MOST_PASSES = 10  # of alternating between frequency and direction
_SETTLED = f32(1e-3)
_HUGE = f32(1e6)

u64: Any = np.uint64


def scratch(spectrum: SpectralGrid) -> Array:
    width = (spectrum.frequencies // WIDTH + 2) * WIDTH
    return zeros(_LINES + 1, spectrum.directions + 2 * GHOSTS, width)


@inline
def _face_rates(e0: Any, e1: Any, e2: Any, e3: Any, rate: Any, loss1: Any, loss2: Any) -> Any:
    """The rates of flow from bin 1 to bin 2, and back, with van Leer's limited slope.

    The slope fades where energy crosses many bins within the cell, for there the arriving shape
    says little.
    """
    speed = magnitude(rate)
    loss = if_above(rate, ZERO, loss1, loss2)
    scale = ONE / (if_above(rate, ZERO, e1, e2) + TINY)
    behind, ahead = if_above(rate, ZERO, e0, e3) * scale, if_above(rate, ZERO, e2, e1) * scale
    before = ONE - smaller(behind, _HUGE)
    after = smaller(ahead, _HUGE) - ONE
    slope = before * after * loss / ((before + after) * (loss + speed + f32(1e-20)))
    flow = speed * positive(ONE + if_above(before * after, f32(1e-12), slope, ZERO))
    return if_above(rate, ZERO, flow, ZERO), if_above(rate, ZERO, ZERO, flow)


@inline
def find_turning(
    s: Array, arc: Array, rows: int, heading: Array, rates: Array, flow: Array, p: int
) -> None:
    """arc[row] is each row's direction."""
    for j in range(GHOSTS, rows - 1):
        east, north = heading[2, arc[j]], heading[3, arc[j]]
        sheared = quadratic(flow[p, TURN], flow[p, TURN + 1], flow[p, TURN + 2], east, north)
        for f in range(0, rates.shape[2], WIDTH):
            forward, back = _face_rates(
                get(s, (UNTURNED, j - 2, f)), get(s, (UNTURNED, j - 1, f)),
                get(s, (UNTURNED, j, f)), get(s, (UNTURNED, j + 1, f)),
                east * load(rates, (p, 0, f)) + north * load(rates, (p, 1, f)) + sheared,
                get(s, (DIAGONAL, j - 1, f)), get(s, (DIAGONAL, j, f)),
            )  # fmt: skip
            put(s, (_FORWARD, j, f), forward)
            put(s, (_BACK, j, f), back)


@inline
def find_shifting(
    s: Array,
    arc: Array,
    rows: int,
    heading: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    flow: Array,
    p: int,
) -> None:
    """What leaves the first or last frequency is lost, and so is what the current blocks."""
    frequencies = len(sigma)
    for f in range(frequencies + 1):
        low, high = u64(max(f - 1, 0)), u64(min(f, frequencies - 1))
        n = cg[p, low] * k[p, low] / sigma[low] + cg[p, high] * k[p, high] / sigma[high]
        s[_LINES, _N, f] = f32(0.5) * n
    for j in range(GHOSTS, rows - GHOSTS):
        east, north = heading[0, arc[j]], heading[1, arc[j]]
        strain = quadratic(flow[p, STRAIN], flow[p, STRAIN + 1], flow[p, STRAIN + 2], east, north)
        for f in range(0, frequencies, WIDTH):
            put(s, (_LINES, _SHAPE, f + 2), get(s, (UNTURNED, j, f)))
            put(s, (_LINES, _LOSS, f + 1), get(s, (DIAGONAL, j, f)))
        put(s, (_LINES, _SHAPE, frequencies + 2), ZERO)
        for f in range(0, frequencies + 1, WIDTH):
            rate = shift_rate(get(s, (_LINES, _N, f)), strain, flow[p, DEEPENING])
            up, down = _face_rates(
                get(s, (_LINES, _SHAPE, f)), get(s, (_LINES, _SHAPE, f + 1)),
                get(s, (_LINES, _SHAPE, f + 2)), get(s, (_LINES, _SHAPE, f + 3)),
                rate, get(s, (_LINES, _LOSS, f)), get(s, (_LINES, _LOSS, f + 1)),
            )  # fmt: skip
            put(s, (_UP, j, f), up)
            put(s, (_DOWN, j, f), down)
            headway = load(cg, (p, f)) + east * flow[p, U] + north * flow[p, V]
            breaking = if_above(ZERO, headway, BREAKING_WHEN_BLOCKED * positive(rate), ZERO)
            add_to(s, (DIAGONAL, j, f), breaking + down)
        for f in range(0, frequencies, WIDTH):
            add_to(s, (DIAGONAL, j, f), get(s, (_UP, j, f + 1)))


@inline
def solve(s: Array, rows: int, frequencies: int, shifts: bool) -> None:
    """Leaves the answer in X, which holds the first guess and the rows beyond the arc."""
    for j in range(GHOSTS, rows - GHOSTS):
        for f in range(0, frequencies, WIDTH):
            turning = get(s, (_FORWARD, j + 1, f)) + get(s, (_BACK, j, f))
            add_to(s, (DIAGONAL, j, f), turning)
    for _ in range(_MOST_PASSES):
        settled = not shifts or _along_frequency(s, rows, frequencies)
        _along_direction(s, rows, frequencies, _KNOWN if shifts else RIGHT)
        if settled:
            break


@inline
def _along_direction(s: Array, rows: int, frequencies: int, right: int) -> None:
    """Thomas's algorithm."""
    for f in range(0, frequencies, WIDTH):
        put(s, (_PIVOT, GHOSTS - 1, f), ZERO)
    for j in range(GHOSTS, rows - GHOSTS):
        for f in range(0, frequencies, WIDTH):
            lower = get(s, (_FORWARD, j, f))
            inverse = ONE / (get(s, (DIAGONAL, j, f)) - lower * get(s, (_PIVOT, j - 1, f)))
            put(s, (_PIVOT, j, f), inverse * get(s, (_BACK, j + 1, f)))
            put(s, (X, j, f), inverse * (get(s, (right, j, f)) + lower * get(s, (X, j - 1, f))))
    for j in range(rows - GHOSTS - 1, GHOSTS - 1, -1):
        for f in range(0, frequencies, WIDTH):
            add_to(s, (X, j, f), get(s, (_PIVOT, j, f)) * get(s, (X, j + 1, f)))


@inline
def _along_frequency(s: Array, rows: int, frequencies: int) -> bool:
    """The same, with the other directions as they stand. True if little changed.

    It leaves in _KNOWN the right-hand side with what the other frequencies bring.
    """
    arc, one = range(u64(GHOSTS), u64(rows - GHOSTS)), u64(1)
    for j in range(GHOSTS, rows - GHOSTS):  # here column f + 1 is frequency f
        for f in range(0, frequencies, WIDTH):
            turned = get(s, (_FORWARD, j, f)) * get(s, (X, j - 1, f))
            turned += get(s, (_BACK, j + 1, f)) * get(s, (X, j + 1, f))
            put(s, (_KNOWN, j, f + 1), get(s, (RIGHT, j, f)) + turned)
        s[_PIVOT, j, 0] = s[_KNOWN, j, 0] = s[_KNOWN, j, frequencies + 1] = ZERO
    for f in range(u64(frequencies)):
        for j in arc:
            lower = s[_UP, j, f]
            inverse = ONE / (s[DIAGONAL, j, f] - lower * s[_PIVOT, j, f])
            s[_PIVOT, j, f + one] = inverse * s[_DOWN, j, f + one]
            s[_KNOWN, j, f + one] = inverse * (s[_KNOWN, j, f + one] + lower * s[_KNOWN, j, f])
    change = total = ZERO
    for down in range(frequencies, 0, -1):
        column = u64(down)
        for j in arc:
            value = s[_KNOWN, j, column] + s[_PIVOT, j, column] * s[_KNOWN, j, column + one]
            change += abs(value - s[X, j, column - one])
            total += value
            s[X, j, column - one] = s[_KNOWN, j, column] = value
    for j in range(GHOSTS, rows - GHOSTS):
        for f in range(0, frequencies, WIDTH):
            shifted = get(s, (_UP, j, f)) * get(s, (_KNOWN, j, f))
            shifted += get(s, (_DOWN, j, f + 1)) * get(s, (_KNOWN, j, f + 2))
            put(s, (_KNOWN, j, f), get(s, (RIGHT, j, f)) + shifted)
    return change <= _SETTLED * total
