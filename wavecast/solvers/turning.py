"""Change of direction, for the explicit solver."""

from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.vectormath import ONE, ZERO, at_least
from wavecast.domain.block import LANES, Gathered
from wavecast.domain.spectrum import SpectralGrid
from wavecast.solvers.kinematics import TURN, headings, quadratic
from wavecast.solvers.quickest import SPECTRAL_COURANT, face_value


def turning(
    rates: Array, flow: Array, spectrum: SpectralGrid, seconds: Array, energy: Gathered
) -> list[Call]:
    """The calls that turn a block for seconds[0], to third order. `flow` is the block's own."""
    own = Gathered(rates, energy.lanes)
    heading = headings(spectrum)[2:].copy()
    scratch = (*zeros(3, spectrum.directions + 3, LANES), zeros(5, LANES))
    return [own.load, partial(_turn, own.values, flow, heading, seconds, *scratch, energy.values)]


@kernel
def _turn(
    rates: Array,
    flow: Array,
    heading: Array,
    duration: Array,
    padded: Array,
    flux: Array,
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
        for p in range(LANES):
            fastest = np.sqrt(rates[0, f, p] ** 2 + rates[1, f, p] ** 2) + most_sheared[p]
            parts[p] = np.ceil(fastest * seconds / SPECTRAL_COURANT)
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
            for row in range(directions + 3):
                wrapped = np.uint64(row - 2 + directions * ((row < 2) - (row > directions + 1)))
                for p in range(LANES):
                    padded[row, p] = energy[f, wrapped, p]
            for d in range(directions):  # the face between bins d − 1 and d
                east, north = heading[0, d], heading[1, d]
                for p in range(LANES):
                    courant = east * eastward[p] + north * northward[p] + step[p] * sheared[d, p]
                    e0, e1 = padded[d, p], padded[d + 1, p]
                    e2, e3 = padded[d + 2, p], padded[d + 3, p]
                    flux[d, p] = courant * face_value(e0, e1, e2, e3, courant > ZERO, abs(courant))
            for d in range(directions):
                following = np.uint64(d + 1 if d + 1 < directions else 0)
                for p in range(LANES):
                    gain = flux[d, p] - flux[following, p]
                    energy[f, d, p] = at_least(energy[f, d, p] + gain, ZERO)
