"""A run of the ray model: spectra at the stations, and no fields."""

import hashlib
import logging
import math
import time
from collections.abc import Callable
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from typing import TypeVar

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.compiled.threads import Team, available_cores
from wavecast.config.schema import Config
from wavecast.domain.dispersion import Medium
from wavecast.domain.rays import Rays
from wavecast.domain.spectrum import PER_DEGREE
from wavecast.errors import InputError, RunError
from wavecast.formats import records
from wavecast.formats.atomic import writing
from wavecast.formats.conditions import write_results
from wavecast.formats.rays import RAYS_FILE, StoredRays, read_rays, write_rays
from wavecast.runs.case import Case, prepare
from wavecast.runs.memory import require_memory
from wavecast.runs.progress import Progress
from wavecast.runs.stationary import RESULTS_FILE
from wavecast.runs.variables import Sea, breaker_index
from wavecast.solvers.rays.history import Beat
from wavecast.solvers.rays.settings import RaySettings
from wavecast.solvers.rays.solver import Entry, RaySolver, broken
from wavecast.solvers.rays.sources import TERMS, Constants
from wavecast.solvers.rays.tracing import LONGEST, trace
from wavecast.times import format_time
from wavecast.version import __version__

log = logging.getLogger(__name__)

_Value = TypeVar("_Value")

_DEFAULT_STEP = timedelta(minutes=15)
_MOST_THREADS = 8
_BYTES_PER_NODE = 140  # at the peak


def run(case: Case, threads: int | None = None, resume: bool = False) -> None:
    """Run a case whose solver is `rays`."""
    began, folder = time.monotonic(), case.config.output.directory
    if resume:
        log.info("The ray solver keeps no restarts, so it starts at the beginning.")
    with closing(Team(threads or min(available_cores(), _MOST_THREADS))) as team:
        if case.config.batch:
            _run_conditions(case.config, team)
        else:
            _RayRun(case, team, folder).write()
    for name in (records.FIELDS_FILE, records.BOUNDARY_FILE):
        if (folder / name).exists():
            log.warning("%s is from an earlier run, and is left as it is", folder / name)
    log.info("Done in %.1f s. The results are in %s", time.monotonic() - began, folder)


def _run_conditions(batch: Config, team: Team) -> None:
    """The rows share the rays in the batch's folder. Rays need no iterating, so all converge."""
    folder = batch.output.directory
    rows: list[dict[str, str | int | float]] = []
    for number, (name, config) in enumerate(batch.batch.items(), 1):
        log.info("Condition %s (%d of %d)", name, number, len(batch.batch))
        case = prepare(config)
        values = _RayRun(case, team, folder).write()
        assert case.stations and config.output.points
        for n, station in enumerate(case.stations.names):
            about = {"condition": name, "grid": config.name, "converged": "yes", "station": station}
            numbers = {v: float(f"{values[v][n]:.5g}") for v in config.output.points.written}
            rows.append({**about, **numbers})
        write_results(folder / RESULTS_FILE, rows)


class _RayRun:
    def __init__(self, case: Case, team: Team, rays_folder: Path) -> None:
        config = case.config
        assert case.stations and config.output.points  # `prepare` has seen to it
        self._case, self._config, self._team = case, config, team
        self._stations, self._points = case.stations, config.output.points
        self._keys = config.numerics.rays or RaySettings()
        self._rays_file = rays_folder / RAYS_FILE
        depth = self._stations.weights.apply(case.grid.depth[self._stations.points])
        self._medium = Medium.of(case.spectrum.sigma, depth)

    def write(self) -> dict[str, Array]:
        """Write points.nc, and return its last record."""
        config, stations, points = self._config, self._stations, self._points
        start, settings, solver = config.time.start, config.to_yaml(), self._solver()
        path = config.output.directory / records.POINTS_FILE
        layout = records.site_layout(
            self._case.spectrum, stations.names, stations.positions, points.written, False
        )
        with writing(path.parent):
            path.parent.mkdir(parents=True, exist_ok=True)
        records.create(path, start, config.name, settings, layout)
        file, finished = records.RecordFile(path, settings), False
        try:
            with closing(Progress(start, config.time.stop)) as progress:
                for number, energy in enumerate(solver.spectra(self._team)):
                    now = start + number * points.every
                    values = self._record(energy, now)
                    file.write(number, (now - start).total_seconds(), values)
                    if number:
                        progress.update(now)
            finished = True
        finally:
            file.close(finished)
        return values

    def _solver(self) -> RaySolver:
        case, config = self._case, self._config
        refract, schemes = config.numerics.refraction, config.physics.schemes
        solver = RaySolver(self._rays(), case.grid, case.spectrum, refract, self._beat())
        if case.feeds:
            solver.feed([Entry(f.sides, f.points, self._timed(f.at)) for f in case.feeds.values()])
        if config.wind and schemes.keys() & set(TERMS):
            # A storm or a forecast can bring a pattern that the start does not show.
            later = config.wind.track or config.wind.forecast
            uniform = not later and case.wind.at(config.time.start).speed.size == 1
            solver.blow(self._timed(case.wind.at), uniform, Constants.of(self._keys, schemes))
        require_memory(solver.memory(), "The history of the wind and the boundary along the rays")
        return solver

    def _beat(self) -> Beat:
        span, every = self._config.time, self._points.every
        if span.stationary:  # one record, so long after the start that every ray is full
            return Beat(2 * LONGEST, 1, range(1, 2))
        count = (span.stop - span.start) // every + 1
        steps = math.ceil(every / (span.step or _DEFAULT_STEP)) if count > 1 else 1
        return Beat(every.total_seconds() / steps, steps, range(count))

    def _timed(self, at: Callable[[datetime], _Value]) -> Callable[[float], _Value]:
        span = self._config.time
        return lambda seconds: at(min(span.start + timedelta(seconds=seconds), span.stop))

    def _rays(self) -> Rays:
        """Those in the folder, if they fit. Else new ones, which replace them."""
        grid, spectrum, stations = self._case.grid, self._case.spectrum, self._stations
        x, y = stations.positions.values()
        keys = self._keys.per_bin, self._config.numerics.refraction
        digest = hashlib.sha256(
            repr((__version__, grid.kind, spectrum, stations.names, keys)).encode()
        )
        for values in (grid.x.values, grid.y.values, np.nan_to_num(grid.depth_map), x, y):
            digest.update(repr(values.shape).encode() + values.astype("<f8").tobytes())
        path = self._rays_file
        if path.exists():
            try:
                if (stored := read_rays(path)).traced_for == digest.hexdigest():
                    log.info("Reusing the %s rays in %s", f"{stored.rays.count.size:,}", path)
                    return stored.rays
                log.info("%s is for another grid, spectrum or stations, and is replaced", path)
            except InputError as error:
                log.warning("%s. It is replaced", error)
        count = len(x) * math.prod(spectrum.shape) * keys[0]
        require_memory(count * self._nodes_per_ray() * _BYTES_PER_NODE, f"A set of {count:,} rays")
        log.info("%s: tracing %s rays", self._config.name, f"{count:,}")
        rays = trace(grid, spectrum, x, y, *keys, self._team)
        bins = spectrum.frequency, spectrum.direction
        stored = StoredRays(stations.names, *bins, grid.kind == "sphere", rays, digest.hexdigest())
        with writing(path.parent):
            path.parent.mkdir(parents=True, exist_ok=True)
        write_rays(path, stored, self._config.to_yaml())
        return rays

    def _nodes_per_ray(self) -> float:
        """A guess: some for the bends, then one a cell, or a kilometre, part way across."""
        grid = self._case.grid
        spans = (min(len(a), np.ptp(a.values) * grid.unit / 1000) for a in grid.axes.values())
        return 16 + sum(spans) / 6

    def _record(self, energy: Array, now: datetime) -> dict[str, Array]:
        case, stations = self._case, self._stations
        if not np.isfinite(energy).all():
            raise RunError(f"A spectrum is not finite at {format_time(now)}. Check numerics.rays")
        if "breaking" in self._config.physics.schemes:
            energy = broken(energy, case.spectrum, self._medium.depth)
        wind = case.wind.at(now).of(stations.points, case.grid.size).mixed(stations.weights.apply)
        sea = Sea(energy, case.spectrum, self._medium, lambda: wind, breaker_index(self._config))
        values = sea.values([name for name in self._points.written if name != "ustar"])
        return values | {"ustar": self._keys.c_d**0.5 * wind.speed, "efth": energy * PER_DEGREE}
