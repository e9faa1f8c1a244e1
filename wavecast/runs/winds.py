"""From the `wind` keys to what supplies the wind."""

from datetime import datetime

import numpy as np

from wavecast.config.wind import WindSettings
from wavecast.domain.grid import Grid
from wavecast.domain.wind import to_ten_metres
from wavecast.errors import InputError
from wavecast.forcing.cyclone import Vortex
from wavecast.forcing.fields import is_gridded
from wavecast.forcing.timeline import Timeline, files_name
from wavecast.forcing.wind import AnalysisThenForecast, ConstantWind, RecordedWind, WindSource
from wavecast.forcing.wind_gridded import GriddedWind
from wavecast.forcing.wind_pressure import SurfaceLayer, pressure_timeline
from wavecast.forcing.wind_track import TrackWind
from wavecast.formats.wind_series import read_wind_series


def wind_source(settings: WindSettings | None, grid: Grid, change: datetime | None) -> WindSource:
    """`change` is when a forecast wind takes over."""
    if settings is None:
        return ConstantWind(0.0, 0.0)
    wind = _one_wind(settings, grid)
    if settings.forecast and change:
        return AnalysisThenForecast(wind, _one_wind(settings.forecast, grid), change)
    return wind


def _one_wind(keys: WindSettings, grid: Grid) -> WindSource:
    background = _one_wind(keys.background, grid) if keys.background else None
    if keys.track:
        vortex = Vortex(keys.inflow, keys.motion, keys.rmax, keys.B)
        return TrackWind(
            keys.track, keys.storms or (), keys.date_hints, grid,
            vortex, keys.scale, background, keys.blend_radius,
        )  # fmt: skip
    if keys.pressure:
        layer = SurfaceLayer(keys.reduction, keys.turning, keys.latitude)
        records = pressure_timeline(keys.pressure, keys.variable, keys.date_hints, grid, layer)
        return RecordedWind(*records, keys.scale)
    if not keys.file:
        return ConstantWind(keys.scale * (keys.speed or 0.0), keys.direction or 0.0)
    names = (keys.u, keys.v) if keys.u and keys.v else None
    if is_gridded(keys.file[0]):
        relative = keys.components == "grid" if keys.components else None
        gridded = GriddedWind(keys.file, names, grid, relative, partial=background is not None)
        series, factor = gridded.series, keys.scale * to_ten_metres(keys.height or 10.0)
        timeline = Timeline(series.name, series.times, gridded.read)
        return RecordedWind(timeline, series.description, factor, background)
    name = files_name(keys.file)
    if background:
        raise InputError(f"{name}: holds everywhere, so `wind.background` would have no effect")
    parts = [read_wind_series(path, names, keys.height, keys.date_hints) for path in keys.file]
    times, u, v = (np.concatenate(column) for column in zip(*parts, strict=True))
    rows = np.stack([np.hypot(u, v), u, v], axis=1)[:, :, None]
    return RecordedWind(Timeline(name, times, rows.__getitem__), "the same everywhere", keys.scale)
