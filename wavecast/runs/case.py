"""A config with its inputs read and checked: all that a run needs, short of the spectra."""

import logging
import os
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.config.forcing import Sea, WindSettings
from wavecast.config.schema import Config
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.forcing.boundary import SteadySides
from wavecast.forcing.wind import ConstantWind, WindSource, open_wind
from wavecast.runs.clock import choose_step
from wavecast.runs.grids import build_grid
from wavecast.runs.stations import Stations, place_stations
from wavecast.solvers.explicit import crossing_rates

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Case:
    config: Config
    spectrum: SpectralGrid
    grid: Grid
    medium: Medium
    wind: WindSource
    wind_summary: str
    boundary: SteadySides
    #: E[freq, dir], the same at every point.
    initial: Array
    stations: Stations | None
    step: timedelta


def prepare(config: Config) -> Case:
    """Raises InputError for anything that can be found wrong before the first step."""
    _require_writable(config.output.directory)
    spectrum = config.spectrum.grid()
    grid = build_grid(config.grid, spectrum)
    points = config.output.points
    stations = place_stations(points.stations, grid) if points else None
    if not stations and not config.output.fields:
        raise InputError("output: fields are off and there are no stations, so nothing is written")
    wind = _open_wind(config.wind, grid)
    wind_summary = wind.check(config.time.start, config.time.stop)
    seas = config.boundary.seas if config.boundary else {}
    sides = {side: _sea(sea, spectrum, f"boundary.{side}") for side, sea in seas.items()}
    initial = (
        _sea(config.initial, spectrum, "initial") if config.initial else np.zeros(spectrum.shape)
    )
    if not (seas or config.initial or (config.wind and "linear" in config.physics.schemes)):
        log.warning(
            "Nothing makes waves: there is no boundary, initial sea, or wind with linear growth"
        )
    medium = Medium.of(spectrum.sigma, grid.depth)
    step = choose_step(config.time.step, crossing_rates(grid, medium).max())
    boundary = SteadySides(grid, spectrum, sides)
    return Case(
        config, spectrum, grid, medium, wind, wind_summary, boundary, initial, stations, step
    )


def _open_wind(settings: WindSettings | None, grid: Grid) -> WindSource:
    if settings is None:
        return ConstantWind(0.0, 0.0)
    if settings.file:
        names = (settings.u, settings.v) if settings.u and settings.v else None
        return open_wind(settings.file, names, grid)
    return ConstantWind(settings.speed or 0.0, settings.direction or 0.0)


def _sea(sea: Sea, spectrum: SpectralGrid, key: str) -> Array:
    shortest, longest = 1 / spectrum.frequency[[-1, 0]]
    if not shortest <= sea.tp <= longest:
        raise InputError(
            f"{key}.tp: {sea.tp:g} s is outside the spectrum's periods, {shortest:.3g} to "
            f"{longest:.3g} s. Change `spectrum.lowest` or `spectrum.frequencies`"
        )
    return jonswap(spectrum, **dict(sea))


def _require_writable(directory: Path) -> None:
    existing = next(path for path in (directory, *directory.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"output.directory: {existing} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"output.directory: {existing} cannot be written")
