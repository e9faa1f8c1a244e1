"""Lalbeharry's comparison of WAM, WAVEWATCH III and SWAN: physics, grids and solvers."""

import numpy as np

from experiments.layout import errors, named, table
from experiments.runs import CASES, CONFIGS, SANDY, Run, physics, run
from wavecast.analysis.buoys import Buoys
from wavecast.analysis.verify import Scores
from wavecast.formats.results import open_results

BIGHT = ("44025", "44065")
IMPLICIT = "time.step=20min", "nests.0.numerics.solver=implicit"

#: The paper's table 3, by its names for the runs: bias and SI of Hs.
PAPER = {
    "WAM4(CGSH)": "-0.17, 0.207",
    "WW3(TC)": "-0.35, 0.235",
    "WAM4(FGSH)": "-0.04, 0.179",
    "SWAN(WAM4)": "-0.54, 0.260",
    "SWAN(WAM3)": "+0.02, 0.228",
}


def _row(label: str, scores: Scores, counterpart: str = "") -> list[object]:
    hs, paper = scores["hs"], f"{counterpart}: {PAPER[counterpart]}" if counterpart else ""
    return [label, hs.n, *errors(hs), f"{hs.si:.3f}", f"{hs.r:.3f}", *errors(scores["tp"]), paper]


def sandy() -> str:
    rows = [
        _row(f"{named(package)}, 0.2°", SANDY.verdicts(SANDY.run(package))[0].pooled, counterpart)
        for package, counterpart in (
            ("wam4", "WAM4(CGSH)"),
            ("tolman-chalikov", "WW3(TC)"),
            ("wam3", ""),
        )
    ]
    others = sorted(set(Buoys([CASES / SANDY.observed]).read(()).stations.tolist()) - set(BIGHT))
    bight = SANDY._replace(config="sandy-nested", exclude=others)
    outer, nest = bight.verdicts(bight.run("wam4", "nests.0.time.step=5min"))
    rows.append(_row("Bight: `wam4`, 0.2°", outer.pooled))
    rows.append(_row("Bight: `wam4`, nest, explicit", nest.pooled, "WAM4(FGSH)"))
    for package in ("wam4", "wam3"):  # as in the paper, the parent has WAM4's physics
        nest = bight.verdicts(bight.run("wam4", *IMPLICIT, f"nests.0.{physics(package)}"))[-1]
        label = f"Bight: {named(package)}, nest, implicit"
        rows.append(_row(label, nest.pooled, f"SWAN({package.upper()})"))
    headings = "Hs bias | RMSE | SI | r | Tp bias | RMSE | The paper's Hs bias, SI"
    return table(f"Run | n | {headings}", rows)


def _last_hs(made: Run, nest: str) -> tuple[dict[str, np.ndarray], np.ndarray]:
    with open_results(made.folder / nest / "fields.nc") as fields:
        return fields.axes, fields.read("hs", -1)


def _differences(hs: np.ndarray, reference: np.ndarray) -> list[str]:
    both = np.isfinite(hs + reference)
    error, mean = (hs - reference)[both], reference[both].mean()
    return [f"{error.mean() / mean:+.1%}", f"{np.sqrt(np.mean(error**2)) / mean:.1%}"]


def atlantic() -> str:
    """On the paper's own grids, where only the runs can be compared."""
    config = CONFIGS / "cases" / "atlantic.yaml"
    common = "physics={package: wam4, friction: {coefficient: 0.067}}", IMPLICIT[0]
    shelf = f"nests=[{{name: shelf, grid: {{depth: {CASES}/atlantic/depth_nest.nc}}}}]"
    explicit = run(config, *common, shelf, "nests.0.time.step=4min")
    implicit = run(config, *common, shelf, IMPLICIT[1])
    (outer, coarse), (inner, fine) = _last_hs(explicit, ""), _last_hs(explicit, "shelf")
    shared = [np.isin(outer[a].round(3), inner[a].round(3)) for a in ("lat", "lon")]
    rows = [
        ["0.5°, explicit", *_differences(coarse[np.ix_(*shared)], fine[::5, ::5])],
        ["0.1° nest, implicit, 20 min", *_differences(_last_hs(implicit, "shelf")[1], fine)],
    ]
    return table("Hs against the explicit nest's | Mean difference | RMS difference", rows)
