"""Scoring runs against buoys."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from wavecast.analysis.scores import Score, score
from wavecast.errors import InputError
from wavecast.forcing.timeline import moment
from wavecast.formats.observations import Observations, read_observations
from wavecast.formats.points import StationSeries, read_series
from wavecast.settings import suggest
from wavecast.times import to_seconds

log = logging.getLogger(__name__)

Scores = dict[str, Score]  # by quantity


@dataclass(frozen=True)
class Verdict:
    """One run's scores."""

    run: str
    pooled: Scores
    stations: dict[str, Scores]


def verify(
    folders: Sequence[Path],
    observed: Path,
    since: datetime | None = None,
    exclude: Collection[str] = (),
    band: tuple[float, float] | None = None,
) -> list[Verdict]:
    """Score each run, interpolated linearly to the times of the observations."""
    observations = read_observations(observed)
    runs = {str(folder): read_series(_points_file(folder), band) for folder in folders}
    known = {*observations.stations.tolist(), *(n for run in runs.values() for n in run.stations)}
    for name in set(exclude) - known:
        raise InputError(f"--exclude: there is no station '{name}'. {suggest(name, sorted(known))}")
    return [_judge(name, run, observations, since, exclude) for name, run in runs.items()]


def _points_file(folder: Path) -> Path:
    path = folder if folder.is_file() else folder / "points.nc"
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. A run needs `output.points.stations`")
    return path


def _judge(
    name: str,
    run: StationSeries,
    observations: Observations,
    since: datetime | None,
    exclude: Collection[str],
) -> Verdict:
    stations, times = observations.stations, observations.times
    if not stations[0]:
        if len(run.stations) > 1:
            raise InputError(f"{name}: has several stations, so the observations need that column")
        stations = np.full(len(times), run.stations[0])
    first = max(run.times[0], to_seconds(since)) if since else run.times[0]
    counted = (times >= first) & (times <= run.times[-1]) & ~np.isin(stations, list(exclude))
    if absent := sorted(set(stations[counted].tolist()) - set(run.stations)):
        log.warning("%s: has no station %s, so those are not scored", name, ", ".join(absent))
    counted &= np.isin(stations, run.stations)
    if not counted.any():
        raise InputError(
            f"{name}: no observation is at one of its stations ({', '.join(run.stations)}) "
            f"between {moment(first)} and {moment(run.times[-1])}"
        )
    rows = {station: counted & (stations == station) for station in run.stations}
    modelled = {quantity: np.full(len(times), np.nan) for quantity in observations.values}
    for site, chosen in enumerate(rows.values()):
        for quantity, values in modelled.items():
            values[chosen] = np.interp(times[chosen], run.times, run.values[quantity][:, site])

    def scores(chosen: Any) -> Scores:
        return {q: score(modelled[q][chosen], v[chosen]) for q, v in observations.values.items()}

    by_station = {station: scores(chosen) for station, chosen in rows.items() if chosen.any()}
    return Verdict(name, scores(counted), by_station)
