"""Cavaleri and Malanotte-Rizzoli (1981): the ray model against a buoy."""

import numpy as np

from experiments.layout import errors, table
from experiments.runs import CASES, superior
from wavecast.analysis.buoys import Buoys, rows_of
from wavecast.analysis.scores import score
from wavecast.formats.points import read_series
from wavecast.times import to_seconds

STORM = 2.0  # m: the least observed Hs that counts as a storm


def rays() -> str:
    case = superior(2012)
    seen = Buoys([CASES / case.observed]).read(())
    runs = {
        "Rays": case.run("wam3", "numerics.solver=rays", "output.fields=off"),
        "Spectral, `wam3`": case.run("wam3"),
        "Spectral, `wam4`": case.run("wam4"),
    }
    rows = []
    for name, made in runs.items():
        series = read_series(made.folder / "points.nc")
        counted = (seen.times >= to_seconds(case.since)) & (seen.times <= series.times[-1])
        buoy = rows_of(seen, counted)
        hs, tp = (np.interp(buoy.times, series.times, series.values[q][:, 0]) for q in ("hs", "tp"))
        observed = buoy.values["hs"]
        share = hs / observed - 1
        shares = [np.sqrt(np.mean(share[observed >= least] ** 2)) for least in (0, STORM)]
        scores = *errors(score(hs, observed)), *(f"{value:.0%}" for value in shares)
        rows.append([name, *scores, *errors(score(tp, buoy.values["tp"])), f"{made.seconds:.0f}"])
    headings = f"Hs bias | RMSE | RMS share | The same, over {STORM:g} m | Tp bias | RMSE | Seconds"
    return table(f"Solver | {headings}", rows)
