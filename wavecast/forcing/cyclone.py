"""A tropical cyclone's wind from its track: Holland's (1980) profile, with motion and inflow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.constants import AIR_DENSITY, EARTH_RADIUS, EARTH_ROTATION
from wavecast.domain.grid import METRES_PER_DEGREE
from wavecast.domain.mesh import unit_vectors
from wavecast.formats.numbers import KNOT
from wavecast.formats.tracks import ONE_TO_TEN_MINUTES, Fix

_AMBIENT = 1010.0  # hPa
_SURFACE_OVER_GRADIENT = 0.8
_USUAL_B = 1.3


@dataclass(frozen=True)
class Vortex:
    """The settings of the profile: see the config's `wind` keys."""

    inflow: float
    motion: float
    rmax: float | None
    b: float | None


_Values = Any  # numbers, or arrays that broadcast together


def profile(r: _Values, peak: _Values, rmax: _Values, b: _Values, lat: _Values) -> Array:
    """The gradient wind at r [m], scaled so that its greatest value is `peak`."""
    half_f = EARTH_ROTATION * abs(np.sin(np.radians(lat)))

    def wind(radius: _Values) -> Array:
        x = np.minimum((rmax / np.maximum(radius, 1.0)) ** b, 100)
        cyclostrophic = (peak**2 + 2 * peak * rmax * half_f) * x * np.exp(1 - x)
        return np.sqrt(cyclostrophic + (radius * half_f) ** 2) - radius * half_f

    # The Earth's rotation moves the greatest wind inside rmax, most of all in a broad storm.
    inside = np.linspace(0.3, 1, 36).reshape(-1, *[1] * np.ndim(b))
    return wind(r) * peak / np.maximum(wind(inside * rmax).max(axis=0), 1e-9)


class Cyclone:
    """Everything that a fix lacks is estimated once, and then all is linear in time."""

    def __init__(self, name: str, fixes: Sequence[Fix], vortex: Vortex) -> None:
        """Raises ValueError for a track that cannot give a wind."""
        self.name, self._inflow = name, math.radians(vortex.inflow)
        table = np.array(
            list({fix.time: fix for fix in sorted(fixes, key=lambda f: f.time)}.values())
        )
        self.times, lon, lat, vmax, pressure, rmax, gale_radius, gale_speed = table.T
        if len(table) < 2 or np.isnan([vmax, pressure]).all():
            raise ValueError("needs two or more times, with a wind or a pressure")
        lon = np.unwrap(lon, period=360)
        eastward = np.gradient(lon, self.times) * np.cos(np.radians(lat))
        travel = METRES_PER_DEGREE * np.array([eastward, np.gradient(lat, self.times)])
        if np.hypot(*travel).max() > 60:
            raise ValueError(f"moves at {np.hypot(*travel).max():.0f} m/s. Is a position wrong?")

        deficit = np.maximum(_AMBIENT - pressure, 1)
        # Atkinson and Holliday (1977), where the track does not bracket the gap with winds.
        from_pressure = 6.7 * deficit**0.644 * KNOT * ONE_TO_TEN_MINUTES
        vmax = self._bridged(vmax)
        vmax = self._bridged(np.where(np.isnan(vmax), from_pressure, vmax), hold=True)
        self.estimated_radius = vortex.rmax is None and bool(np.isnan(self._bridged(rmax)).any())
        # Willoughby et al. (2006), whose wind is that at flight level.
        estimate = 46.4e3 * np.exp(-0.0155 * vmax / _SURFACE_OVER_GRADIENT + 0.0169 * abs(lat))
        rmax = self._bridged(rmax)
        rmax = np.where(np.isnan(rmax), estimate if vortex.rmax is None else vortex.rmax, rmax)
        # The track's wind includes the storm's motion, which the strong side gets back.
        carried = vortex.motion * np.hypot(*travel)
        peak = np.maximum(vmax - carried, vmax / 2)
        drift = travel * (vmax - peak) / np.maximum(np.hypot(*travel), 1e-9)

        b = AIR_DENSITY * math.e * (peak / _SURFACE_OVER_GRADIENT) ** 2 / (100 * deficit)
        b = np.nan_to_num(np.clip(b, 1.0, 2.5), nan=_USUAL_B)
        sized = (gale_radius > 1.2 * rmax) & (peak > gale_speed)
        if sized.any():
            candidates = np.linspace(0.5, 2.5, 201)[:, None]
            miss = abs(profile(gale_radius, peak, rmax, candidates, lat) - gale_speed)
            b[sized] = candidates[miss[:, sized].argmin(axis=0), 0]
        if vortex.b is not None:
            b[:] = vortex.b
        self.vmax, self._series = vmax, np.array([lon, lat, peak, rmax, b, *drift])

    def _bridged(self, values: Array, hold: bool = False) -> Array:
        """Gaps filled from the values on either side, and with `hold` the ends too."""
        known, ends = np.isfinite(values), None if hold else np.nan
        if not known.any():
            return values
        return np.asarray(np.interp(self.times, self.times[known], values[known], ends, ends))

    def distance_to(self, other: "Cyclone", times: Array) -> Array:
        """Between the two eyes [m], as the chord."""
        eyes = [
            unit_vectors(*(np.interp(times, c.times, s) for s in c._series[:2]))
            for c in (self, other)
        ]
        return EARTH_RADIUS * np.linalg.norm(eyes[0] - eyes[1], axis=1)

    def at(self, seconds: float, places: Array, east: Array) -> tuple[Array, Array, float]:
        """At places[n, 3] with their unit vectors east: wind[2, n], distance [m], and rmax."""
        lon, lat, peak, rmax, b, *drift = (np.interp(seconds, self.times, s) for s in self._series)
        centre = unit_vectors(lon, lat)
        inward = np.array(
            [(east * centre).sum(axis=1), (np.cross(places, east) * centre).sum(axis=1)]
        )
        sine = np.hypot(*inward)
        r = EARTH_RADIUS * np.arctan2(sine, (places * centre).sum(axis=1))
        inward /= np.maximum(sine, 1e-12)
        round_it = np.array([inward[1], -inward[0]]) * (1 if lat >= 0 else -1)
        speed = profile(r, peak, rmax, b, lat)
        heading = math.cos(self._inflow) * round_it + math.sin(self._inflow) * inward
        return speed * (heading + np.array(drift)[:, None] / max(peak, 1e-9)), r, float(rmax)
