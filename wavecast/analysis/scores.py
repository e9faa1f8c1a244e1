"""The statistics of a model against observations."""

from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array


class Score(NamedTuple):
    """Bias is model minus observed, and SI is RMSE over the observed mean. None is undefined."""

    n: int
    bias: float | None = None
    rmse: float | None = None
    si: float | None = None
    r: float | None = None


def score(modelled: Array, observed: Array) -> Score:
    """Pairs in which either value is missing do not count."""
    both = np.isfinite(modelled) & np.isfinite(observed)
    modelled, observed = modelled[both], observed[both]
    if not len(observed):
        return Score(0)
    error = modelled - observed
    rmse, mean = float(np.sqrt(np.mean(error**2))), float(observed.mean())
    varies = np.ptp(modelled) > 0 and np.ptp(observed) > 0
    r = float(np.corrcoef(modelled, observed)[0, 1]) if varies else None
    return Score(len(observed), float(error.mean()), rmse, rmse / mean if mean else None, r)
