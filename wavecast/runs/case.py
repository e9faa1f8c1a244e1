"""A config with its inputs read and checked: all that a run needs, short of the spectra."""

import logging
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from wavecast.config.schema import Config
from wavecast.domain.grid import Grid, describe_extent
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.forcing.boundary import Feed
from wavecast.forcing.parent import ParentSpectra, parent_weights
from wavecast.forcing.wind import WindSource
from wavecast.runs import stations
from wavecast.runs.clock import choose_step
from wavecast.runs.grids import grid_of, links_of
from wavecast.runs.inputs import Initial, boundary_feeds, initial_state
from wavecast.runs.limits import require_possible
from wavecast.runs.memory import memory_needed, require_memory, spectra_held
from wavecast.runs.waters import Waters
from wavecast.runs.winds import wind_source
from wavecast.times import format_time

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Case:
    """One grid. `label` is a nest's path of names, and empty for the outer grid."""

    config: Config
    label: str
    spectrum: SpectralGrid
    grid: Grid
    waters: Waters
    #: What was understood of the current, the level and the ice, by key.
    waters_summary: dict[str, str]
    wind: WindSource
    wind_summary: str
    #: By their descriptions.
    feeds: dict[str, Feed]
    from_parent: ParentSpectra | None
    initial: Initial
    stations: stations.Stations | None
    #: What is wrong with each station that this grid cannot serve.
    unserved: dict[str, str]
    step: timedelta
    parent_step: timedelta | None
    nests: list["Case"] = field(default_factory=list)

    def family(self) -> Iterator["Case"]:
        """This grid and all within it, parents first."""
        yield self
        for nest in self.nests:
            yield from nest.family()

    def memory(self) -> float:
        """Bytes at the peak of a run, nests included. Under MPI, for each rank."""
        grids = []
        for member in self.family():
            grid = member.grid
            grids.append((grid.sea.size, grid.size * spectra_held(member.config), member.spectrum))
        return memory_needed(*grids)


def prepare(config: Config) -> Case:
    """Raises InputError for anything that can be found wrong before the first step."""
    require_writable(config.output.directory)
    for name, row in config.batch.items():
        try:
            prepare(row)
        except InputError as error:
            raise type(error)(f"condition {name}: {error}") from None
    restart, time = config.output.restart, config.time
    for moment in restart.at if restart else ():
        if not time.start < moment <= time.stop:
            raise InputError(f"output.restart.at: {format_time(moment)} is not within the run")
    case = _prepare(config, None)
    require_possible(case)
    for key, records in (
        ("fields", config.output.fields),
        ("points", case.stations and config.output.points),
    ):
        if records and not time.stationary and records.every > time.stop - time.start:
            log.warning("output.%s.every is longer than the run, so only the start is written", key)
    _require_structures(case)
    require_memory(case.memory(), "The run")
    if config.output.boundary and not config.nests:
        raise InputError("output.boundary: saves the boundaries of nests, and there are none")
    outputs = [
        (c.config.output.fields, c.stations, c.config.output.boundary) for c in case.family()
    ]
    if not restart and not any(map(any, outputs)):
        raise InputError("output: fields are off and there are no stations, so nothing is written")
    if not (case.feeds or config.initial or (config.wind and "linear" in config.physics.schemes)):
        log.warning(
            "Nothing makes waves: there is no boundary, initial sea, or wind with linear growth"
        )
    return case


def _prepare(config: Config, parent: Case | None) -> Case:
    label = f"{parent.label}/{config.name}".lstrip("/") if parent else ""
    try:
        case = _one_grid(config, label, parent)
    except InputError as error:
        raise type(error)(f"nest {label}: {error}" if label else error) from None
    case.nests.extend(_prepare(nest, case) for nest in config.nests)
    points = config.output.points
    inherited = parent.config.output.points if parent else None
    if points and not (inherited and inherited.stations == points.stations):
        _require_stations(case)
    return case


def _one_grid(config: Config, label: str, parent: Case | None) -> Case:
    spectrum = config.spectrum.grid()
    grid = grid_of(config)
    from_parent, feeds = None, boundary_feeds(config, grid, spectrum)
    if parent:
        _require_inside(grid, parent.grid)
        # The third-order stencil reaches two cells, so it takes two rows to hide the edge from it.
        wide = config.numerics.higher_order
        rows = 2 if wide and min(map(len, grid.axes.values())) > 6 else 1
        rim, weights = parent_weights(parent.grid, grid, rows)
        if len(rim):
            from_parent = ParentSpectra(weights, parent.spectrum, spectrum)
            feeds = {"from its parent": Feed(grid.sides, rim, from_parent.at, whole=True)}
        else:
            log.warning("nest %s: no sea of its parent reaches its edge", label)
        if spectrum.lowest > 1.3 * parent.spectrum.lowest:
            log.warning("nest %s: loses its parent's waves below %g Hz", label, spectrum.lowest)
    points = config.output.points
    served, unserved = stations.place_stations(points.stations, grid) if points else (None, {})
    wind = wind_source(config.wind, grid, config.time.forecast_from)
    waters, step = Waters(config, grid), choose_step(config, grid)
    return Case(
        config=config,
        label=label,
        spectrum=spectrum,
        grid=grid,
        waters=waters,
        waters_summary=waters.check(config.time.start, config.time.stop),
        wind=wind,
        wind_summary=wind.check(config.time.start, config.time.stop),
        feeds=feeds,
        from_parent=from_parent,
        initial=initial_state(config, label, grid, spectrum),
        stations=served,
        unserved=unserved,
        step=min(step, parent.step) if parent else step,
        parent_step=parent.step if parent else None,
    )


def _require_inside(nest: Grid, parent: Grid) -> None:
    if nest.kind != parent.kind or not parent.axes:
        raise InputError(f"a {nest.kind} cannot be a nest of a {parent.kind}")
    if not (parent.x.covers(nest.x.values).all() and parent.y.covers(nest.y.values).all()):
        raise InputError(
            f"is not inside its parent. It spans {describe_extent(nest.axes)}, and the parent "
            f"{describe_extent(parent.axes)}"
        )


def _require_stations(case: Case) -> None:
    """Each station that a grid lists must be in the sea on it, or on one of its nests."""
    in_nests = {name for c in case.family() if c.stations for name in c.stations.names}
    key = f"nest {case.label}: " * bool(case.label) + stations.KEY
    if lost := [f"{key}: {why}" for name, why in case.unserved.items() if name not in in_nests]:
        raise InputError("\n".join(lost))
    for why in case.unserved.values():
        log.warning("%s: %s. Only a nest writes it", key, why)


def _require_structures(case: Case) -> None:
    """Each must stand in the sea of at least one of the grids that have it."""
    listed = [(s, member) for member in case.family() for s in member.config.structures or ()]
    felt = {structure for structure, member in listed if links_of(structure, member.grid).any()}
    for structure, member in listed:
        if structure not in felt:
            raise InputError(
                f"structures: {structure.name or structure.line or structure.x} passes between no "
                f"two cells of the sea ({describe_extent(member.grid.axes)})"
            )


def require_writable(directory: Path) -> None:
    existing = next(path for path in (directory, *directory.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"output.directory: {existing} is not a folder")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise InputError(f"output.directory: {existing} cannot be written")
