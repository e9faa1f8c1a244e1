"""Every package on every case, WAVEWATCH III beside them, and what the wind does."""

import math

import numpy as np

from experiments.layout import errors, named, table
from experiments.runs import AERE, AERE_JTWC, CASES, SANDY, SHARED, Hindcast, superior
from wavecast.analysis.buoys import Buoys, rows_of
from wavecast.analysis.scores import score
from wavecast.analysis.verify import Scores
from wavecast.physics.packages import PACKAGES
from wavecast.times import to_seconds

HINDCASTS = [SANDY, superior(2012), superior(2010, coarse=True), superior(2016, coarse=True)]
PEERS = {"st1": "wam3", "st3": "wam4", "st4": "st4"}
BLEND = ("hs", "tm02")


def _pair(scores: Scores) -> str:
    return " / ".join(f"{scores[quantity].rmse:.2f}" for quantity in BLEND)


def packages() -> str:
    rows, unit = [], sum(case.run("wam3").seconds for case in HINDCASTS[:2])
    for package in [*(name for name in PACKAGES if name != "none"), "calibrated"]:
        runs = [case.run(package) for case in HINDCASTS]
        found = [c.verdicts(made)[0].pooled for c, made in zip(HINDCASTS, runs, strict=True)]
        blend = math.sqrt(np.mean([(s[q].si or 0) ** 2 for s in found for q in BLEND]))
        cost = sum(made.seconds for made in runs[:2]) / unit
        rows.append((blend, [named(package), *map(_pair, found), f"{blend:.3f}", f"{cost:.1f}"]))
    peers = [
        [f"WAVEWATCH III, {st.upper()} (`{ours}`)", *(_pair(_peer(c, st)) for c in HINDCASTS[:2])]
        + [""] * 4
        for st, ours in PEERS.items()
    ]
    headings = "Physics | Sandy | Superior 2012 | 2010 | 2016 | Blend | Time"
    return table(headings, [row for _, row in sorted(rows)] + peers)


def _peer(case: Hindcast, st: str) -> Scores:
    """WAVEWATCH III's hourly values at the buoys, scored as ours are."""
    model = Buoys([SHARED / "reference" / "ww3" / f"{case.config}_{st}.csv"]).read(())
    seen = Buoys([CASES / case.observed]).read(())
    counted = (seen.times >= to_seconds(case.since)) & (seen.times <= model.times.max())
    seen = rows_of(seen, counted & ~np.isin(seen.stations, case.exclude))
    modelled = {quantity: np.full(len(seen.times), np.nan) for quantity in BLEND}
    for station in set(seen.stations):
        own, rows = rows_of(model, model.stations == station), seen.stations == station
        for quantity, column in modelled.items():
            column[rows] = np.interp(seen.times[rows], own.times, own.values[quantity])
    return {quantity: score(modelled[quantity], seen.values[quantity]) for quantity in BLEND}


def winds() -> str:
    track, narr = f"track: {CASES}/sandy/bal182012.dat", CASES / "sandy" / "wind.nc"
    sandy = {
        "NARR": SANDY,
        "best track in NARR": SANDY._replace(overrides=[f"wind={{{track}, background: {narr}}}"]),
        "best track alone": SANDY._replace(overrides=[f"wind={{{track}}}"]),
    }
    found = {f"Sandy, {name}": c.verdicts(c.run("wam3"))[0].pooled for name, c in sandy.items()}
    for name, case in {"JMA's track": AERE, "JTWC's, with Chaba": AERE_JTWC}.items():
        for station, scores in case.verdicts(case.run("wam3"))[-1].stations.items():
            found[f"Aere at {station.title()}, {name}"] = scores
    rows = [[name, s["hs"].n, *errors(s["hs"]), *errors(s["tm02"])] for name, s in found.items()]
    return table("Wind | n | Hs bias | Hs RMSE | Tm02 bias | Tm02 RMSE", rows)


def coarse() -> str:
    """The grids that the calibrated set was fitted on, against the full ones."""
    pairs = {
        "Sandy": (SANDY, SANDY._replace(config="coarse/sandy")),
        "Superior 2010": (superior(2010), superior(2010, coarse=True)),
    }
    rows = [
        [name, *(_pair(case.verdicts(case.run("calibrated"))[0].pooled) for case in pair)]
        for name, pair in pairs.items()
    ]
    return table("RMSE of Hs / Tm02, calibrated | Full grid | Coarse grid", rows)
