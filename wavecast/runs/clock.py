"""Choosing the time step, and the moments at which steps end."""

import logging
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

import numpy as np

from wavecast.config.schema import Config
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid
from wavecast.solvers.explicit import narrowest_widths
from wavecast.times import format_duration

log = logging.getLogger(__name__)

LONGEST_DEFAULT = timedelta(minutes=10)

#: Sources and refraction act once a step. If waves cross more cells than this in between, a surf
#: zone or a shoal is stepped over.
MOST_CELLS_CROSSED = 4

#: Steps that divide an hour, from long to short.
_ROUND_STEPS = [
    timedelta(seconds=seconds)
    for seconds in (
        *(3600, 1800, 1200, 900, 720, 600, 450, 360, 300, 240, 180, 150, 120, 90, 60, 45, 30, 20),
        *(15, 12, 10, 7.5, 6, 5, 4, 3, 2.5, 2, 1.5, 1.2),
        *(digit / 10**n for n in range(5) for digit in (1, 0.75, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15)),
    )
]


def _rounded_down(seconds: float) -> timedelta:
    return next((s for s in _ROUND_STEPS if s.total_seconds() <= seconds), _ROUND_STEPS[-1])


def crossing_time(config: Config, grid: Grid) -> float:
    """The seconds in which the fastest wave crosses a cell.

    A level from a file is left out, so that the step does not depend on the span of the run.
    """
    level = (config.water_level and config.water_level.value) or 0.0
    depth = np.maximum(grid.depth + level, config.grid.minimum_depth)
    longest = Medium.of(config.spectrum.grid().sigma[:1], depth)
    rate = float((longest.cg[:, 0] / narrowest_widths(grid)).max())
    return 1 / rate if rate else float("inf")


def choose_step(config: Config, grid: Grid) -> timedelta:
    """By default, in an explicit step the fastest wave crosses at most one cell."""
    wanted = config.time.step
    if config.numerics.solver == "implicit":
        return wanted or LONGEST_DEFAULT
    crossing = crossing_time(config, grid)
    if wanted is None:
        return min(LONGEST_DEFAULT, _rounded_down(crossing))
    if wanted.total_seconds() <= MOST_CELLS_CROSSED * crossing:
        return wanted
    step = _rounded_down(MOST_CELLS_CROSSED * crossing)
    log.info(
        "time.step is shortened from %s to %s, so that waves cross at most %d cells in a step.",
        format_duration(wanted), format_duration(step), MOST_CELLS_CROSSED,
    )  # fmt: skip
    return step


def is_due(time: datetime, origin: datetime, every: timedelta) -> bool:
    return not (time - origin) % every


def step_ends(
    start: datetime,
    end: datetime,
    beats: Collection[tuple[datetime, timedelta]],
    stops: Collection[datetime],
) -> Iterator[datetime]:
    """Each moment after `start` that is a stop, `end`, or on a beat: an origin and an interval.

    With the step and the output intervals as beats, a step is cut short where a record falls
    within it. The moments do not depend on `start`, so a resumed run takes the same steps.
    """
    time = start
    while time < end:
        waits = [every - (time - origin) % every for origin, every in beats]
        time += min(*waits, *(stop - time for stop in (*stops, end) if stop > time))
        yield time
