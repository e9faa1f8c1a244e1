"""Finding the steady sea of a grid and its nests, for one condition or a table of them."""

import logging
import time
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from wavecast.compiled.threads import Team
from wavecast.errors import RunError
from wavecast.formats.conditions import write_results
from wavecast.runs.case import Case, prepare
from wavecast.runs.family import Family
from wavecast.runs.model import Model
from wavecast.runs.output import point_record
from wavecast.solvers.convergence import Outcome

log = logging.getLogger(__name__)

RESULTS_FILE = "conditions.csv"

_REPORT_EVERY = 5.0  # seconds


def solve(case: Case, team: Team) -> None:
    """Write the results in any event, and raise RunError if they have not converged."""
    failures: list[str] = []
    rows: list[dict[str, str | int | float]] = []
    batch = case.config.batch
    for number, (name, config) in enumerate(batch.items() or [("", case.config)], 1):
        if batch:
            log.info("Condition %s (%d of %d)", name, number, len(batch))
        for model, outcome in _solve_family(prepare(config) if batch else case, team):
            if not outcome.converged:
                failures.append(f"Condition {name}: " * bool(batch) + _failure(model, outcome))
            if batch:
                rows += [{"condition": name} | row for row in _results(model, outcome)]
        if batch:
            write_results(case.config.output.directory / RESULTS_FILE, rows)
    if failures:
        raise RunError(
            "\n".join(failures) + "\nThe results are written, and marked `converged: no`. Raise "
            "`numerics.convergence.max_iterations`, or run in time if the sea has no steady state"
        )


def _solve_family(case: Case, team: Team) -> Iterator[tuple[Model, Outcome]]:
    """A nest has not converged unless its parent has."""
    family = Family(case, team, case.config.time.start, None)
    failed: list[str] = []
    for member in family.members():
        model, label = member.model, member.model.case.label
        outcome = _converge(model)
        member.feed_nests()
        failed += [f"{label}/".lstrip("/")] * (not outcome.converged)
        sound = not f"{label}/".startswith(tuple(failed))
        notes = {
            "converged": "yes" if sound else "no",
            "iterations": np.int32(outcome.iterations),
            "converged_share": outcome.share,
        }
        try:
            member.recorder.open(append=False, notes=notes)
        except BaseException:
            sound = False
            raise
        finally:
            member.recorder.close(sound)
        yield model, outcome
    if case.config.output.restart and not failed:
        family.write_restart()


def _converge(model: Model) -> Outcome:
    label = f"nest {model.case.label}: " * bool(model.case.label)
    reported = time.monotonic()
    with closing(model.converge()) as outcomes:
        for outcome in outcomes:
            count = outcome.iterations
            if time.monotonic() > reported + _REPORT_EVERY or count in (10, 30, 100, 300, 1000):
                reported = time.monotonic()
                log.info(
                    "%siteration %d: %.1f%% of points are steady", label, count, 100 * outcome.share
                )
    if outcome.converged:
        log.info("%sConverged in %d iterations", label, outcome.iterations)
    return outcome


def _failure(model: Model, outcome: Outcome) -> str:
    case = model.case
    wanted = case.config.numerics.convergence.share
    return (
        f"{f'Nest {case.label}' if case.label else 'The run'} did not converge in "
        f"{outcome.iterations} iterations: {outcome.share:.1%} of the points are steady, and "
        f"{wanted:.1%} must be. It changes most at {case.grid.place_of(outcome.worst)}"
    )


def _results(model: Model, outcome: Outcome) -> list[dict[str, str | int | float]]:
    """A row for each station, or one for a grid that has none."""
    case, points = model.case, model.case.config.output.points
    about: dict[str, str | int | float] = {
        "grid": case.label or case.config.name,
        "converged": "yes" if outcome.converged else "no",
        "iterations": outcome.iterations,
    }
    if not (points and case.stations):
        return [about]
    record = point_record(model, case.stations, points.written, False)
    return [
        about | {"station": station} | {v: float(f"{record[v][n]:.5g}") for v in points.written}
        for n, station in enumerate(case.stations.names)
    ]
