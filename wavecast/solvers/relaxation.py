"""One sweep of the implicit solver: at each point in turn, solve for the directions it serves.

Spectra are held as [point, dir, freq], so that the elimination along direction runs on vectors of
frequencies.
"""

from typing import Any

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.simd import (
    WIDTH,
    any_nonzero,
    get,
    if_above,
    load,
    positive,
    prefetch,
    put,
    smaller,
    store,
)
from wavecast.compiled.vectormath import ZERO, f32
from wavecast.physics.balance import HOLD
from wavecast.solvers.kinematics import DEEPENING, STRAIN, U, V
from wavecast.solvers.spectral_system import (
    DIAGONAL,
    GHOSTS,
    RIGHT,
    UNTURNED,
    X,
    find_shifting,
    find_turning,
    solve,
    u64,
)
from wavecast.solvers.stencil import (
    ARRIVING,
    ARRIVING_BOUND,
    ARRIVING_SLOPE,
    LEAVING,
    LEAVING_BOUND,
    LEAVING_SLOPE,
)

_LOOK_AHEAD = 2  # points, whose spectra are fetched from memory while this one is solved


@inline
def _find_arc(
    heading: Array, cg: Array, flow: Array, p: int, east: int, north: int, arc: Array
) -> int:
    """List the directions that travel with the sweep at some frequency, and count the rows."""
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
    rows = max(directions - widest, 0) + 2 * GHOSTS
    first = (first - GHOSTS) % directions
    for j in range(rows):
        arc[j] = first
        first = first + 1 if first + 1 < directions else 0
    return rows


@inline
def _side(side: int, p: int, upwave: Array, weights: Array, flow: Array) -> Any:
    """The two cells before a point, the current from that side at all three, and the weights."""
    axis, sign = u64(side >> 1), f32(1 - 2 * (side & 1))
    near, far = upwave[p, side, 0], upwave[p, side, 1]
    currents = sign * flow[p, axis], sign * flow[near, axis], sign * flow[far, axis]
    w = weights[p, side]
    return near, far, currents, max(currents) > ZERO, (w[0], w[1], w[2], w[3], w[4], w[5])


@inline
def _add_side(
    sums: Any, side: Any, part: float, own_cg: Any, cg: Array, energy: Array, d: int, f: int
) -> Any:
    """To the diagonal, the right-hand side, and the slope and bound of what leaves, add the waves
    that come from one side. `part` is their heading's component from there.
    """
    near, far, (u0, u1, u2), carried, w = side
    diagonal, right, slope, bound = sums
    if w[LEAVING] > ZERO and (carried or part > ZERO):
        speed = positive(part * own_cg + u0)
        flux = positive(part * load(cg, (near, f)) + u1) * load(energy, (near, d, f))
        diagonal, right = diagonal + w[LEAVING] * speed, right + w[ARRIVING] * flux
        if w[LEAVING_SLOPE] + w[ARRIVING_SLOPE] > ZERO:
            earlier = positive(part * load(cg, (far, f)) + u2) * load(energy, (far, d, f))
            lost = smaller(w[ARRIVING_SLOPE] * earlier, w[ARRIVING_BOUND] * flux)
            right += w[LEAVING_SLOPE] * flux - lost
            slope, bound = slope + w[LEAVING_SLOPE] * flux, bound + w[LEAVING_BOUND] * speed
    return diagonal, right, slope, bound


@inline
def _bounded(diagonal: Any, right: Any, slope: Any, bound: Any) -> Any:
    """Where the slope of what leaves would pass its bound, the bound replaces it."""
    excess = slope * diagonal - bound * right
    return diagonal - if_above(excess, ZERO, bound, ZERO), right - if_above(
        excess, ZERO, slope, ZERO
    )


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
    leak: Array,
    arc: Array,
    s: Array,
    energy: Array,
) -> None:
    """Solve loss · E + the divergence of the flux = gain, at each point in turn."""
    frequencies, rows, was_still = len(sigma), 0, False
    for place, p in enumerate(points):
        soon = points[min(place + _LOOK_AHEAD, len(points) - 1)]
        beside = upwave[soon, 2 + (north < 0), 0]
        for f in range(0, frequencies + WIDTH, WIDTH):
            prefetch(loss, (soon, f))
            prefetch(cg, (soon, f))
            prefetch(cg, (beside, f))
            prefetch(rates, (soon, 0, f))
            prefetch(rates, (soon, 1, f))
        still = flow[p, U] == ZERO and flow[p, V] == ZERO
        if not (still and was_still):
            rows = _find_arc(heading, cg, flow, p, east, north, arc)
        was_still = still
        west, east_side = _side(0, p, upwave, weights, flow), _side(1, p, upwave, weights, flow)
        south, north_side = _side(2, p, upwave, weights, flow), _side(3, p, upwave, weights, flow)
        waves = False
        for f in range(0, frequencies, WIDTH):
            own_cg = load(cg, (p, f))
            own_loss = load(loss, (p, f)) + f32(1e-20)  # keeps lanes past the last frequency finite
            nothing = ZERO * own_cg
            for j in range(rows):
                d = arc[j]
                prefetch(energy, (soon, d, f))
                prefetch(gain, (soon, d, f))
                prefetch(energy, (beside, d, f))
                x, y, now = heading[0, d], heading[1, d], load(energy, (p, d, f))
                if held[p, d]:
                    diagonal, right = nothing + HOLD, HOLD * now
                else:
                    diagonal, right = own_loss, load(gain, (p, d, f))
                    if x == ZERO:
                        diagonal += leak[p] * own_cg
                along_x = _add_side(
                    (diagonal, right, nothing, nothing), west, x, own_cg, cg, energy, d, f
                )
                along_x = _add_side(along_x, east_side, -x, own_cg, cg, energy, d, f)
                along_y = along_x[0], along_x[1], nothing, nothing
                along_y = _add_side(along_y, south, y, own_cg, cg, energy, d, f)
                along_y = _add_side(along_y, north_side, -y, own_cg, cg, energy, d, f)
                diagonal, right = _bounded(along_y[0], along_y[1], along_x[2], along_x[3])
                diagonal, right = _bounded(diagonal, right, along_y[2], along_y[3])
                right = positive(right)
                put(s, (X, j, f), now)
                put(s, (RIGHT, j, f), right)
                put(s, (DIAGONAL, j, f), diagonal)
                put(s, (UNTURNED, j, f), right / diagonal)
                waves |= any_nonzero(right + now)
        if not waves:
            continue

        shifts = False
        for column in range(STRAIN, DEEPENING + 1):
            shifts |= flow[p, column] != ZERO
        find_turning(s, arc, rows, heading, rates, flow, p)
        if shifts:
            find_shifting(s, arc, rows, heading, sigma, k, cg, flow, p)
        solve(s, rows, frequencies, shifts)
        for j in range(GHOSTS, rows - GHOSTS):
            for f in range(0, 0 if held[p, arc[j]] else frequencies, WIDTH):
                store(energy, (p, arc[j], f), get(s, (X, j, f)))
