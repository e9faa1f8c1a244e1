"""One semi-implicit source step on a block: its length, its limiter and the imposed tail."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.simd import WIDTH, get, put, sum_of_rows
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.settings import Settings

_PHILLIPS = 0.62e-3  # the level of the parametric bound in Tolman (1992)

#: The n-th sub-step covers at least SHORTEST × _GROWTH^n of the step, so there are 22 at most.
SHORTEST, _GROWTH = 2.0**-12, f32(2.0**0.5)

_BRIEF = f32(60.0)  # [s]; no sub-step is cut shorter than this for the limiter's sake


class Integration(Settings):
    """How source terms are integrated in time."""

    tolerance: float = Field(
        0.25, gt=0, le=1, description="Largest relative change of m₀ in one source sub-step"
    )
    small_hs: float = Field(
        1.0,
        gt=0,
        description="The tolerance is taken of a sea at least this high [m], or a fifth of the "
        "depth where that is less, so that ripples do not force sub-steps",
    )
    X_p: float = Field(
        0.15, gt=0, description="The limiter's bound on the change in a sub-step (Tolman 1992)"
    )
    rate_limit: float = Field(
        3e-7,
        ge=0,
        description="Its bound on the rate of change, over g u* f_cutoff / f⁴ (Hersbach and "
        "Janssen 1999). The wider of the two applies",
    )

    @property
    def change_bound(self) -> float:
        """The limiter's bound on ΔE, times k³ c_g."""
        return f32(self.X_p * _PHILLIPS * 2 * (2 * math.pi) ** 4 / GRAVITY**2)


def stepping(block: Block, settings: Integration) -> list[Call]:
    """The calls that apply what the terms have added to a block.

    Each point goes as far as its tolerance allows, and the time is taken off its `time_left`.
    """
    b, spectrum = block, block.spectrum
    change_bound = settings.change_bound
    rate_bound = single(settings.rate_limit * GRAVITY / (2 * math.pi) / spectrum.frequency**4)
    tail_ratio = f32(spectrum.ratio**-block.tail_power)
    step, work = zeros(LANES), zeros(3, LANES)
    longest = np.full(LANES, np.inf, np.float32)
    unlimited = partial(
        _unlimited_step,
        b.energy, b.source, b.derivative, b.damping, b.stiffness, b.sigma, b.k, b.cg, b.cutoff,
        change_bound, work, longest,
    )  # fmt: skip
    return [
        *([unlimited] if block.avoid_limiter else []),
        partial(
            _choose_step,
            b.source, b.damping, b.density, b.sigma, b.cutoff, b.variance, b.depth,
            b.variance_weights, f32(spectrum.direction_step), f32(settings.tolerance),
            f32(settings.small_hs), work, longest, b.memory["shortest_step"],
            b.memory["time_left"], step,
        ),
        partial(
            _update,
            b.source, b.derivative, b.damping, b.stiffness, b.sigma, b.k, b.cg, b.ustar, b.cutoff,
            step, change_bound, rate_bound, tail_ratio, work, b.energy,
        ),
    ]  # fmt: skip


@kernel
def _unlimited_step(
    energy: Array,
    source: Array,
    derivative: Array,
    damping: Array,
    stiffness: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    cutoff: Array,
    change_bound: float,
    work: Array,
    longest: Array,
) -> None:
    """The longest step in which no bin passes the parametric bound, as in Tolman (1992)."""
    scale, haste = work[0], work[1]
    for p in range(LANES):
        haste[p] = TINY
    for f in range(energy.shape[0]):
        frequency = sigma[f]
        for p in range(LANES):
            scale[p] = ZERO if frequency > cutoff[p] else k[f, p] ** 3 * cg[f, p] / change_bound
        for d in range(energy.shape[1]):
            for p in range(LANES):
                rate = abs(source[f, d, p] - damping[f, p] * energy[f, d, p]) * scale[p]
                slope = at_least(damping[f, p] + stiffness[f, p] - derivative[f, d, p], ZERO)
                haste[p] = at_least(rate - slope, haste[p])
    for p in range(LANES):
        longest[p] = at_least(ONE / haste[p], _BRIEF)


@kernel
def _choose_step(
    source: Array,
    damping: Array,
    density: Array,
    sigma: Array,
    cutoff: Array,
    variance: Array,
    depth: Array,
    weights: Array,
    direction_step: float,
    tolerance: float,
    small_hs: float,
    work: Array,
    longest: Array,
    shortest: Array,
    time_left: Array,
    step: Array,
) -> None:
    net, band = work[0], work[1]
    for p in range(LANES):
        net[p] = ZERO
    for f in range(source.shape[0]):
        for p in range(0, LANES, WIDTH):
            damped = get(damping, (f, p)) * get(density, (f, p))
            put(band, (p,), direction_step * sum_of_rows(source, f, p) - damped)
        frequency, weight = sigma[f], weights[f]
        for p in range(LANES):
            net[p] += ZERO if frequency > cutoff[p] else weight * band[p]
    for p in range(LANES):
        small = (f32(0.25) * at_most(f32(0.2) * depth[p], small_hs)) ** 2
        allowed = tolerance * at_least(variance[p], small) / (abs(net[p]) + TINY)
        # Equal parts of the time that is left, so that no sliver remains at the end.
        parts = np.ceil(time_left[p] / at_least(at_most(allowed, longest[p]), shortest[p]))
        step[p] = time_left[p] / at_least(parts, ONE)
        time_left[p] -= step[p]
        shortest[p] *= _GROWTH


@kernel
def _update(
    source: Array,
    derivative: Array,
    damping: Array,
    stiffness: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    ustar: Array,
    cutoff: Array,
    step: Array,
    change_bound: float,
    rate_bound: Array,
    tail_ratio: float,
    work: Array,
    energy: Array,
) -> None:
    """ΔE = Δt S / (1 − Δt min(0, ∂S/∂E)), limited; damping may always take its full share."""
    bound, decay, implicit = work[0], work[1], work[2]
    top = sigma[-1]
    for f in range(energy.shape[0]):
        frequency, rate = sigma[f], rate_bound[f]
        for p in range(LANES):
            growing = rate * ustar[p] * at_most(cutoff[p], top) * step[p]
            bound[p] = at_least(change_bound / (k[f, p] ** 3 * cg[f, p]), growing)
            implicit[p] = damping[f, p] + stiffness[f, p]
            decay[p] = step[p] * damping[f, p] / (ONE + step[p] * implicit[p])
        for d in range(energy.shape[1]):
            for p in range(LANES):
                e = energy[f, d, p]
                slope = at_least(implicit[p] - derivative[f, d, p], ZERO)
                change = step[p] * (source[f, d, p] - damping[f, p] * e) / (ONE + step[p] * slope)
                change = at_least(at_most(change, bound[p]), -bound[p] - decay[p] * e)
                energy[f, d, p] = at_least(e + change, ZERO)
        in_tail = False
        for p in range(LANES):
            in_tail |= frequency > cutoff[p]
        if in_tail and f > 1:
            for d in range(energy.shape[1]):
                for p in range(LANES):
                    imposed = tail_ratio * energy[f - 1, d, p]
                    energy[f, d, p] = imposed if frequency > cutoff[p] else energy[f, d, p]
