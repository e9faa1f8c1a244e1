"""Lee et al. (2006): Komen's whitecapping against Alves and Banner's."""

import shutil
import tempfile
from pathlib import Path

import netCDF4

import wavecast
from experiments.layout import change, errors, named, table
from experiments.runs import AERE_JTWC, BUOY_BAND, SANDY, physics, superior
from wavecast.domain.spectrum import moment_weights
from wavecast.formats.results import open_results

RIVALS = ("wam3", "alves-banner", "calibrated")
HINDCASTS = {"Aere": AERE_JTWC, "Sandy": SANDY, "Superior 2012": superior(2012)}

WIND_SEA = "{hs: 2, tp: 6, direction: 270, spread: 30}"
SWELLS = (0.5, 1, 2)  # Hs [m]
SWELL_PERIOD, SEA_ABOVE = 14, 0.11  # s and Hz
POINT = {
    "time": {"start": "2004-08-11", "duration": "1min"},
    "grid": {"depth": 1000},
    "wind": {"speed": 13, "direction": 270},
    "output": {"fields": "off", "points": {"every": "1min", "source_terms": True}},
}


def hindcasts() -> str:
    rows = []
    for name, case in HINDCASTS.items():
        for package in RIVALS:
            made = case.run(package)
            whole, band = (case.verdicts(made, limits)[-1].pooled for limits in (None, BUOY_BAND))
            scores = whole["hs"], whole["tm02"], band["tm02"]
            if package == RIVALS[0]:
                komen = scores
            row = [name * (scores is komen), named(package)]
            for score, base in zip(scores, komen, strict=True):
                bias, rmse = errors(score)
                row += [bias, rmse if score is base else f"{rmse} ({change(score, base):+.0%})"]
            rows.append(row)
    headings = "Hs bias | Hs RMSE | Tm02 bias | Tm02 RMSE | In band: bias | RMSE"
    return table(f"Case | Physics | {headings}", rows)


def swell() -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        seas = [_crossing_sea(folder / str(height), height) for height in (0, *SWELLS)]
        rows = []
        for package in RIVALS:
            alone, *crossed = (_dissipation(folder / "run", sea, package) for sea in seas)
            rows.append([named(package), *(f"{loss / alone:.0%}" for loss in crossed)])
    return table(" | ".join(["Physics", *(f"{height:g} m of swell" for height in SWELLS)]), rows)


def _start(folder: Path, *overrides: str) -> Path:
    return wavecast.run(POINT, [*overrides, f"output.directory={folder}"], threads=1) / "points.nc"


def _crossing_sea(folder: Path, height: float) -> Path:
    """A file of spectra whose first record is the wind sea and a swell."""
    long_waves = f"{{hs: {height}, tp: {SWELL_PERIOD}, direction: 270, spread: 10, gamma: 10}}"
    sea, long = (
        _start(folder / name, physics("none"), f"initial={waves}")
        for name, waves in (("sea", WIND_SEA), ("swell", long_waves))
    )
    both = Path(shutil.copy(sea, folder / "both.nc"))
    with netCDF4.Dataset(both, "a") as total, netCDF4.Dataset(long) as part:
        total["efth"][:] += part["efth"][:]
    return both


def _dissipation(folder: Path, sea: Path, package: str) -> float:
    with open_results(_start(folder, physics(package), f"initial={sea}")) as points:
        frequency = points.read("freq")
        weights = moment_weights(frequency, 0) * (frequency > SEA_ABOVE)
        return float(points.read("sds", 0, 0).sum(axis=-1) @ weights)
