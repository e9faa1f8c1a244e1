"""The paper's source terms, integrated along each ray: dE/dt = α + (β − η σ² − friction) E.

A ray knows only its own bin. So the damping and the friction take the rest of the spectrum to be
the mean JONSWAP sea of the local wind and of the fetch along the ray.
"""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, exp, f32, log
from wavecast.domain.constants import AIR_OVER_WATER_DENSITY, GRAVITY
from wavecast.domain.dispersion import wavenumber
from wavecast.solvers.rays.settings import RaySettings

#: The terms of `physics` that act along a ray.
TERMS = ("linear", "input", "whitecapping", "friction")

_G = f32(GRAVITY)
_DEVELOPED = f32((3.5 / 0.13) ** (1 / 0.33))  # g x / U² where the peak is Pierson–Moskowitz's
_STEEPNESS_PM = 3.02e-3  # squared, as in Komen et al. (1984)
_SHALLOWEST, _DEEPEST, _PER_E = -10, 5, 16  # the span and density of the table, in ln(σ_p² h / g)


class Constants(NamedTuple):
    """Each is 0 for a term that is off."""

    phillips: float
    barnett: float
    saturation: float
    damping: float
    friction: float
    #: The orbital velocity at the bed under a JONSWAP sea, over √α g / σ_p.
    orbital: Array

    @classmethod
    def of(cls, keys: RaySettings, terms: Collection[str]) -> "Constants":
        ratio = np.geomspace(0.4, 40, 600)  # σ / σ_p
        enhancement = 3.3 ** np.exp(-0.5 * ((ratio - 1) / np.where(ratio < 1, 0.07, 0.09)) ** 2)
        variance = ratio**-5 * np.exp(-1.25 / ratio**4) * enhancement * np.gradient(ratio)
        mean = variance.sum() / (variance / ratio).sum()
        damping = (mean**4 * variance.sum() / _STEEPNESS_PM) ** 2 / mean
        depth = GRAVITY * np.exp(np.arange(_SHALLOWEST, _DEEPEST + 0.1, 1 / _PER_E))[:, None]
        kh = np.minimum(wavenumber(ratio, depth) * depth, 30)
        air = AIR_OVER_WATER_DENSITY
        return cls(
            f32(("linear" in terms) * 2 * math.pi * 80 * (air * keys.c_d / GRAVITY) ** 2),
            f32(("input" in terms) * keys.barnett * air / (2 * math.pi)),
            f32(keys.saturation * GRAVITY**2 * 8 / (3 * math.pi)),
            f32(("whitecapping" in terms) * keys.C_ds * damping),
            f32(("friction" in terms) * keys.c_f / GRAVITY),
            single(np.sqrt((ratio / np.sinh(kh)) ** 2 @ variance)),
        )


class Stretches(NamedTuple):
    """For each node, the middle of the stretch from it to the next one out."""

    #: From the node to the station [s].
    time: Array
    #: The unit vector of travel.
    east: Array
    north: Array
    depth: Array
    k: Array
    cg: Array
    #: Times E(f, θ), it gives what is constant along a ray without sources.
    scale: Array
    #: The share of the energy that small islands let through.
    passing: Array
    #: The wind's points [node, 4], and the weights on them.
    points: Array
    weight: Array


@kernel
def integrate(
    first: Array,
    endless: Array,
    sigma: float,
    along: Stretches,
    constants: Constants,
    wind: Array,
    lead: int,
    step: float,
    record: int,
    work: Array,
    carried: Array,
) -> None:
    """Take carried[ray, record] from the far end of some rays of one frequency to the station.

    wind[point, speed | u | v, back, column] is a History's table, and `record` the batch's first.
    A stretch is cut at each of the wind's steps, and so also at the start of the run.
    """
    lanes, steps = np.uint64(carried.shape[1]), wind.shape[2]
    most = (record + carried.shape[1] - 1) * steps
    for ray in range(len(carried)):
        fetch = 1e12 if endless[ray] else 0.0
        for node in range(first[ray + 1] - 2, first[ray] - 1, -1):
            near, far = np.float64(along.time[node]), np.float64(along.time[node + 1])
            length = along.cg[node] * (far - near)
            middle, fetch = f32(fetch + length / 2), fetch + length
            for back in range(min(math.ceil(far / step), most) - 1, int(near / step) - 1, -1):
                low, high = max(near, back * step), min(far, (back + 1) * step)
                begun = np.uint64(max(back // steps + 1 - record, 0))
                earlier = f32((low + high) / (2 * step) - back)
                _wind(wind, along, node, lead, back, earlier, begun, lanes, work)
                _friction(sigma, along, node, constants, middle, begun, lanes, work)
                _grow(
                    sigma, along, node, constants, middle, f32(high - low),
                    begun, lanes, work, carried, ray,
                )  # fmt: skip
            if along.passing[node] < ONE:
                for r in range(lanes):
                    carried[ray, r] *= along.passing[node]


@inline
def _wind(
    wind: Array,
    along: Stretches,
    node: int,
    lead: int,
    back: int,
    earlier: float,
    begun: int,
    lanes: int,
    work: Array,
) -> None:
    """The speed in work[0], and the cosine of the angle to the ray in work[1], or 0 against it."""
    steps = wind.shape[2]
    now, then = np.uint64(back % steps), np.uint64((back + 1) % steps)
    now_at, then_at = np.uint64(lead - back // steps), np.uint64(lead - (back + 1) // steps)
    for part in range(3):
        for r in range(begun, lanes):
            work[part, r] = ZERO
        for corner in range(along.points.shape[1]):
            point, weight = along.points[node, corner], along.weight[node, corner]
            old = weight * earlier
            for r in range(begun, lanes):
                work[part, r] += (weight - old) * wind[point, part, now, now_at + r]
                work[part, r] += old * wind[point, part, then, then_at + r]
    east, north = along.east[node], along.north[node]
    for r in range(begun, lanes):
        u, v = work[1, r], work[2, r]
        work[1, r] = at_least((u * east + v * north) / np.sqrt(u * u + v * v + TINY), ZERO)
        work[2, r] = ZERO


@inline
def _log_fetch(speed: float, fetch: float) -> float:
    """ln(g x / U²), up to full development."""
    return log(at_most(at_least(_G * fetch / (speed * speed + f32(1e-6)), ONE), _DEVELOPED))


@inline
def _friction(
    sigma: float,
    along: Stretches,
    node: int,
    constants: Constants,
    fetch: float,
    begun: int,
    lanes: int,
    work: Array,
) -> None:
    """Collins's rate in work[2], where the depth is under half a wavelength."""
    depth, table = along.depth[node], constants.orbital
    if constants.friction == ZERO or along.k[node] * depth > math.pi:
        return
    rate = constants.friction * (sigma / f32(math.sinh(along.k[node] * depth))) ** 2
    for r in range(begun, lanes):
        speed = work[0, r] * work[1, r]
        age = _log_fetch(speed, fetch)
        celerity = speed * exp(f32(0.33) * age) / f32(7 * math.pi)  # g / σ_p
        place = (log(_G * depth / (celerity**2 + f32(1e-6))) - f32(_SHALLOWEST)) * f32(_PER_E)
        work[2, r] = rate * celerity * f32(math.sqrt(0.076)) * exp(f32(-0.11) * age)
        work[3, r] = at_most(at_least(place, ZERO), f32((_DEEPEST - _SHALLOWEST) * _PER_E))
    for r in range(begun, lanes):
        n = np.uint32(work[3, r])
        work[2, r] *= table[n] + (work[3, r] - f32(n)) * (table[n + 1] - table[n])


@inline
def _grow(
    sigma: float,
    along: Stretches,
    node: int,
    constants: Constants,
    fetch: float,
    seconds: float,
    begun: int,
    lanes: int,
    work: Array,
    carried: Array,
    ray: int,
) -> None:
    """The exact solution for constant rates. Growth stops at saturation, which takes none away."""
    slowness, scale = along.k[node] / sigma, along.scale[node]
    phillips = constants.phillips * scale / (slowness * along.cg[node])
    barnett, saturation = constants.barnett * sigma, constants.saturation * scale / sigma**5
    # η = damping α² / σ_p, with α = 0.076 x̃^−0.22 and σ_p = 7π (g/U) x̃^−0.33.
    damping = constants.damping * sigma**2 * f32(0.076**2 / (7 * math.pi * GRAVITY))
    for r in range(begun, lanes):
        speed, cosine, energy = work[0, r], work[1, r], carried[ray, r]
        loss = damping * speed * exp(f32(-0.11) * _log_fetch(speed, fetch)) + work[2, r]
        full = saturation * cosine**4
        # Energy above saturation only decays, until it is down to that.
        excess = log(at_least(energy / (full + f32(1e-20)), ONE))
        waiting = at_most(excess / (loss + TINY), seconds)
        energy, growing = energy * exp(-loss * waiting), seconds - waiting
        x = (barnett * at_least(speed * cosine * slowness - f32(0.9), ZERO) - loss) * growing
        gain = exp(x)
        series = ONE + x * (f32(1 / 2) + x * (f32(1 / 6) + x * f32(1 / 24)))
        mean_gain = series if abs(x) < f32(0.1) else (gain - ONE) / x
        grown = energy * gain + phillips * (speed * cosine) ** 4 * growing * mean_gain
        carried[ray, r] = at_most(grown, at_least(full, energy))
