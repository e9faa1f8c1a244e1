"""Making the trials that a search asks for."""

import logging
import math
from collections.abc import Sequence
from typing import Any

from wavecast.analysis.calibration.cases import Subject
from wavecast.analysis.calibration.ranges import Range, Values, assignments, brief
from wavecast.analysis.calibration.table import TrialTable
from wavecast.analysis.calibration.targets import all_errors, cost
from wavecast.analysis.calibration.workers import Workers
from wavecast.compiled.arrays import Array
from wavecast.errors import InputError, RunError

log = logging.getLogger(__name__)


class OutOfTrialsError(Exception):
    """The search wants more trials than it is allowed."""


class Trials:
    """A trial is a run of every case with one set of values. The table's are not run again."""

    def __init__(
        self,
        subjects: list[Subject],
        ranges: list[Range],
        team: Workers,
        table: TrialTable,
        most: int,
    ) -> None:
        self._subjects, self._ranges, self._team = subjects, ranges, team
        self._table, self._most = table, most
        #: The costs that this search has asked for.
        self.made: dict[Values, float] = {}

    def errors(self, points: Sequence[Array]) -> list[Array | None]:
        wanted = [tuple(map(Range.value, self._ranges, point)) for point in points]
        new = [values for values in dict.fromkeys(wanted) if values not in self.made]
        allowed = new[: self._most - len(self.made)]
        jobs = [
            subject.job(assignments(self._ranges, values), whole=False)
            for values in allowed
            if values not in self._table.errors
            for subject in self._subjects
        ]
        outcomes = self._team.outcomes(jobs)
        for values in allowed:
            if values not in self._table.errors:
                self._record(values, [next(outcomes) for _ in self._subjects])
            self.made[values] = cost(self._table.errors[values])
        if len(self.made) > 2 and len(set(self.made.values())) == 1:
            keys = ", ".join(span.key for span in self._ranges)
            raise InputError(f"--vary: {keys} changes nothing at the stations, so cannot be fitted")
        if len(allowed) < len(new):
            raise OutOfTrialsError
        return [self._table.errors[values] for values in wanted]

    def _record(self, values: Values, outcomes: list[Any]) -> None:
        failure = next((outcome for outcome in outcomes if isinstance(outcome, Exception)), None)
        errors = None if failure else all_errors([outcome[0] for outcome in outcomes])
        notes = {
            f"{subject.label} {q} rmse": None if failure else outcome[0].scores[q].rmse
            for subject, outcome in zip(self._subjects, outcomes, strict=True)
            for q in subject.fitted.weights
        }
        self._table.add(values, errors, notes)
        trial = f"Trial {len(self.made) + 1}: {brief(self._ranges, values)}"
        if failure:
            log.warning("%s failed, and counts as a bad fit: %s", trial, failure)
        else:
            least = min(cost(errors), *self.made.values(), math.inf)
            log.info("%s costs %.5f. The least so far is %.5f", trial, cost(errors), least)

    def best(self) -> Values:
        done = {values: found for values, found in self.made.items() if not math.isnan(found)}
        if not done:
            raise RunError("every trial failed. Narrow the ranges of --vary")
        return min(done, key=done.__getitem__)
