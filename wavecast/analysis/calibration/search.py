"""The search for the least errors in a unit cube. It knows nothing of waves.

Physical constants trade off against each other, so the cost has long valleys with a rough floor, in
which a search on the cost alone stalls. Each single error varies far more simply. So the errors are
interpolated between the trials, and scipy's differential evolution searches that emulator.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import Bounds, differential_evolution
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from wavecast.compiled.arrays import Array

#: For each of some points, which may be tried at the same time: errors whose norm is the cost, or
#: None for a failure.
Trials = Callable[[Sequence[Array]], list[Array | None]]

#: The first and the last reach of a step from the best point, as shares of each range.
_WIDEST, _FINEST = 0.3, 0.004

#: Shares of the cost. A round with some gain, held back by its reach, lengthens that. Any other
#: round shortens it, unless its gain was good.
_SOME_GAIN, _GOOD_GAIN = 0.0005, 0.005


def search(trials: Trials, start: Array) -> None:
    """Sample the cube, then close in on the best point, in rounds.

    The points depend on nothing but the errors so far. So a search that is given the same errors
    again retraces its steps, and that is how it resumes.
    """
    keys, random = len(start), np.random.default_rng(0)
    sampler = qmc.LatinHypercube(keys, scramble=False, optimization="random-cd", seed=0)
    points = _apart([start, *sampler.random(max(4, 2 * keys + 1))], [])
    errors, reach = trials(points), _WIDEST
    while reach > _FINEST and 0 < (least := _costs(errors).min()) < np.inf:
        best = points[_costs(errors).argmin()]
        box = Bounds((best - reach).clip(0, 1), (best + reach).clip(0, 1))
        emulator = _emulator(points, errors)
        inside = best + 1e-9 * ((box.lb + box.ub) / 2 - best)  # scipy may round it out of the box
        guess = differential_evolution(
            emulator, box, x0=inside, seed=0, tol=1e-5, maxiter=200, polish=False,
            vectorized=True, updating="deferred",
        ).x  # fmt: skip
        new = _apart([guess], points)
        # Scouts go where the emulator hopes for most, of the places where it has not been told.
        places = random.uniform(box.lb, box.ub, (100 * keys, keys))
        for _ in range((keys + 1) // 2):
            places = places[cdist(places, points + new).min(axis=1) > reach * keys**0.5 / 4]
            new += [places[emulator(places.T).argmin()]] if len(places) else []
        points, errors = points + new, errors + trials(new)
        gain, stride = 1 - _costs(errors).min() / least, abs(guess - best).max()
        if gain > _SOME_GAIN and stride > 0.9 * reach:
            reach = min(1.3 * reach, _WIDEST)
        elif gain < _GOOD_GAIN:
            reach = np.clip(2 * stride, reach / 3, reach / 2)


def _costs(errors: Sequence[Array | None]) -> Array:
    return np.array([np.inf if e is None else np.linalg.norm(e) for e in errors])


def _apart(wanted: Sequence[Array], tried: list[Array]) -> list[Array]:
    """Those that differ from each other and from the ones tried."""
    kept: list[Array] = []
    for point in wanted:
        if all(abs(point - other).max() > _FINEST / 10 for other in tried + kept):
            kept.append(point)
    return kept


def _emulator(points: list[Array], errors: list[Array | None]) -> Callable[[Array], Array]:
    """The expected cost at places[key, place]. Next to a failure, it is that of the worst trial."""
    failed, known = np.array([e is None for e in errors]), np.array(points)
    # The same norms, from no more numbers than there are trials.
    columns = np.array([e for e in errors if e is not None], float).T
    compact = np.transpose(np.linalg.qr(columns, mode="r"))
    spanning = np.linalg.matrix_rank(known[~failed] - known[~failed][0]) == known.shape[1]
    kernel = "cubic" if spanning else "linear"
    interpolator = RBFInterpolator(known[~failed], compact, kernel=kernel, smoothing=1e-7)
    worst = np.linalg.norm(compact, axis=1).max()

    def expected(places: Array) -> Array:
        costs = np.linalg.norm(interpolator(places.T), axis=1)
        return np.where(failed[cdist(places.T, known).argmin(axis=1)], worst, costs)

    return expected
