"""Change of frequency by currents and tides, for the explicit solver."""

from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Call
from wavecast.compiled.simd import WIDTH, get, magnitude, put
from wavecast.compiled.vectormath import ONE, ZERO, at_least, exp, f32
from wavecast.domain.block import LANES, Gathered
from wavecast.domain.water import Water
from wavecast.solvers.kinematics import (
    BREAKING_WHEN_BLOCKED,
    DEEPENING,
    STRAIN,
    U,
    V,
    headings,
    quadratic,
    shift_rate,
)
from wavecast.solvers.quickest import SPECTRAL_COURANT, face_flux


def shifting(water: Water, flow: Array, seconds: Array, energy: Gathered) -> list[Call]:
    """The calls that shift a block's spectra for seconds[0]. `flow` is the block's own."""
    spectrum = water.spectrum
    k, cg = (Gathered(table, energy.lanes) for table in (water.medium.k, water.medium.cg))
    scratch = (*zeros(3, spectrum.frequencies + 4, LANES), zeros(3, LANES))
    tables = flow, headings(spectrum), single(spectrum.sigma), k.values, cg.values
    return [k.load, cg.load, partial(_shift, *tables, seconds, *scratch, energy.values)]


@kernel
def _shift(
    flow: Array,
    heading: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    duration: Array,
    n: Array,
    padded: Array,
    flux: Array,
    work: Array,
    energy: Array,
) -> None:
    """To third order. What leaves the first or last bin is lost, and nothing comes in."""
    frequencies, seconds = energy.shape[0], duration[0]
    strain, parts, step = work[0], work[1], work[2]
    for f in range(frequencies + 1):  # at the face between bins f − 1 and f
        low, high = np.uint64(max(f - 1, 0)), np.uint64(min(f, frequencies - 1))
        for p in range(LANES):
            below, above = (
                cg[low, p] * k[low, p] / sigma[low],
                cg[high, p] * k[high, p] / sigma[high],
            )
            n[f, p] = f32(0.5) * (below + above)
    for d in range(energy.shape[1]):
        east, north = heading[0, d], heading[1, d]
        for p in range(LANES):
            strain[p] = quadratic(
                flow[STRAIN, p], flow[STRAIN + 1, p], flow[STRAIN + 2, p], east, north
            )
            fastest = abs(strain[p]) + f32(0.5) * abs(flow[DEEPENING, p])
            parts[p] = np.ceil(fastest * seconds / SPECTRAL_COURANT)
        done = ZERO
        while True:
            moving = False
            for p in range(LANES):
                step[p] = seconds / at_least(parts[p], ONE) if done < parts[p] else ZERO
                moving |= done < parts[p]
            if not moving:
                break
            done += ONE
            for f in range(frequencies):
                for p in range(LANES):
                    padded[f + 2, p] = energy[f, d, p]
            for f in range(frequencies + 1):
                for p in range(0, LANES, WIDTH):
                    rate = shift_rate(get(n, (f, p)), get(strain, (p,)), get(flow, (DEEPENING, p)))
                    courant = get(step, (p,)) * rate
                    e0, e1 = get(padded, (f, p)), get(padded, (f + 1, p))
                    e2, e3 = get(padded, (f + 2, p)), get(padded, (f + 3, p))
                    put(flux, (f, p), face_flux(e0, e1, e2, e3, courant, magnitude(courant)))
            for f in range(frequencies):
                for p in range(LANES):
                    headway = cg[f, p] + east * flow[U, p] + north * flow[V, p]
                    shortening = at_least(shift_rate(n[f, p], strain[p], flow[DEEPENING, p]), ZERO)
                    loss = BREAKING_WHEN_BLOCKED * shortening if headway < ZERO else ZERO
                    moved = at_least(energy[f, d, p] + flux[f, p] - flux[f + 1, p], ZERO)
                    energy[f, d, p] = moved * exp(-step[p] * loss)
