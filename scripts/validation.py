"""Run the hindcasts in configs/cases, and rewrite the tables of docs/validation.md."""

import re
import tempfile
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import wavecast
from wavecast.analysis.scores import Score
from wavecast.analysis.verify import verify

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "validation.md"
CASES = ROOT.parent / "shared" / "cases"
PACKAGES = ("wam3", "wam4", "alves-banner")
BUOY_BAND = (0.03, 0.485)  # Hz, of NDBC's buoys


class Hindcast(NamedTuple):
    config: str
    observed: str
    since: datetime
    exclude: tuple[str, ...] = ()


HINDCASTS = {
    "sandy": Hindcast("sandy", "sandy/observed.csv", datetime(2012, 10, 28), ("44020",)),
    "superior": Hindcast("superior", "superior/observed.csv", datetime(2012, 10, 1, 23, 50)),
}

HEADER = (
    "| Package | n | Hs bias | Hs RMSE | Hs SI | Hs r | Tm02 bias | Tm02 RMSE "
    "| Tm02 bias, band | Tm02 RMSE, band | Tp RMSE |\n" + "|---" * 11 + "|"
)


def errors(score: Score) -> str:
    return f"{score.bias:+.2f} | {score.rmse:.2f}"


def row(case: Hindcast, package: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        overrides = [f"physics.package={package}", f"output.directory={scratch}"]
        folder = wavecast.run(ROOT / "configs" / "cases" / f"{case.config}.yaml", overrides)
        whole, band = (
            verify([folder], CASES / case.observed, case.since, case.exclude, limits)[0].pooled
            for limits in (None, BUOY_BAND)
        )
    hs = whole["hs"]
    return (
        f"| `{package}` | {hs.n} | {errors(hs)} | {hs.si:.3f} | {hs.r:.3f} "
        f"| {errors(whole['tm02'])} | {errors(band['tm02'])} | {whole['tp'].rmse:.2f} |"
    )


def main() -> None:
    for name, case in HINDCASTS.items():
        table = "\n".join([HEADER, *(row(case, package) for package in PACKAGES)])
        print(f"{name}\n{table}", flush=True)
        marked = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
        text = re.sub(marked, rf"\1{table}\n\2", PAGE.read_text("utf-8"), flags=re.DOTALL)
        PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
