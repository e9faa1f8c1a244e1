"""From the `grid` keys to a Grid."""

import logging
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.config.grid import GridSettings
from wavecast.config.schema import Config
from wavecast.config.water import Structure
from wavecast.domain.grid import AXIS_NAMES, Grid, Kind
from wavecast.domain.interpolation import Axis
from wavecast.domain.ponds import ponds
from wavecast.domain.spectrum import SpectralGrid
from wavecast.domain.walls import links_cut
from wavecast.errors import InputError
from wavecast.forcing.depth import depth_on, open_relief
from wavecast.formats.builtin_depth import builtin_relief
from wavecast.formats.relief import Relief
from wavecast.runs.memory import memory_needed, require_memory, spectra_held

log = logging.getLogger(__name__)

_NO_AXIS = Axis(np.zeros(1))
_DEEPEST_OCEAN = 12_000.0
_SAMPLE = 100  # cells along each axis, to estimate how much of a huge grid is sea


class _Span(NamedTuple):
    """An even axis, not yet made."""

    first: float
    last: float
    size: int
    is_longitude: bool

    def axis(self) -> Axis:
        return Axis(np.linspace(self.first, self.last, self.size).round(10), self.is_longitude)


def grid_of(config: Config) -> Grid:
    """With the ground that the water may cover, and the structures."""
    shore = config.water_level.shore if config.water_level else 0.0
    grid = build_grid(config.grid, config.spectrum.grid(), shore, spectra_held(config))
    if not config.structures:
        return grid
    walls = np.ones((2, *grid.sea.shape))
    for structure in config.structures:
        walls[links_of(structure, grid)] *= structure.transmission**2
    return replace(grid, wall_map=walls)


def links_of(structure: Structure, grid: Grid) -> Array:
    """cut[axis, y, x]: the links from the sea that a structure crosses."""
    if not grid.axes:
        raise InputError("structures: a single point has no room for any")
    if structure.line is None and grid.kind != "profile":
        raise InputError(f"structures: `x` alone is for a profile. On a {grid.kind}, give `line`")
    return links_cut(grid, np.array(structure.line or [(structure.x, 0.0)])) & grid.sea


def build_grid(
    settings: GridSettings, spectrum: SpectralGrid, shore: float = 0.0, held: float = 1.0
) -> Grid:
    """Land begins at the height `shore`. Memory must allow `held` spectra for each sea point."""
    reliefs = _reliefs(settings)
    kind = settings.kind or reliefs[0].kind
    for relief in reliefs:
        if relief.kind != kind and (relief.kind, kind) != ("profile", "plane"):
            has, needs = (" and ".join(AXIS_NAMES[k]) or "no axes" for k in (relief.kind, kind))
            raise InputError(f"{relief.name}: has {has}, but the grid has {needs}")
    planned = [_plan_axis(settings, kind, number, reliefs[0]) for number in range(2)]
    sizes = [plan.size if isinstance(plan, _Span) else len(plan) for plan in planned]
    cells, what = math.prod(sizes), f"A grid of {sizes[0]:,} × {sizes[1]:,} cells"
    require_memory(memory_needed((cells, 0, spectrum)), what)
    x, y = (plan.axis() if isinstance(plan, _Span) else plan for plan in planned)
    if cells > 1e6:
        spectra = held * cells * _sea_share(reliefs, x, y)
        require_memory(memory_needed((cells, spectra, spectrum)), what)

    depth, blocked = depth_on(reliefs, x, y, shore)
    if shore > 0 and not (depth < 0).any() and (depth == 0).sum() > 1:
        log.warning(
            "%s: has no heights, so a depth of 0 is land that never floods", reliefs[0].name
        )
        depth, blocked = depth_on(reliefs, x, y)
    depth[depth + shore < settings.minimum_depth] = np.nan
    if kind == "sphere":
        depth[abs(y.values) + 0.49 * y.widths > 90] = np.nan  # a cell cannot straddle a pole
    shaded = blocked if settings.obstructions and blocked.any() else None
    grid = Grid(kind, x, y, depth, shaded, "; ".join(map(_described, reliefs)))
    if settings.ponds == "remove" and (pond := ponds(grid)).any():
        log.info("%d cells of enclosed ponds are taken as land (`grid.ponds`)", pond.sum())
        grid = replace(grid, depth_map=np.where(pond, np.nan, depth))
    if not grid.size:
        raise InputError(
            f"{reliefs[0].name}: the grid has no sea. Depth is positive down; check the grid's "
            "position, and set `grid.positive: up` if the file holds elevation"
        )
    if isinstance(settings.depth, tuple) and grid.depth.max() > _DEEPEST_OCEAN:
        raise InputError(
            f"{reliefs[0].name}: the depth at {grid.place_of(grid.depth.argmax())} is "
            f"{grid.depth.max():g} m, deeper than any ocean. Mark land as missing, or negative"
        )
    require_memory(memory_needed((cells, held * grid.size, spectrum)), what)
    return grid


def _described(relief: Relief) -> str:
    if len(relief.x) == 1:
        return "a flat bottom"
    return f"{relief.name}: {relief.reading or 'depths'} on {relief.extent}"


def _reliefs(settings: GridSettings) -> list[Relief]:
    depth = settings.depth
    if isinstance(depth, tuple):
        return [open_relief(path, settings.hints) for path in depth]
    if isinstance(depth, str):
        return [builtin_relief()]
    kind = settings.kind or "point"
    return [Relief.held("grid.depth", kind, _NO_AXIS, _NO_AXIS, np.full((1, 1), depth))]


def _plan_axis(settings: GridSettings, kind: Kind, number: int, relief: Relief) -> Axis | _Span:
    if number >= len(AXIS_NAMES[kind]):
        return _NO_AXIS
    name, own = AXIS_NAMES[kind][number], (relief.x, relief.y)[number]
    limits = getattr(settings, name)
    if len(own) == 1 and not (limits and settings.resolution):
        raise InputError(f"{relief.name}: has one value of {name}. Give the axis and a resolution")
    if not limits and not settings.resolution:
        return own
    first, last = limits or own.values[[0, -1]]
    spacing = settings.resolution[number] if settings.resolution else float(np.median(own.widths))
    if name == "lon":
        last += 360 if last < first else 0
        if last - first > 360:
            raise InputError(f"grid.lon: {first:g} to {last:g} goes more than once round the globe")
        if last - first + 1.01 * spacing >= 360:
            size = max(3, round(min(360 / spacing, 1e15)))
            return _Span(first, first + 360 - 360 / size, size, True)
    intervals = min((last - first) / spacing, 1e15)
    if round(intervals) < 1:
        raise InputError(f"grid.resolution: {spacing:g} is wider than the whole of grid.{name}")
    if settings.resolution and abs(intervals / round(intervals) - 1) > 1e-3:
        log.warning(
            "grid.resolution: %g does not divide %s from %g to %g, so the spacing is %.5g",
            spacing, name, first, last, (last - first) / round(intervals),
        )  # fmt: skip
    return _Span(first, last, round(intervals) + 1, name == "lon")


def _sea_share(reliefs: list[Relief], x: Axis, y: Axis) -> float:
    """An estimate, from a scatter of the first source's cells."""
    relief = reliefs[0]
    rows, columns = (
        source.linear(target.values[:: max(1, len(target) // _SAMPLE)]).index[:, 0]
        for source, target in ((relief.y, y), (relief.x, x))
    )
    return float(np.mean([relief.read(row, columns) > 0 for row in rows[::4, None]]))
