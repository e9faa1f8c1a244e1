"""Chen's global forecast: its cost, and what its propagation scheme does to swell."""

from contextlib import closing
from datetime import timedelta
from typing import Any

import numpy as np
import yaml

from experiments.layout import table
from experiments.runs import CASES, CONFIGS, physics, run
from wavecast.compiled.threads import Team
from wavecast.config.load import load_config
from wavecast.runs.case import prepare
from wavecast.runs.model import Model

FORECAST_DAYS, SWELL_DAYS = 3, (2, 4)
SCHEMES = {
    "Upwind, as in the paper": ["numerics.propagation=upwind"],
    "Third-order": ["numerics.propagation=third-order"],
    "Third-order, `smoothing: 0`": ["numerics.propagation=third-order", "numerics.smoothing=0"],
}

#: A round patch of one frequency, in the Pacific, heading east along the equator.
CENTRE, WIDTH, FREQUENCY = 190, 5, 0.068  # degrees east, degrees of arc, and Hz


def _forecast() -> dict[str, Any]:
    config = yaml.safe_load((CONFIGS / "global-cycle.yaml").read_text("utf-8"))
    del config["cycle"]
    config["time"] |= {"start": "1991-11-01", "duration": f"{FORECAST_DAYS}d"}
    return config | {"name": "global", "grid": {"depth": str(CASES / "global" / "depth.nc")}}


def _peaks(overrides: list[str]) -> list[float]:
    """The patch's greatest Hs over its first. With no dispersion, that should stay 1."""
    case = prepare(load_config(_forecast(), [physics("none"), *overrides]))
    start, (lon, lat) = case.config.time.start, case.grid.positions
    with closing(Team(1)) as team:
        sea = Model(case, team, case.initial, start)
        frequency = abs(case.spectrum.frequency - FREQUENCY).argmin()
        patch = np.exp(-((lon - CENTRE) ** 2 + lat**2) / (2 * WIDTH**2))
        sea.energy[:, frequency, case.spectrum.eastward.argmax()] = patch
        first, peaks = sea.parameters()["hs"].max(), []
        for days in SWELL_DAYS:
            while sea.time < start + timedelta(days=days):
                sea.advance(sea.time + case.step)
            peaks.append(sea.parameters()["hs"].max() / first)
    return peaks


def globe() -> str:
    rows = [
        [
            name,
            f"{run(_forecast(), physics('wam4'), *overrides).seconds / FORECAST_DAYS:.1f}",
            *(f"{peak:.0%}" for peak in _peaks(overrides)),
        ]
        for name, overrides in SCHEMES.items()
    ]
    kept = " | ".join(f"Hs kept after {days} days" for days in SWELL_DAYS)
    return table(f"Scheme | Seconds for a forecast day | {kept}", rows)
