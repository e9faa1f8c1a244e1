"""Following rays back from the stations, by the laws of refraction and along great circles."""

import math

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.threads import Team
from wavecast.domain.constants import EARTH_RADIUS, GRAVITY
from wavecast.domain.grid import METRES_PER_DEGREE, Grid
from wavecast.domain.rays import Nodes, Rays
from wavecast.domain.spectrum import SpectralGrid

#: A ray that meets neither a coast nor an edge is cut after this long [s], or this many nodes.
LONGEST, _MOST_NODES = 30 * 86400.0, 4000

_WEST, _EAST, _SOUTH, _NORTH, _COAST, _CUT = range(6)  # as in ENDINGS
_FAR = 1e12  # where an axis that the grid lacks ends [m]
_SHORE = 0.51  # the bilinear share of sea at the coast; over ½, so that no diagonal wall leaks
_BEND = 0.04  # the most that a step changes the direction [radian], or ln k
_NEAR = 1000.0  # nodes need be no closer [m] for the sake of the wind
_HAIR = 1e-6  # of a cell
# Hunt's (1979) series for kh, good to 0.2%. One step of Newton's method follows it.
_HUNT = (0.0065408, 0.0217540, 0.0632099, 0.1608466, 0.3555556, 0.6666667, 1.0)


def trace(
    grid: Grid, spectrum: SpectralGrid, x: Array, y: Array, per_bin: int, refract: bool, team: Team
) -> Rays:
    """The rays of every bin, for stations at x and y."""
    xs, ys, depths = _bed(grid)
    x, y = grid.x.in_own_range(x).clip(xs[0], xs[-1]), y.clip(ys[0], ys[-1])
    within = (np.arange(per_bin) - per_bin // 2) / per_bin * spectrum.direction_step
    angles = np.radians(spectrum.direction)[:, None] + within
    shape = (len(x), *spectrum.shape, per_bin)
    count, ending = np.empty(shape, np.int32), np.empty(shape, np.int8)
    fans: dict[tuple[int, ...], Array] = {}
    scratch = np.empty((team.size, _MOST_NODES, len(Nodes._fields)))
    sea = xs, ys, depths, grid.kind == "sphere", grid.x.periodic, refract

    def trace_fan(worker: int, fan: tuple[int, ...]) -> None:
        start, paths = (x[fan[0]], y[fan[0]], spectrum.sigma[fan[1]]), []
        for ray, angle in np.ndenumerate(angles):
            length, ending[fan + ray] = _trace(*sea, *start, angle, scratch[worker])
            count[fan + ray] = length
            paths.append(scratch[worker, :length].copy())
        fans[fan] = np.concatenate(paths)

    team.share(trace_fan, np.ndindex(shape[:2]))
    columns = (
        np.concatenate([fans[fan][:, n] for fan in sorted(fans)], dtype="f8" if n < 2 else "f4")
        for n in range(len(Nodes._fields))
    )
    return Rays(count, ending, Nodes(*columns))


def _bed(grid: Grid) -> tuple[Array, Array, Array]:
    """Two axes of at least two nodes, and depth[y, x], which is 0 on land."""
    xs, ys, depth = grid.x.values, grid.y.values, np.nan_to_num(grid.depth_map)
    if grid.x.periodic:
        xs, depth = np.append(xs, xs[0] + 360), np.hstack([depth, depth[:, :1]])
    if len(xs) == 1:
        xs, depth = np.array([-_FAR, _FAR]), depth.repeat(2, axis=1)
    if len(ys) == 1:
        ys, depth = np.array([-_FAR, _FAR]), depth.repeat(2, axis=0)
    return np.array(xs, float), np.array(ys, float), np.array(depth, float, order="C")


@kernel
def _trace(
    xs: Array,
    ys: Array,
    depths: Array,
    sphere: bool,
    periodic: bool,
    refract: bool,
    x: float,
    y: float,
    sigma: float,
    angle: float,
    path: Array,
) -> tuple[int, int]:
    """Fill path[node, column], and return the number of nodes and the ending.

    Midpoint steps stop at each face of a cell, where the slope of the bed jumps. A node is kept
    only when the ray, the waves or the wind may have changed since the last one.
    """
    time = turns = shore = metres = cells = kept_angle = kept_k = kept_depth = depth = 0.0
    count, ending, i, j = 0, _CUT, 0, 0
    for _ in range(100 * _MOST_NODES):
        if periodic and not xs[0] <= x < xs[-1]:
            whole = math.floor((x - xs[0]) / 360)
            x, turns = x - 360 * whole, turns + whole
        i, j = _cell(xs, x, i), _cell(ys, y, j)
        wide, high = xs[i + 1] - xs[i], ys[j + 1] - ys[j]
        corners = depths[j, i], depths[j, i + 1], depths[j + 1, i], depths[j + 1, i + 1]
        cell = xs[i], ys[j], wide, high, corners, sigma, sphere, refract
        dx, dy, turning, slowness, k, depth, share = _rates(cell, x, y, angle)
        # A station may stand nearer to the land than the coast is. Its rays can leave all the same.
        shore = max(shore, min(0.98 * share, _SHORE))
        if (
            count == 0
            or (cells > 0.5 and metres > _NEAR)
            or max(abs(angle - kept_angle), abs(k / kept_k - 1)) > _BEND
            or (k * depth < math.pi and abs(depth / kept_depth - 1) > 2 * _BEND)
        ):
            _keep(path, count, x + 360 * turns, y, angle, time, depth)
            count, metres, cells = count + 1, 0.0, 0.0
            kept_angle, kept_k, kept_depth = angle, k, depth
        if ending != _CUT or time > LONGEST - 1 or count == len(path) - 1:
            break
        crossing = max(abs(dx) / wide, abs(dy) / high)
        step = min(_to_face(x, dx, xs[i], wide), _to_face(y, dy, ys[j], high))
        step = min(step, (LONGEST - time) / slowness, 0.1 * EARTH_RADIUS if sphere else step)
        step = min(step, _BEND / abs(turning), (0.125 if min(corners) == 0 else 2) / crossing)
        for _ in range(30):
            half = step / 2
            mid = _rates(cell, x + half * dx, y + half * dy, angle + half * turning)
            end = _rates(cell, x + step * mid[0], y + step * mid[1], angle + step * mid[2])
            if abs(end[4] / k - 1) < _BEND and abs(end[2] - turning) * step < _BEND / 8:
                break
            step = half
        if not end[6] >= shore:
            step, ending = step * max(share - shore, 0) / (share - end[6]), _COAST
        x, y, angle = x + step * mid[0], y + step * mid[1], angle + step * mid[2]
        time, metres, cells = time + step * mid[3], metres + step, cells + step * crossing
        if not periodic and not xs[0] - _HAIR / 2 * wide < x < xs[-1] + _HAIR / 2 * wide:
            ending = _WEST if x < xs[0] else _EAST
        elif not ys[0] - _HAIR / 2 * high < y < ys[-1] + _HAIR / 2 * high:
            ending = _SOUTH if y < ys[0] else _NORTH
    if metres > 0:
        _keep(path, count, x + 360 * turns, y, angle, time, depth)
        count += 1
    return count, ending


@inline
def _keep(path: Array, n: int, x: float, y: float, angle: float, time: float, depth: float) -> None:
    path[n, 0], path[n, 1], path[n, 2] = x, y, math.degrees(angle)
    path[n, 3], path[n, 4] = time, depth


@inline
def _cell(nodes: Array, place: float, cell: int) -> int:
    """The cell that holds a place, found from one near it."""
    while cell < len(nodes) - 2 and place >= nodes[cell + 1]:
        cell += 1
    while cell > 0 and place < nodes[cell]:
        cell -= 1
    return cell


@inline
def _to_face(place: float, rate: float, low: float, width: float) -> float:
    """The distance [m] to a hair beyond the face ahead."""
    return ((low + width - place if rate > 0 else place - low) + _HAIR * width) / abs(rate)


@kernel
def _rates(cell: tuple, x: float, y: float, angle: float) -> tuple:
    """The change of x, y, direction and time in a metre; then k, the depth, and the share of sea.

    The depth is bilinear among the corners that are sea.
    """
    west, south, wide, high, corners, sigma, sphere, refract = cell
    u, v = min(max((x - west) / wide, 0.0), 1.0), min(max((y - south) / high, 0.0), 1.0)
    h0, h1, h2, h3 = corners
    total, total_u, total_v = _bilinear(h0, h1, h2, h3, u, v)
    share, share_u, share_v = _bilinear(np.sign(h0), np.sign(h1), np.sign(h2), np.sign(h3), u, v)
    depth = total / share
    deep = kh = sigma**2 * depth / GRAVITY
    bed = 0.0  # 2kh / sinh 2kh
    if deep < 8:
        series = 0.0
        for coefficient in _HUNT:
            series = series * deep + coefficient
        kh = math.sqrt(deep * (deep + 1 / series))
        tanh = 2 / (1 + math.exp(-2 * kh)) - 1
        kh -= (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
        bed = kh * kh / deep - deep
    k = kh / depth
    east, north = math.sin(angle), math.cos(angle)
    dx, dy, turning = 1.0, 1.0, 0.0
    if sphere:
        dy, latitude = 1 / METRES_PER_DEGREE, math.radians(min(max(y, -89.99), 89.99))
        dx, turning = dy / math.cos(latitude), east * math.tan(latitude) / EARTH_RADIUS
    if refract:
        to_right = (total_u - depth * share_u) * dx / wide * north
        to_right -= (total_v - depth * share_v) * dy / high * east
        turning -= bed / (1 + bed) * to_right / total
    return east * dx, north * dy, turning, 2 * k / (sigma * (1 + bed)), k, depth, share


@inline
def _bilinear(a: float, b: float, c: float, d: float, u: float, v: float) -> tuple:
    """The value, and its derivatives along u and v."""
    low, high = a + u * (b - a), c + u * (d - c)
    return low + v * (high - low), b - a + v * (d - c - b + a), high - low
