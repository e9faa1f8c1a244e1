"""Scoring runs against buoys."""

import logging
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecast.analysis.buoys import Buoys
from wavecast.analysis.scores import Score, score
from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.forcing.timeline import moment
from wavecast.formats.cycle_status import finished_cycles
from wavecast.formats.observations import Observations
from wavecast.formats.points import StationSeries, read_series
from wavecast.formats.records import POINTS_FILE
from wavecast.settings import suggest
from wavecast.times import to_seconds

log = logging.getLogger(__name__)

Scores = dict[str, Score]  # by quantity


@dataclass(frozen=True)
class Verdict:
    """One grid's scores. For cycles, `pooled` and `stations` hold the forecasts only."""

    run: str
    pooled: Scores
    stations: dict[str, Scores]
    #: For cycles: the hindcasts, and each range of lead times.
    leads: dict[str, Scores]


class _Pairs(NamedTuple):
    """For each match: the row of the observations, the lead time [s], and the model's values."""

    rows: Array
    leads: Array
    modelled: dict[str, Array]


def verify(
    folders: Sequence[Path],
    buoys: Buoys,
    since: datetime | None = None,
    exclude: Collection[str] = (),
    band: tuple[float, float] | None = None,
    lead_step: timedelta = timedelta(hours=24),
) -> list[Verdict]:
    """Score each run and each of its nests, interpolated linearly to the observed times."""
    if not lead_step:
        raise InputError("--lead-step: must be longer than zero")
    known: set[str] = set()
    verdicts: list[Verdict] = []
    for folder in folders:
        grids = {
            name: {cycle: read_series(path, band) for cycle, path in files.items()}
            for name, files in _points_files(folder).items()
        }
        served = {name for runs in grids.values() for run in runs.values() for name in run.stations}
        named = buoys.read(served)
        known |= served | set(named.stations.tolist())
        counted = ~np.isin(named.stations, list(exclude))
        counted &= named.times >= (to_seconds(since) if since else -np.inf)
        if absent := sorted(set(named.stations[counted].tolist()) - served):
            log.warning("%s: has no station %s, so those are not scored", folder, ", ".join(absent))
        judged = [_judge(name, runs, named, counted, lead_step) for name, runs in grids.items()]
        if not any(judged):
            times = np.concatenate([run.times for runs in grids.values() for run in runs.values()])
            raise InputError(
                f"{folder}: no observation counts at its stations ({', '.join(sorted(served))}) "
                f"between {moment(times.min())} and {moment(times.max())}. "
                "If a file calls its station something else, set --station"
            )
        verdicts += filter(None, judged)
    for name in set(exclude) - known:
        raise InputError(f"--exclude: there is no station '{name}'. {suggest(name, sorted(known))}")
    return list({verdict.run: verdict for verdict in verdicts}.values())


def _points_files(folder: Path) -> dict[str, dict[datetime | None, Path]]:
    """For the outer grid and each nest: its points.nc in each cycle, or under None for a run."""
    if folder.is_file():
        return {str(folder): {None: folder}}
    runs: dict[datetime | None, Path] = {None: folder}
    found: dict[str, dict[datetime | None, Path]] = {}
    for cycle, root in (finished_cycles(folder) or runs).items():
        for path in sorted(root.rglob(POINTS_FILE), key=lambda path: path.parent.parts):
            found.setdefault(str(folder / path.parent.relative_to(root)), {})[cycle] = path
    if not found:
        raise InputError(
            f"{folder / POINTS_FILE}: there is no such file. A run needs `output.points.stations`"
        )
    return found


def _matched(
    run: StationSeries, cycle: datetime | None, observations: Observations, counted: Array
) -> Iterator[_Pairs]:
    times = observations.times
    counted = counted & (times >= run.times[0]) & (times <= run.times[-1])
    for site, station in enumerate(run.stations):
        rows = np.flatnonzero(counted & (observations.stations == station))
        leads = times[rows] - (to_seconds(cycle) if cycle else -np.inf)
        values = {q: np.interp(times[rows], run.times, v[:, site]) for q, v in run.values.items()}
        yield _Pairs(rows, leads, values)


def _judge(
    name: str,
    runs: dict[datetime | None, StationSeries],
    observations: Observations,
    counted: Array,
    lead_step: timedelta,
) -> Verdict | None:
    parts = [p for cycle, run in runs.items() for p in _matched(run, cycle, observations, counted)]
    rows, leads = (np.concatenate(column) for column in list(zip(*parts, strict=True))[:2])
    if not len(rows):
        return None
    modelled = {q: np.concatenate([p.modelled[q] for p in parts]) for q in observations.values}

    def scores(chosen: Array) -> Scores:
        return {
            q: score(modelled[q][chosen], v[rows][chosen]) for q, v in observations.values.items()
        }

    by_lead = {}
    if None not in runs:
        ranges = np.ceil(leads / lead_step.total_seconds()).clip(0)
        hours = lead_step.total_seconds() / 3600
        for n in np.unique(ranges):
            by_lead[f"{(n - 1) * hours:g}-{n * hours:g}h" if n else "hindcast"] = scores(
                ranges == n
            )
    stations = observations.stations[rows]
    by_station = {
        s: scores((leads > 0) & (stations == s)) for s in dict.fromkeys(stations.tolist())
    }
    return Verdict(name, scores(leads > 0), by_station, by_lead)
