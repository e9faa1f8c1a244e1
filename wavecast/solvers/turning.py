"""Change of direction, for the explicit solver."""

from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.simd import WIDTH, any_nonzero, get, magnitude, positive, put, sum_of_rows
from wavecast.compiled.vectormath import ONE, ZERO, at_least
from wavecast.domain.block import EMPTY_BAND, LANES, Gathered
from wavecast.domain.spectrum import SpectralGrid
from wavecast.solvers.kinematics import TURN, headings, quadratic
from wavecast.solvers.quickest import SPECTRAL_COURANT, face_flux


def turning(
    rates: Array, flow: Array, spectrum: SpectralGrid, seconds: Array, energy: Gathered
) -> list[Call]:
    """The calls that turn a block for seconds[0], to third order. `flow` is the block's own."""
    own = Gathered(rates, energy.lanes)
    heading = headings(spectrum)[2:].copy()
    scratch = zeros(spectrum.directions, LANES), zeros(5, LANES)
    return [own.load, partial(_turn, own.values, flow, heading, seconds, *scratch, energy.values)]


@kernel
def _turn(
    rates: Array,
    flow: Array,
    heading: Array,
    duration: Array,
    sheared: Array,
    work: Array,
    energy: Array,
) -> None:
    """Each lane takes the sub-steps that it needs, and idles while the others finish."""
    directions, seconds = energy.shape[1], duration[0]
    parts, eastward, northward, step, most_sheared = work[0], work[1], work[2], work[3], work[4]
    for p in range(LANES):
        most_sheared[p] = ZERO
    for d in range(directions):
        east, north = heading[0, d], heading[1, d]
        for p in range(LANES):
            rate = quadratic(flow[TURN, p], flow[TURN + 1, p], flow[TURN + 2, p], east, north)
            sheared[d, p], most_sheared[p] = rate, at_least(most_sheared[p], abs(rate))
    for f in range(energy.shape[0]):
        for p in range(0, LANES, WIDTH):
            put(parts, (p,), sum_of_rows(energy, f, p))
        for p in range(LANES):
            fastest = np.sqrt(rates[0, f, p] ** 2 + rates[1, f, p] ** 2) + most_sheared[p]
            parts[p] = (
                np.ceil(fastest * seconds / SPECTRAL_COURANT) if parts[p] > EMPTY_BAND else ZERO
            )
        done = ZERO
        while True:
            moving = False
            for p in range(LANES):
                step[p] = seconds / at_least(parts[p], ONE) if done < parts[p] else ZERO
                eastward[p], northward[p] = step[p] * rates[0, f, p], step[p] * rates[1, f, p]
                moving |= done < parts[p]
            if not moving:
                break
            done += ONE
            for p in range(0, LANES, WIDTH):
                x, y, seconds_now = get(work, (1, p)), get(work, (2, p)), get(work, (3, p))
                if not any_nonzero(seconds_now):
                    continue
                e0, e1 = get(energy, (f, directions - 2, p)), get(energy, (f, directions - 1, p))
                e2, e3 = first, second = get(energy, (f, 0, p)), get(energy, (f, 1, p))
                entering = e0  # any vector: the first turn only finds the flux into bin 0
                for face in range(directions + 1):  # between e1, which is bin face − 1, and e2
                    d = face if face < directions else 0
                    courant = heading[0, d] * x + heading[1, d] * y
                    courant += seconds_now * get(sheared, (d, p))
                    leaving = face_flux(e0, e1, e2, e3, courant, magnitude(courant))
                    if face:
                        put(energy, (f, face - 1, p), positive(e1 + (entering - leaving)))
                    entering, e0, e1, e2 = leaving, e1, e2, e3
                    if face + 2 < directions:
                        e3 = get(energy, (f, face + 2, p))
                    else:
                        e3 = first if face + 2 == directions else second
