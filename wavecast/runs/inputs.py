"""From the `boundary` and `initial` keys to what supplies them."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.config.forcing import BoundarySettings, Sea, SpectraFile
from wavecast.config.schema import Config
from wavecast.domain.grid import Grid, Side
from wavecast.domain.interpolation import Weights
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.forcing.boundary import Feed, incoming
from wavecast.forcing.sites import SiteMap
from wavecast.forcing.spectra import FileSpectra, TparMeaning, open_spectra
from wavecast.formats.restart import Restart, is_restart
from wavecast.formats.site_spectra import SiteSpectra
from wavecast.times import format_time

log = logging.getLogger(__name__)

_POINTS_AT_ONCE = 4096


def _sea(sea: Sea, spectrum: SpectralGrid, key: str) -> Array:
    shortest, longest = 1 / spectrum.frequency[[-1, 0]]
    if not shortest <= sea.tp <= longest:
        raise InputError(
            f"{key}.tp: {sea.tp:g} s is outside the spectrum's periods, {shortest:.3g} to "
            f"{longest:.3g} s. Change `spectrum.lowest` or `spectrum.frequencies`"
        )
    return single(jonswap(spectrum, **dict(sea)))[None]


def _open(
    settings: SpectraFile, grid: Grid, spectrum: SpectralGrid
) -> tuple[list[SiteSpectra], SiteMap]:
    meaning = TparMeaning(settings.period, settings.spread, settings.gamma)
    files = [open_spectra(path, spectrum, meaning) for path in settings.file or ()]
    return files, SiteMap(files[0], grid, settings.site)


def _require_side(grid: Grid, side: Side) -> None:
    if side not in grid.sides:
        has = f"only {', '.join(grid.sides)}" if grid.sides else "none"
        raise InputError(f"boundary.{side}: this grid has no such side. It has {has}")
    if not len(grid.edge(side)):
        raise InputError(f"boundary.{side}: that side of the grid is all land")


def boundary_feeds(config: Config, grid: Grid, spectrum: SpectralGrid) -> dict[str, Feed]:
    """Each feed, under a description of it."""
    settings = config.boundary or BoundarySettings()
    feeds: dict[str, Feed] = {}
    open_sides = tuple(side for side in grid.sides if len(grid.edge(side)))

    def add_file(files: list[SiteSpectra], sites: SiteMap, sides: tuple[Side, ...]) -> None:
        points = sites.own_points() if sides == open_sides else None
        whole = points is not None
        if points is not None:
            weights = Weights(np.arange(len(points))[:, None], np.ones((len(points), 1)))
        else:
            weights = sites.weights(points := grid.rim(sides))
        spectra = FileSpectra(files, weights, spectrum)
        summary = spectra.check(config.time.start, config.time.stop)
        feeds[f"{', '.join(sides)} from {summary}"] = Feed(sides, points, spectra.at, whole)

    for side in (*settings.by_side, *(settings.sides or ())):
        _require_side(grid, side)
    if settings.file:
        files, sites = _open(settings, grid, spectrum)
        wanted = settings.sides or sites.sides()
        sides = tuple(s for s in wanted if s not in settings.by_side and s in open_sides)
        if not sides:
            raise InputError(f"{files[0].name}: the grid has no open side for it to feed")
        add_file(files, sites, sides)
    for side, waves in settings.by_side.items():
        if isinstance(waves, SpectraFile):
            add_file(*_open(waves, grid, spectrum), (side,))
            continue
        energy = _sea(waves, spectrum, f"boundary.{side}")
        if energy[..., incoming(spectrum, side)].sum() < 0.25 * energy.sum():
            log.warning(
                "boundary.%s: most of this sea travels out of the grid. "
                "Its direction is the one that waves come from", side,
            )  # fmt: skip
        feeds[f"{side} with Hs {waves.hs:g} m"] = Feed((side,), grid.edge(side), _steady(energy))
    return feeds


def _steady(energy: Array) -> Callable[[datetime], Array]:
    return lambda _: energy


@dataclass(frozen=True)
class Initial:
    """fill(energy, span) sets the spectra of some points, and returns any memory of the schemes."""

    summary: str
    fill: Callable[[Array, slice], dict[str, Array]]
    restart: Restart | None = None


def from_restart(restart: Restart, label: str, grid: Grid, spectrum: SpectralGrid) -> Initial:
    state = restart.find(label, grid, spectrum)
    if state is None:
        raise InputError(
            f"{restart.path}: holds no state for nest {label}. To start it from calm, give it "
            "`initial: calm`"
        )
    state.read(None, slice(0, grid.size))
    return Initial(str(restart.path), state.read, restart)


def initial_state(config: Config, label: str, grid: Grid, spectrum: SpectralGrid) -> Initial:
    waves, start = config.initial, config.time.start
    if isinstance(waves, SpectraFile) and waves.file and is_restart(waves.file[0]):
        restarts = [Restart.open(path) for path in waves.file]
        for restart in restarts:
            if restart.time == start:
                return from_restart(restart, label, grid, spectrum)
        raise InputError(
            f"{restarts[-1].path}: holds the sea at {format_time(restarts[-1].time)}, but the run "
            f"starts at {format_time(start)}"
        )
    if not isinstance(waves, SpectraFile):
        sea = _sea(waves, spectrum, "initial") if waves else np.zeros(1)
        return Initial(f"Hs {waves.hs:g} m" if waves else "calm", _filling(lambda _: sea))
    files, sites = _open(waves, grid, spectrum)
    weights = sites.weights(np.arange(grid.size))

    def at(points: slice) -> FileSpectra:
        return FileSpectra(files, weights.of(points), spectrum)

    summary = at(slice(None, None, -(-grid.size // _POINTS_AT_ONCE))).check(start, start)
    return Initial(summary, _filling(lambda points: at(points).at(start)))


def _filling(spectra: Callable[[slice], Array]) -> Callable[[Array, slice], dict[str, Array]]:
    def fill(energy: Array, span: slice) -> dict[str, Array]:
        # The batches are those of the whole grid, so that rounding is the same for any span.
        for first in range(span.start - span.start % _POINTS_AT_ONCE, span.stop, _POINTS_AT_ONCE):
            batch = spectra(slice(first, first + _POINTS_AT_ONCE))
            low, high = max(first, span.start), min(first + _POINTS_AT_ONCE, span.stop)
            part = batch if len(batch) == 1 else batch[low - first : high - first]
            energy[low - span.start : high - span.start] = part
        return {}

    return fill
