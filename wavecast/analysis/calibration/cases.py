"""The cases of a fit, read and checked before any is run."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from wavecast.analysis.buoys import Buoys
from wavecast.analysis.calibration.ranges import Range
from wavecast.analysis.calibration.targets import Aim, Target, split, stations_of
from wavecast.analysis.calibration.workers import Job
from wavecast.analysis.identity import identity
from wavecast.config.load import load_config
from wavecast.config.schema import Config
from wavecast.errors import InputError
from wavecast.runs.case import Case, prepare
from wavecast.settings import suggest
from wavecast.times import format_time, from_seconds


@dataclass(frozen=True)
class Subject:
    """One case, with the observations to fit and those held back."""

    path: Path
    overrides: Sequence[str]
    label: str
    case: Case
    fitted: Target
    held_back: Target

    def config(self, assignments: Sequence[str]) -> Config:
        return load_config(self.path, [*self.overrides, *assignments])

    def job(self, assignments: Sequence[str], whole: bool) -> Job:
        """Unless `whole`, the run ends with the fitting period. It writes only its stations."""
        config = self.case.config
        lean = ["output.restart=off", *_lean(config, "")]
        if not whole and not config.time.stationary:
            every = max(c.config.output.points.every for c in self.case.family() if c.stations)  # type: ignore[union-attr]
            length = from_seconds(self.fitted.observed.times.max()) - config.time.start
            end = config.time.start + length + every
            if end < config.time.stop:
                lean.append(f"time.end={format_time(end.replace(microsecond=0))}")
        targets = [self.fitted, self.held_back][: 1 + whole]
        points = max(c.grid.size for c in self.case.family())
        return Job(self.path, [*self.overrides, *assignments, *lean], targets, points)

    def check(self, span: Range) -> None:
        """Both bounds must make a valid config."""
        for bound in (span.low, span.high, span.value(0.4321)):
            try:
                self.config([f"{span.key}={bound!r}"])
            except InputError as error:
                cause = re.sub(r"^--set \S+: ", "", str(error))
                raise InputError(f"--vary {span.key}: in {self.path}: {cause}") from None


def _lean(config: Config, prefix: str) -> list[str]:
    keys = [f"{prefix}output.{key}=off" for key in ("fields", "boundary")]
    if config.output.points:
        keys.append(f"{prefix}output.points.source_terms=false")
    return keys + [k for n, c in enumerate(config.nests) for k in _lean(c, f"{prefix}nests.{n}.")]


def read_subjects(
    paths: Sequence[Path], overrides: Sequence[str], buoys: Buoys, aim: Aim
) -> list[Subject]:
    """Each case takes the observations that fall at its stations and within its time."""
    cases = [prepare(load_config(path, overrides)) for path in paths]
    for path, case in zip(paths, cases, strict=True):
        if case.config.batch:
            raise InputError(f"{path}: a table of conditions cannot be fitted. Give each a config")
        if not stations_of(case):
            raise InputError(f"{path}: has no stations to fit. Set `output.points.stations`")
    served = {name for case in cases for name in stations_of(case)}
    observed = buoys.read(served)
    known = served | set(observed.stations.tolist())
    for name in set(aim.exclude) - known:
        raise InputError(f"--exclude: there is no station '{name}'. {suggest(name, sorted(known))}")
    labels = [case.config.name for case in cases]
    if len(set(labels)) < len(labels):
        labels = [f"{label}-{number}" for number, label in enumerate(labels, 1)]
    return [
        Subject(path, overrides, label, case, *split(case, str(path), observed, aim))
        for path, label, case in zip(paths, labels, cases, strict=True)
    ]


def setup_digest(subjects: Sequence[Subject], ranges: Sequence[Range]) -> str:
    """Changes with all that a trial's cost depends on, but its values."""
    digest = hashlib.sha256(repr([r.key for r in ranges]).encode())
    for subject in subjects:
        target, observed = subject.fitted, subject.fitted.observed
        digest.update(repr((identity(subject.case.config), target.weights, target.band)).encode())
        for column in (observed.times, observed.stations, *observed.values.values()):
            digest.update(column.tobytes())
    return digest.hexdigest()[:10]
