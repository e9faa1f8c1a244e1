"""The highest waves of a sea, the share of them that break, and the set-up that follows."""

import math
from itertools import pairwise

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.kinematics import SPECIFIC_WEIGHT

#: The length [s] of the sea state whose highest wave is given.
SEA_STATE = 3 * 3600.0

_MICHE = 0.88  # the highest wave over the depth, in shallow water
_NO_BREAKING = 0.04  # (H_rms/H_max)² below which Q_b is under 1e-10


def expected_maximum(hs: Array, tm02: Array, depth: Array) -> Array:
    """The mean of the highest of N = SEA_STATE/tm02 Rayleigh waves (Longuet-Higgins, 1952) [m].

    It is held to Miche's limit for the depth, but never to less than hs.
    """
    root = np.sqrt(np.log(SEA_STATE / tm02))
    rayleigh = hs / math.sqrt(2) * (root + np.euler_gamma / (2 * root))
    return np.where(hs == 0, 0.0, np.minimum(rayleigh, np.maximum(_MICHE * depth, hs)))


def breaking_fraction(hs: Array, highest: Array) -> Array:
    """Battjes and Janssen's Q_b, the root of (1 − Q_b) / ln Q_b = −(H_rms/highest)²."""
    from scipy.special import lambertw  # slow to import, and few runs ask for this

    ratio = 0.5 * (hs / highest) ** 2
    fraction = (ratio > _NO_BREAKING).astype(float)
    some = (ratio > _NO_BREAKING) & (ratio < 1 - 1e-6)
    fraction[some] = -ratio[some] * lambertw(-np.exp(-1 / ratio[some]) / ratio[some]).real
    return fraction


def wave_setup(sxx: Array, depth: Array) -> Array:
    """The mean level η [m] along a profile, from dS_xx/dx + ρ g (h + η) dη/dx = 0.

    Depth is NaN where the profile is dry, and so is η. Each stretch of water between has η = 0 at
    its deeper end.
    """
    level = np.full(len(depth), np.nan)
    wet = np.flatnonzero(depth > 0)
    for stretch in np.split(wet, np.flatnonzero(np.diff(wet) > 1) + 1) if len(wet) else ():
        inshore = stretch if depth[stretch[0]] >= depth[stretch[-1]] else stretch[::-1]
        level[inshore[0]] = 0.0
        for here, beyond in pairwise(inshore):
            push = (sxx[here] - sxx[beyond]) / SPECIFIC_WEIGHT
            total = (depth[here] + depth[beyond]) / 2 + level[here]
            # The root of (total + rise/2) rise = push. The level can fall no lower than the bed.
            rise = math.sqrt(max(total**2 + 2 * push, 0.0)) - total
            level[beyond] = max(level[here] + rise, -depth[beyond])
    return level
