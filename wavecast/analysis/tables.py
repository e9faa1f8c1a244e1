"""Scores laid out for people and for programs."""

import json
from collections.abc import Sequence
from typing import Any

from wavecast.analysis.scores import Score
from wavecast.analysis.verify import Scores, Verdict
from wavecast.formats.variables import VARIABLES

HEADINGS = f"{'n':>6}{'bias':>8}{'RMSE':>7}{'SI':>7}{'r':>7}"


def cells(score: Score) -> str:
    layouts = (
        (score.bias, 8, "+.2f"),
        (score.rmse, 7, ".2f"),
        (score.si, 7, ".3f"),
        (score.r, 7, ".3f"),
    )
    figures = (("-" if v is None else format(v, style)).rjust(width) for v, width, style in layouts)
    return f"{score.n:6d}" + "".join(figures)


def as_text(verdicts: Sequence[Verdict]) -> str:
    """A table for each quantity: stations and lead times down, runs across."""
    stations = dict.fromkeys(name for verdict in verdicts for name in verdict.stations)
    rows = [(name, [v.stations.get(name, {}) for v in verdicts]) for name in stations]
    rows.append(("pooled", [verdict.pooled for verdict in verdicts]))
    leads = dict.fromkeys(name for verdict in verdicts for name in verdict.leads)
    rows += [(f"lead {name}", [v.leads.get(name, {}) for v in verdicts]) for name in leads]
    widths = [max(len(HEADINGS), len(verdict.run)) + 2 for verdict in verdicts]
    margin = max(8, *(len(name) for name, _ in rows))

    def line(label: str, texts: Sequence[str]) -> str:
        return label.ljust(margin) + "".join(c.rjust(w) for c, w in zip(texts, widths, strict=True))

    tables = []
    for quantity in verdicts[0].pooled:
        lines = [
            line(f"{quantity} [{VARIABLES[quantity].units}]", [v.run for v in verdicts]),
            line("station", [HEADINGS] * len(verdicts)),
            *(line(name, [cells(s.get(quantity, Score(0))) for s in row]) for name, row in rows),
        ]
        tables.append("\n".join(lines))
    return "\n\n".join(tables)


def as_json(verdicts: Sequence[Verdict]) -> str:
    """{run: {"pooled": {quantity: score}, "stations": {station: …}, "leads": {range: …}}}"""

    def plain(scores: Scores) -> dict[str, Any]:
        return {quantity: score._asdict() for quantity, score in scores.items()}

    tree = {
        verdict.run: {
            "pooled": plain(verdict.pooled),
            "stations": {name: plain(scores) for name, scores in verdict.stations.items()},
            "leads": {name: plain(scores) for name, scores in verdict.leads.items()},
        }
        for verdict in verdicts
    }
    return json.dumps(tree, indent=2, ensure_ascii=False)
