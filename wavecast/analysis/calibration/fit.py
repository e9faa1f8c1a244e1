"""A fit, from its configs to calibrated.yaml."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from wavecast.analysis.buoys import Buoys
from wavecast.analysis.calibration import report
from wavecast.analysis.calibration.cases import Subject, read_subjects, setup_digest
from wavecast.analysis.calibration.ranges import (
    assignments,
    numbers_of,
    parse_ranges,
)
from wavecast.analysis.calibration.search import search
from wavecast.analysis.calibration.table import TrialTable
from wavecast.analysis.calibration.targets import Aim, Match
from wavecast.analysis.calibration.trials import OutOfTrialsError, Trials
from wavecast.analysis.calibration.workers import Workers
from wavecast.compiled.threads import available_cores
from wavecast.errors import TryAgainError
from wavecast.formats.atomic import replacing, writing
from wavecast.runs.memory import memory_available

log = logging.getLogger(__name__)

FITTED_FILE = "calibrated.yaml"
TRIALS_PER_KEY = 50


def calibrate(
    configs: Sequence[Path],
    buoys: Buoys,
    vary: Sequence[str],
    overrides: Sequence[str] = (),
    aim: Aim = Aim(),  # noqa: B008
    cores: int | None = None,
    most_trials: int | None = None,
) -> report.Fit:
    """Do what `wavecast calibrate` does. Its files go to the first config's directory."""
    subjects = read_subjects(configs, overrides, buoys, aim)
    first = subjects[0].case.config
    ranges, given = parse_ranges(vary, first), numbers_of(first)
    for subject in subjects:
        for span in ranges:
            subject.check(span)
    log.info("%s", report.plan(subjects, ranges))
    start = np.array([r.share(given[r.key]) if r.key in given else 0.5 for r in ranges])
    fitting_in_memory = int(memory_available() // max(s.case.memory() for s in subjects))
    folder = first.output.directory
    with _locked(folder), closing(Workers(cores or available_cores(), fitting_in_memory)) as team:
        table = TrialTable(folder, [r.key for r in ranges], setup_digest(subjects, ranges))
        if table.errors:
            log.info("Resuming: %s holds %d trials", table.path, len(table.errors))
        before = _whole_runs(team, subjects, [])
        trials = Trials(subjects, ranges, team, table, most_trials or TRIALS_PER_KEY * len(ranges))
        try:
            search(trials.errors, start)
            converged = True
        except OutOfTrialsError:
            converged = False
        values = trials.best()
        fitted = assignments(ranges, values)
        after = _whole_runs(team, subjects, fitted)
        names = [FITTED_FILE, *(f"calibrated-{subject.label}.yaml" for subject in subjects[1:])]
        fit = report.Fit(
            subjects, ranges, given, values, before, after, trials.made, [folder / n for n in names]
        )
        for subject, path in zip(subjects, fit.files, strict=True):
            with replacing(path) as draft:
                draft.write_text(fit.as_comment() + subject.config(fitted).to_yaml(), "utf-8")
    for doubt in fit.doubts(converged):
        log.warning("%s", doubt)
    return fit


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(folder / ".calibrate.lock", timeout=0):
            yield
    except Timeout:
        raise TryAgainError(f"Another fit is running in {folder}") from None


def _whole_runs(team: Workers, subjects: list[Subject], keys: list[str]) -> list[list[Match]]:
    """For each case, the match on the fitting period and on the one held back."""
    found = []
    for outcome in team.outcomes([subject.job(keys, whole=True) for subject in subjects]):
        if isinstance(outcome, Exception):
            raise outcome
        found.append(outcome)
    return found
