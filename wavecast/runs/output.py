"""Turning a model's state into the records of its output files."""

import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.domain.dispersion import Medium
from wavecast.domain.interpolation import Weights
from wavecast.domain.spectrum import PER_DEGREE
from wavecast.formats import records
from wavecast.formats.atomic import writing
from wavecast.formats.variables import SOURCE_TERMS
from wavecast.runs.case import Case
from wavecast.runs.clock import is_due
from wavecast.runs.model import Model
from wavecast.runs.stations import Stations
from wavecast.runs.variables import Sea, breaker_index

log = logging.getLogger(__name__)


def _sea(model: Model) -> Sea:
    case = model.case
    index = breaker_index(case.config)
    return Sea(
        model.energy, case.spectrum, model.sources.medium, model.wind, index, model.water.current
    )


def _local(names: tuple[str, ...]) -> list[str]:
    """Those that follow from one place's spectrum, depth and wind."""
    return [name for name in names if name not in ("ustar", "setup")]


def field_record(model: Model, names: tuple[str, ...]) -> dict[str, Array]:
    """Empty on any rank but the lead."""
    grid, share, sea, wet = model.case.grid, model.share, _sea(model), model.water.wet
    values = sea.values(_local(names), share.span.start, share.total)
    if "ustar" in names:
        values["ustar"] = model.diagnose(np.arange(share.grid.size)).ustar
    if "setup" in names:
        values["setup"] = sea.setup(grid, wet)
    whole = share.whole(
        single([np.where(wet, values[name], np.nan) for name in names]).T[share.own]
    )
    return dict(zip(names, map(grid.to_map, whole.T), strict=True)) if len(whole) else {}


def point_record(
    model: Model, stations: Stations, names: tuple[str, ...], source_terms: bool
) -> dict[str, Array]:
    """Spectra and depths are interpolated to the stations, and the variables taken from those."""
    case, sea, points = model.case, _sea(model), stations.points
    around = model.sample(points, True, source_terms)
    among_wet = stations.weights.among(around["wet"])
    wet = among_wet.served
    weight = np.where(wet[:, None], among_wet.weight, stations.weights.weight)
    interpolate = Weights(among_wet.index, weight).apply
    energy = interpolate(around["energy"])
    medium = Medium.of(sea.spectrum.sigma, interpolate(around["depth"]))
    wind = case.wind.at(model.time).of(points, case.grid.size).mixed(interpolate)
    current = interpolate(around["current"]).T
    here = replace(sea, energy=energy, medium=medium, wind=lambda: wind, current=current)
    record = here.values(_local(names))
    record |= {"ustar": interpolate(around["ustar"]), "efth": energy * PER_DEGREE}
    record["dpt"] *= wet
    if "setup" in names:  # on a profile, which is one row, and so whole on every rank
        record["setup"] = interpolate(sea.setup(case.grid, model.water.wet)[points])
    if source_terms:
        for name, (_, terms) in SOURCE_TERMS.items():
            present = [interpolate(around[term]) for term in terms if term in around]
            record[name] = sum(present, np.zeros_like(energy)) * PER_DEGREE
    return record


@dataclass(frozen=True)
class Product:
    """A file with a record at the start and at every interval after it."""

    path: Path
    start: datetime
    every: timedelta
    layout: records.Layout
    record: Callable[[Model], dict[str, Array]]
    #: A time that gets a record even if it is off the beat.
    last: datetime | None = None

    def is_due(self, time: datetime) -> bool:
        return time == self.last or is_due(time, self.start, self.every)

    def records_until(self, time: datetime) -> int:
        whole, rest = divmod(time - self.start, self.every)
        return whole + 1 + bool(rest and time == self.last)


def products(case: Case) -> Iterator[Product]:
    """The files of one grid."""
    grid, time, output = case.grid, case.config.time, case.config.output
    if fields := output.fields:
        yield Product(
            output.directory / records.FIELDS_FILE,
            time.start,
            fields.every,
            records.field_layout(grid, fields.variables),
            partial(field_record, names=fields.variables),
        )
    if (points := output.points) and (sites := case.stations):
        yield Product(
            output.directory / records.POINTS_FILE,
            time.start,
            points.every,
            records.site_layout(
                case.spectrum, sites.names, sites.positions, points.written, points.source_terms
            ),
            partial(
                point_record, stations=sites, names=points.written, source_terms=points.source_terms
            ),
        )
    if output.boundary and case.from_parent:
        (feed,) = case.feeds.values()
        names = [str(number + 1) for number in range(len(feed.points))]
        positions = {
            n: c[feed.points] for n, c in zip(grid.position_names, grid.positions, strict=True)
        }
        on_edge = int(np.isin(feed.points, grid.rim(grid.sides)).sum())
        yield Product(
            output.directory / records.BOUNDARY_FILE,
            time.start,
            output.boundary.every or case.parent_step or case.step,
            records.site_layout(case.spectrum, names, positions, (), False, edge_sites=on_edge),
            lambda model: {"efth": feed.at(model.time).astype(float) * PER_DEGREE},
            time.stop,
        )


class Recorder:
    """One grid's output files. Nothing is touched until `open`, and only by the lead."""

    def __init__(self, model: Model) -> None:
        self._model, self._ranks = model, model.share.ranks
        self._products = list(products(model.case))
        self._files: list[records.RecordFile] = []
        self.intervals = [product.every for product in self._products]
        #: Of all records so far.
        self.largest_hs = 0.0

    def open(self, append: bool, notes: Mapping[str, Any] | None = None) -> None:
        """Go on with the files of a resumed run, or replace them and write the first records."""
        self._ranks.on_lead(lambda: self._open_files(append, notes))
        self.write_due()

    def _open_files(self, append: bool, notes: Mapping[str, Any] | None) -> None:
        config = self._model.case.config
        folder, settings = config.output.directory, config.to_yaml()
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        for product in self._products:
            if not append:
                records.create(
                    product.path, product.start, config.name, settings, product.layout, notes
                )
            self._files.append(records.RecordFile(product.path, settings))
        for name in (records.FIELDS_FILE, records.POINTS_FILE, records.BOUNDARY_FILE):
            if (folder / name).exists() and all(f.path.name != name for f in self._files):
                log.warning("%s is from an earlier run, and is left as it is", folder / name)

    def write_due(self) -> None:
        time = self._model.time
        for number, product in enumerate(self._products):
            if not product.is_due(time):
                continue
            values = product.record(self._model)
            with self._ranks.together():
                if self._ranks.lead:
                    seconds = (time - product.start).total_seconds()
                    self._files[number].write(product.records_until(time) - 1, seconds, values)
            highest = np.fmax.reduce(values.get("hs", 0.0), None, initial=self.largest_hs)
            self.largest_hs = float(highest)

    def secure(self) -> None:
        for file in self._files:
            file.secure()

    def close(self, finished: bool) -> None:
        while self._files:
            self._files.pop().close(finished)
