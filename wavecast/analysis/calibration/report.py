"""What a fit says of itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wavecast.analysis.calibration.cases import Subject
from wavecast.analysis.calibration.ranges import Range, Values
from wavecast.analysis.calibration.targets import Match, Target, all_errors, cost
from wavecast.analysis.tables import HEADINGS, cells
from wavecast.forcing.timeline import moment
from wavecast.formats.variables import VARIABLES

_PERIODS = ("fitting period", "held back")

#: A cost this much above the one before is worse, and not just noise.
_WORSE = 1.02


def _span(target: Target) -> str:
    times = target.observed.times
    return f"{moment(times.min())} to {moment(times.max())}" if len(times) else "nothing"


def plan(subjects: Sequence[Subject], ranges: Sequence[Range]) -> str:
    lines = [
        f"Varying {r.key} from {r.low:g} to {r.high:g}" + ", on a log scale" * r.logarithmic
        for r in ranges
    ]
    for subject in subjects:
        blend = " + ".join(f"{w:g} SI({q})²" for q, w in subject.fitted.weights.items())
        lines.append(
            f"{subject.label}: fitting {_span(subject.fitted)}, and holding back "
            f"{_span(subject.held_back)}. The cost is √({blend})"
        )
    return "\n".join(lines)


@dataclass(frozen=True)
class Fit:
    """`before` and `after` hold, for each case, the match on each of the two periods."""

    subjects: Sequence[Subject]
    ranges: Sequence[Range]
    #: The first config's own numbers, by key.
    given: dict[str, float]
    values: Values
    before: Sequence[Sequence[Match]]
    after: Sequence[Sequence[Match]]
    trials: dict[Values, float]
    files: Sequence[Path]

    def costs(self, period: int) -> tuple[float, float] | None:
        """Before and after. None if a period has no observations."""
        kept = [n for n, matches in enumerate(self.before) if len(matches[period].errors)]
        if not kept:
            return None
        before, after = ([runs[n][period] for n in kept] for runs in (self.before, self.after))
        return cost(all_errors(before)), cost(all_errors(after))

    def doubts(self, converged: bool) -> Iterator[str]:
        for span, value in zip(self.ranges, self.values, strict=True):
            if end := span.bound_at(value):
                yield (
                    f"{span.key} ended at its {end} bound, at {value:g}. The best fit may lie "
                    "beyond: widen the range, or ask what other error this key makes up for"
                )
        if not converged:
            yield (
                f"the search had not converged after {len(self.trials)} trials. "
                "Run the same command with more --trials to go on"
            )
        for period, name in enumerate(("fitting period", "period held back")):
            if (costs := self.costs(period)) and costs[1] > _WORSE * costs[0]:
                yield f"on the {name}, the fitted values do worse than the config's own"

    def as_text(self) -> str:
        rows: list[tuple[str, ...]] = [("", "before", "after"), ("", HEADINGS, HEADINGS)]
        for period, name in enumerate(_PERIODS):
            if not (costs := self.costs(period)):
                continue
            rows.append((f"{name}: cost", *(f"{value:.4f}" for value in costs)))
            for subject, before, after in zip(self.subjects, self.before, self.after, strict=True):
                rows += [
                    (f"  {subject.label} {q} [{VARIABLES[q].units}]", cells(was), cells(now))
                    for (q, was), now in zip(
                        before[period].scores.items(), after[period].scores.values(), strict=True
                    )
                ]
        margin, width = max(len(row[0]) for row in rows), len(HEADINGS) + 2
        table = [name.ljust(margin) + a.rjust(width) + b.rjust(width) for name, a, b in rows]
        keys = [
            f"{r.key} = {value:g}"
            + (f" (was {self.given[r.key]:g})" if r.key in self.given else "")
            for r, value in zip(self.ranges, self.values, strict=True)
        ]
        return "\n".join([f"The best of {len(self.trials)} trials:", *keys, "", *table])

    def as_comment(self) -> str:
        lines = ["Fitted by `wavecast calibrate`.", *self.as_text().splitlines(), ""]
        return "".join(f"# {line}".rstrip() + "\n" for line in lines)
