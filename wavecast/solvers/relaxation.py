"""One sweep of the implicit solver: at each point in turn, solve for the directions it serves.

Spectra are held as [point, dir, freq], so that the elimination along direction runs on vectors of
frequencies.
"""

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.simd import (
    WIDTH,
    add_to,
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
    BOUNDS,
    DIAGONAL,
    GHOSTS,
    RIGHT,
    SLOPES,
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
        for j in range(rows):
            d = arc[j]
            for f in range(0, frequencies, WIDTH):
                prefetch(energy, (soon, d, f))
                prefetch(gain, (soon, d, f))
                prefetch(energy, (beside, d, f))
                now = load(energy, (p, d, f))
                put(s, (X, j, f), now)
                if held[p, d]:
                    put(s, (DIAGONAL, j, f), HOLD)
                    put(s, (RIGHT, j, f), HOLD * now)
                else:  # the least loss keeps the lanes past the last frequency finite
                    put(s, (DIAGONAL, j, f), load(loss, (p, f)) + f32(1e-20))
                    put(s, (RIGHT, j, f), load(gain, (p, d, f)))
                    if heading[0, d] == ZERO:
                        add_to(s, (DIAGONAL, j, f), leak[p] * load(cg, (p, f)))
        second_order = False
        for side in range(4):
            axis, sign = u64(side >> 1), f32(1 - 2 * (side & 1))
            near, far = upwave[p, side, 0], upwave[p, side, 1]
            u0, u1, u2 = sign * flow[p, axis], sign * flow[near, axis], sign * flow[far, axis]
            w = weights[p, side]
            carried, sloping = max(u0, u1, u2) > ZERO, w[LEAVING_SLOPE] + w[ARRIVING_SLOPE] > ZERO
            for j in range(rows if w[LEAVING] > ZERO else 0):
                d = arc[j]
                part = sign * heading[axis, d]
                for f in range(0, frequencies if carried or part > ZERO else 0, WIDTH):
                    speed = positive(part * load(cg, (p, f)) + u0)
                    flux = positive(part * load(cg, (near, f)) + u1) * load(energy, (near, d, f))
                    arriving = w[ARRIVING] * flux
                    if sloping:
                        earlier = positive(part * load(cg, (far, f)) + u2) * load(
                            energy, (far, d, f)
                        )
                        slope, bound = w[ARRIVING_SLOPE] * earlier, w[ARRIVING_BOUND] * flux
                        arriving += w[LEAVING_SLOPE] * flux - smaller(slope, bound)
                        add_to(s, (SLOPES + side // 2, j, f), w[LEAVING_SLOPE] * flux)
                        add_to(s, (BOUNDS + side // 2, j, f), w[LEAVING_BOUND] * speed)
                    add_to(s, (DIAGONAL, j, f), w[LEAVING] * speed)
                    add_to(s, (RIGHT, j, f), arriving)
            second_order |= sloping
        waves = False
        for j in range(rows):
            for f in range(0, frequencies, WIDTH):
                right, diagonal = get(s, (RIGHT, j, f)), get(s, (DIAGONAL, j, f))
                for plane in range(2 if second_order else 0):  # the bound may replace the slope
                    slope, bound = get(s, (SLOPES + plane, j, f)), get(s, (BOUNDS + plane, j, f))
                    excess = slope * diagonal - bound * right
                    right -= if_above(excess, ZERO, slope, ZERO)
                    diagonal -= if_above(excess, ZERO, bound, ZERO)
                    put(s, (SLOPES + plane, j, f), ZERO)
                    put(s, (BOUNDS + plane, j, f), ZERO)
                right = positive(right)
                put(s, (RIGHT, j, f), right)
                put(s, (DIAGONAL, j, f), diagonal)
                put(s, (UNTURNED, j, f), right / diagonal)
                waves |= any_nonzero(right + get(s, (X, j, f)))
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
