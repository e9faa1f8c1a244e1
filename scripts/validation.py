"""Run the hindcasts in configs/cases, and rewrite the tables of docs/validation.md."""

import argparse
import re
import tempfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import wavecast
from wavecast.analysis.buoys import Buoys
from wavecast.analysis.scores import Score
from wavecast.analysis.verify import Scores, verify

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "validation.md"
CASES = ROOT.parent / "shared" / "cases"
BUOY_BAND = (0.03, 0.485)  # Hz, of NDBC's buoys
PACKAGES = {f"`{name}`": [f"physics.package={name}"] for name in ("wam3", "wam4", "alves-banner")}


class Hindcast(NamedTuple):
    config: str
    observed: str
    since: datetime
    #: The overrides of each run, by its label.
    runs: dict[str, list[str]]
    exclude: tuple[str, ...] = ()
    #: If any are named, a row for each of these on each grid, in place of one pooled row.
    stations: tuple[str, ...] = ()


SANDY = "sandy/observed.csv", datetime(2012, 10, 28)
SANDY_WINDS = {
    "NARR, from the raw ROMS file": [f"wind={CASES.parent}/samples/roms_narr_Oct2012.nc"],
    "Best track blended into NARR": [
        f"wind={{track: {CASES}/sandy/bal182012.dat, background: {CASES}/sandy/wind.nc}}"
    ],
    "Best track alone": [f"wind={{track: {CASES}/sandy/bal182012.dat}}"],
}
AERE_TRACKS = {"JMA:": [], "JTWC, with Chaba:": [f"wind.track={CASES}/aere/bwp*.dat"]}
HINDCASTS = {
    "sandy": Hindcast("sandy", *SANDY, PACKAGES, exclude=("44020",)),
    "bight": Hindcast("sandy-nested", *SANDY, {"": []}, stations=("44025", "44065")),
    "sandy-winds": Hindcast("sandy", *SANDY, SANDY_WINDS, exclude=("44020",)),
    "aere": Hindcast(
        "aere",
        "aere/observed.csv",
        datetime(2004, 8, 22),
        AERE_TRACKS,
        stations=("suao", "eluanbi"),
    ),
    "superior": Hindcast(
        "superior", "superior/observed.csv", datetime(2012, 10, 1, 23, 50), PACKAGES
    ),
}

HEADER = (
    "| Run | n | Hs bias | Hs RMSE | Hs SI | Hs r | Tm02 bias | Tm02 RMSE "
    "| Tm02 bias, band | Tm02 RMSE, band | Tp RMSE |\n" + "|---" * 11 + "|"
)


def errors(score: Score) -> str:
    return f"{score.bias:+.2f} | {score.rmse:.2f}"


def row(label: str, whole: Scores, band: Scores) -> str:
    hs = whole["hs"]
    return (
        f"| {label.strip()} | {hs.n} | {errors(hs)} | {hs.si:.3f} | {hs.r:.3f} "
        f"| {errors(whole['tm02'])} | {errors(band['tm02'])} | {whole['tp'].rmse:.2f} |"
    )


def rows(case: Hindcast) -> Iterator[str]:
    for label, overrides in case.runs.items():
        with tempfile.TemporaryDirectory() as scratch:
            config = ROOT / "configs" / "cases" / f"{case.config}.yaml"
            folder = wavecast.run(config, [*overrides, f"output.directory={scratch}"])
            whole, band = (
                verify([folder], Buoys([CASES / case.observed]), case.since, case.exclude, limits)
                for limits in (None, BUOY_BAND)
            )
        if not case.stations:
            yield row(label, whole[0].pooled, band[0].pooled)
        for station in case.stations:
            for grid, *scores in zip(("outer grid", "nest"), whole, band, strict=False):
                yield row(f"{label} {station}, {grid}", *(s.stations[station] for s in scores))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(HINDCASTS)}; by default, all")
    for name in parser.parse_args().tables or HINDCASTS:
        table = "\n".join([HEADER, *rows(HINDCASTS[name])])
        print(f"{name}\n{table}", flush=True)
        marked = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
        text = re.sub(marked, rf"\1{table}\n\2", PAGE.read_text("utf-8"), flags=re.DOTALL)
        PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
