"""Markdown for scores."""

from collections.abc import Iterable, Sequence

from wavecast.analysis.scores import Score


def table(headings: str, rows: Iterable[Sequence[object]]) -> str:
    """The headings are separated by bars."""
    lines = [f"| {' | '.join(map(str, row))} |" for row in rows]
    return "\n".join([f"| {headings} |", "|---" * (headings.count("|") + 1) + "|", *lines])


def named(package: str) -> str:
    return "`alves-banner`, calibrated" if package == "calibrated" else f"`{package}`"


def errors(score: Score) -> list[str]:
    return [f"{score.bias:+.2f}", f"{score.rmse:.2f}"]


def change(score: Score, base: Score) -> float:
    """Of the RMSE."""
    assert score.rmse is not None and base.rmse
    return score.rmse / base.rmse - 1
