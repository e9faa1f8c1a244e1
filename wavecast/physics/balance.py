"""The source terms as gain − loss · E, for a solver that treats them together with propagation."""

import math
from functools import partial

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.vectormath import TINY, ZERO, at_least, at_most, f32
from wavecast.domain.block import LANES
from wavecast.physics.block import Block
from wavecast.physics.stepping import Integration

#: A rate [1/s] that outweighs all others, and so holds a bin as it is.
HOLD = f32(2.0**20)

#: The least loss [1/s], which gives a bin that nothing else touches an equation.
SLOWEST = f32(1e-7)

_LARGEST_SHARE = f32(0.5)  # of its energy, by which a bin may change beyond the bound

#: Backward Euler overshoots a growing sea. So in a time step, growth is taken from the spectrum
#: this share of the way back to the step's start. One half, the trapezoidal rule, lags in a rising
#: storm. The correction is bounded, so that a step that outlasts the growth gives the steady sea.
_CENTRING = f32(1 / 3)


def balance(
    block: Block, settings: Integration, per_second: Array, before: Array, gain: Array, loss: Array
) -> list[Call]:
    """The calls that turn what the terms have added into gain[dir, freq, p] and loss[freq, p].

    They include the step from before[freq, dir, p], whose inverse length is per_second[0]. Any
    loss would do, because the gain makes up for it once E stops changing. It is chosen large
    enough that an iteration is stable, and changes no bin by more than the limiter's bound.
    """
    b = block
    bound = settings.change_bound
    tail_start = f32(math.sqrt(block.spectrum.ratio))
    return [partial(
        _linearise,
        b.energy, before, b.source, b.derivative, b.damping, b.stiffness, b.sigma, b.k, b.cg,
        b.cutoff, per_second, bound, tail_start, zeros(5, LANES), gain, loss,
        b.memory["cutoff"],
    )]  # fmt: skip


@kernel
def _linearise(
    energy: Array,
    before: Array,
    source: Array,
    derivative: Array,
    damping: Array,
    stiffness: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    cutoff: Array,
    per_second: Array,
    bound: float,
    tail_start: float,
    work: Array,
    gain: Array,
    loss: Array,
    kept_cutoff: Array,
) -> None:
    steepest, fastest, inertia, allowed, fed = work[0], work[1], work[2], work[3], work[4]
    pace = per_second[0]
    for p in range(LANES):
        kept_cutoff[p] = cutoff[p]
    for f in range(energy.shape[0]):
        for p in range(LANES):
            steepest[p] = fastest[p] = fed[p] = ZERO
            allowed[p] = bound / (k[f, p] ** 3 * cg[f, p])
        for d in range(energy.shape[1]):
            for p in range(LANES):
                e = energy[f, d, p]
                growth = at_least(source[f, d, p] - damping[f, p] * e, ZERO)
                risen = at_least(e - before[f, d, p], ZERO) / (e + TINY)
                source[f, d, p] -= at_most(_CENTRING * growth, pace * e) * risen
                pushed = source[f, d, p] + pace * (before[f, d, p] - e)
                net = at_least(pushed - damping[f, p] * energy[f, d, p], -pushed)
                fed[p] = at_least(fed[p], source[f, d, p] / (e + allowed[p]))
                steepest[p] = at_least(steepest[p], -derivative[f, d, p])
                fastest[p] = at_least(
                    fastest[p], net / (allowed[p] + _LARGEST_SHARE * energy[f, d, p])
                )
        frequency = sigma[f]
        for p in range(LANES):
            # Where damping balances a source, it mostly rises steeply with the whole spectrum.
            stiff = stiffness[f, p] + steepest[p] + f32(2.0) * at_most(damping[f, p], fed[p])
            rate = at_least(at_least(stiff, fastest[p]) - pace, SLOWEST)
            inertia[p] = HOLD if frequency > tail_start * cutoff[p] and f > 1 else rate
            loss[f, p] = pace + damping[f, p] + inertia[p]
        for d in range(energy.shape[1]):
            for p in range(LANES):
                gain[d, f, p] = (
                    source[f, d, p] + pace * before[f, d, p] + inertia[p] * energy[f, d, p]
                )
