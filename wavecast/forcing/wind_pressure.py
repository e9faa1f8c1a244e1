"""Wind from sea-level pressure, by the two methods of Cavaleri and Malanotte-Rizzoli (1981)."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.constants import AIR_DENSITY, EARTH_ROTATION
from wavecast.domain.grid import Grid
from wavecast.errors import InputError
from wavecast.forcing.fields import FieldSeries, is_gridded
from wavecast.forcing.timeline import Timeline, files_name, moment
from wavecast.formats.dates import DateHints
from wavecast.formats.gridded import PRESSURE
from wavecast.formats.numbers import hectopascals
from wavecast.formats.table import TIME_KEYS, Table

_NEAREST_EQUATOR = 5.0  # degrees
_LOWEST, _HIGHEST = 850.0, 1090.0  # hPa


@dataclass(frozen=True)
class SurfaceLayer:
    """From geostrophic to surface wind. None is the method's own value."""

    reduction: float | None
    turning: float | None
    latitude: float | None


def pressure_timeline(
    paths: Sequence[Path], variable: str | None, hints: DateHints, grid: Grid, layer: SurfaceLayer
) -> tuple[Timeline, str]:
    """Records of [speed, u, v], and a description."""
    name = files_name(paths)
    if len(grid.axes) < 2 or (grid.kind == "plane" and layer.latitude is None):
        raise InputError(
            f"{name}: wind from pressure needs lon and lat, or x, y and `wind.latitude`"
        )
    lat = grid.positions[1] if grid.kind == "sphere" else np.full(grid.size, layer.latitude)
    if abs(lat).min() < _NEAREST_EQUATOR:
        raise InputError(
            f"{name}: pressure gives no wind within {_NEAREST_EQUATOR:g}° of the equator"
        )
    mapped = is_gridded(paths[0])
    source = _Maps(paths, variable, grid) if mapped else _Stations(paths, hints, grid)

    def read(number: int) -> Array:
        eastward, northward = source.gradient(number)
        coriolis = 2 * EARTH_ROTATION * np.sin(np.radians(lat))
        wind = (-northward + 1j * eastward) / (AIR_DENSITY * coriolis)
        wind *= layer.reduction or (0.85 if mapped else 0.5)
        turning = 17.0 if layer.turning is None else layer.turning
        if mapped and layer.turning is None:  # Baggiani et al. (1978)
            turning = (
                (22.5 - 0.0175 * abs(wind) ** 2).clip(0)
                * 1.457
                / (1 + np.sin(np.radians(abs(lat))))
            )
        wind *= np.exp(1j * np.radians(turning) * np.sign(lat))  # towards low pressure
        return np.array([abs(wind), wind.real, wind.imag])

    return Timeline(name, source.times, read), source.description


def _metres(grid: Grid) -> tuple[Array, float]:
    """In a unit of x at each point, and in a unit of y."""
    return grid.unit * grid.narrowing, grid.unit


class _Maps:
    """Differences across one cell of the map, one-sided at its edge."""

    def __init__(self, paths: Sequence[Path], variable: str | None, grid: Grid) -> None:
        self._series = series = FieldSeries(paths, [PRESSURE], [variable], grid)
        self._grid, self._half = grid, series.first_mesh.spacing / 2
        if not np.isfinite(self._half):
            raise InputError(f"{series.name}: one point has no pressure gradient")
        (x, y), h = grid.positions, self._half
        series.positions = (
            np.concatenate([x, x - h, x + h, x, x]),
            np.concatenate([y, y, y, y - h, y + h]),
        )
        self.times, self.description = series.times, f"the gradient of {series.description}"

    def gradient(self, number: int) -> Array:
        """[2, point] in Pa/m."""
        sample = self._series.sample(number)
        pressure = sample.weights.apply(hectopascals(sample.values[0])).reshape(5, -1)
        inside = sample.inside.reshape(5, -1)
        spans = inside[1::2].astype(int) + inside[2::2]
        if not (covered := inside[0] & (spans > 0).all(axis=0)).all():
            raise self._series.uncovered(sample, covered.argmin())
        pressure = np.where(inside, pressure, pressure[0])
        if not (sound := ((pressure > _LOWEST) & (pressure < _HIGHEST)).all(axis=0)).all():
            raise InputError(
                f"{sample.file.path}: {sample.file.names[0]} is missing, or is not a sea-level "
                f"pressure, at {sample.when}, {self._grid.place_of(sound.argmin())}"
            )
        slope = 100 * (pressure[2::2] - pressure[1::2]) / (spans * self._half)
        along_x, along_y = _metres(self._grid)
        return np.array([slope[0] / along_x, slope[1] / along_y])


class _Stations:
    """At each point, a plane fitted to the readings with weights of 1/distance²."""

    def __init__(self, paths: Sequence[Path], hints: DateHints, grid: Grid) -> None:
        self._name, self._grid = files_name(paths), grid
        parts = []
        for table in (Table(path, TIME_KEYS) for path in paths):
            if not (table.has_times() and table.has("pressure", *grid.axes)):
                raise table.lacking(f"time,{','.join(grid.axes)},pressure")
            pressure = hectopascals(table.numbers("pressure", allow_missing=True))
            for row in np.flatnonzero((pressure < _LOWEST) | (pressure > _HIGHEST)):
                raise table.error(
                    row, f"{pressure[row]:g} is not a sea-level pressure in hPa or Pa"
                )
            places = [
                table.numbers(a, "angle" if grid.kind == "sphere" else "length") for a in grid.axes
            ]
            parts.append(
                np.array([table.times(hints), *places, 100 * pressure])[:, np.isfinite(pressure)]
            )
        self._readings = np.concatenate(parts, axis=1)
        # A time needs three readings. The others are passed over, and a long gap is reported.
        times, counts = np.unique(self._readings[0], return_counts=True)
        self.times = times[counts >= 3]
        if not len(self.times):
            raise InputError(f"{self._name}: at no time does it have readings from three stations")
        self.description = f"a plane fitted to up to {counts.max()} stations"

    def gradient(self, number: int) -> Array:
        grid, time = self._grid, self.times[number]
        _, x, y, pressure = self._readings[:, self._readings[0] == time]
        (along_x, along_y), east = _metres(grid), x - grid.positions[0][:, None]
        if grid.kind == "sphere":
            east = (east + 180) % 360 - 180
        offset = np.stack(
            [east * along_x[:, None], (y - grid.positions[1][:, None]) * along_y], axis=2
        )
        weight = 1 / ((offset**2).sum(axis=2) + 100.0**2)
        weight /= weight.sum(axis=1, keepdims=True)
        offset -= np.einsum("ps,psi->pi", weight, offset)[:, None]
        normal = np.einsum("ps,psi,psj->pij", weight, offset, offset)
        spread = np.linalg.svd(offset[0] - offset[0].mean(axis=0), compute_uv=False)
        if spread[1] <= 0.01 * spread[0]:
            raise InputError(
                f"{self._name}: at {moment(time)} its stations lie on one line, "
                "which gives no gradient"
            )
        moments = np.einsum("ps,psi,s->pi", weight, offset, pressure - pressure.mean())
        return np.linalg.solve(normal, moments[:, :, None])[:, :, 0].T
