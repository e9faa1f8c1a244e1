"""What a fit aims at: for each case, the observations that count, and the cost of missing them."""

import logging
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecast.analysis.buoys import rows_of
from wavecast.analysis.scores import Score, score
from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.forcing.timeline import moment
from wavecast.formats.observations import Observations
from wavecast.formats.points import read_series
from wavecast.formats.records import POINTS_FILE
from wavecast.runs.case import Case
from wavecast.times import EPOCH, to_seconds

log = logging.getLogger(__name__)

PERIODS = ("tm02", "tm01", "tp")  # in order of preference
_SPIN_UP = timedelta(hours=24)


class Match(NamedTuple):
    """A run against a target. The norm of `errors` is the case's cost."""

    scores: dict[str, Score]
    errors: Array


@dataclass(frozen=True)
class Aim:
    """The user's choices. None leaves one to the data."""

    period_weight: float = 0.5
    period: str | None = None
    hold_back: float = 0.25
    since: datetime | None = None
    spin_up: timedelta | None = None
    exclude: Collection[str] = ()
    band: tuple[float, float] | None = None


@dataclass(frozen=True)
class Target:
    """Observations of one case. `grids` has the label of the finest grid that holds a station."""

    observed: Observations
    grids: dict[str, str]
    #: Of each quantity in the cost. They add up to 1.
    weights: dict[str, float]
    band: tuple[float, float] | None

    def during(self, chosen: Array) -> "Target":
        return replace(self, observed=rows_of(self.observed, chosen))

    def match(self, folder: Path) -> Match:
        """A calm model's period counts as 0, or a fit could gain by making no waves."""
        times, stations = self.observed.times, self.observed.stations
        modelled = {quantity: np.zeros(len(times)) for quantity in self.observed.values}
        for label in set(self.grids.values()):
            run = read_series(folder / label / POINTS_FILE, self.band)
            for site, name in enumerate(run.stations):
                rows = (stations == name) & (self.grids.get(name) == label)
                for quantity, column in modelled.items():
                    series = np.nan_to_num(run.values[quantity][:, site])
                    column[rows] = np.interp(times[rows], run.times, series)
        errors = [np.zeros(0)]
        for quantity, values in self.observed.values.items():
            seen = np.isfinite(values)
            if total := values[seen].sum():
                scale = math.sqrt(self.weights[quantity] * seen.sum()) / total
                errors.append(scale * (modelled[quantity] - values)[seen])
        scores = {q: score(modelled[q], values) for q, values in self.observed.values.items()}
        return Match(scores, np.concatenate(errors))


def all_errors(matches: Sequence[Match]) -> Array:
    """Their norm is the cost: the root of the mean, over the cases, of the weighted SI²."""
    joined = np.concatenate([match.errors for match in matches])
    return (joined / math.sqrt(len(matches))).astype(np.float32)


def cost(errors: Array | None) -> float:
    return math.nan if errors is None else float(np.linalg.norm(errors))


def stations_of(case: Case) -> dict[str, str]:
    """Nests come after their parents, and so win."""
    return {name: c.label for c in case.family() if c.stations for name in c.stations.names}


def split(case: Case, name: str, observed: Observations, aim: Aim) -> tuple[Target, Target]:
    """The observations to fit, and the later ones that are held back."""
    grids = stations_of(case)
    first, last = _span(case, aim)
    counted = np.isin(observed.stations, list(grids.keys() - set(aim.exclude)))
    counted &= (observed.times >= first) & (observed.times <= last)
    counted &= np.any([np.isfinite(values) for values in observed.values.values()], axis=0)
    if not counted.any():
        during = f" between {moment(first)} and {moment(last)}" if math.isfinite(first) else ""
        raise InputError(
            f"{name}: no observation counts at its stations ({', '.join(grids)}){during}. If a "
            "file calls its station something else, set --station. To count earlier ones, set "
            "--spin-up"
        )
    observed = rows_of(observed, counted)
    fitted = observed.times <= np.quantile(observed.times, 1 - aim.hold_back)
    weights = _weights(rows_of(observed, fitted), name, aim)
    values = {q: v for q, v in observed.values.items() if q in weights}
    whole = Target(replace(observed, values=values), grids, weights, aim.band)
    return whole.during(fitted), whole.during(~fitted)


def _span(case: Case, aim: Aim) -> tuple[float, float]:
    """From the end of the spin-up to the last record."""
    config = case.config
    start, length = config.time.start, config.time.stop - config.time.start
    if not length:  # a steady sea with no date of its own stands for any time
        return (-math.inf, math.inf) if start == EPOCH else (to_seconds(start), to_seconds(start))
    spin_up = aim.spin_up
    if spin_up is None:
        spin_up = timedelta(0) if aim.since or config.initial else min(_SPIN_UP, length / 4)
    products = (c.config.output.points for c in case.family() if c.stations)
    recorded = min(length - length % points.every for points in products if points)
    return to_seconds(max(start + spin_up, aim.since or start)), to_seconds(start + recorded)


def _weights(observed: Observations, name: str, aim: Aim) -> dict[str, float]:
    present = [q for q, values in observed.values.items() if np.nansum(values) > 0]
    period = aim.period or next((q for q in PERIODS if q in present), "period")
    wanted = {"hs": 1 - aim.period_weight, period: aim.period_weight}
    weights = {q: weight for q, weight in wanted.items() if q in present}
    lacking = " or ".join(q for q, weight in wanted.items() if weight and q not in present)
    if not (total := sum(weights.values())) or (aim.period and aim.period not in present):
        raise InputError(f"{name}: the observations to fit hold no {lacking or aim.period}")
    if lacking:
        log.warning("%s: the observations to fit hold no %s, so that is not fitted", name, lacking)
    return {q: weight / total for q, weight in weights.items()}
