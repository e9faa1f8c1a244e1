"""Four-wave interactions by the discrete interaction approximation.

Each bin is the centre of two mirror-image quadruplets. It counts twice in each, and trades energy
with a partner at (1 + λ) f and one at (1 − λ) f, which fall between bins. First each quadruplet's
transfer is found, and then each bin gathers its shares of those. Both interpolate in frequency and
then in direction, carrying one direction's result on to the next.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.simd import WIDTH, add_to, any_nonzero, get, if_above, put
from wavecast.compiled.vectormath import ONE, ZERO, at_least, exp, f32
from wavecast.domain.block import EMPTY_BAND, LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import SpectralGrid
from wavecast.physics.block import Block
from wavecast.physics.mean_wavenumber import power_mean_k
from wavecast.physics.scheme import Scheme, Term

_TWO = f32(2.0)


class Dia(Scheme):
    """Hasselmann et al. (1985), scaled in shallow water by R = 1 + (c1/x) (1 − c2 x) e^(−c3 x),
    with x = max(kh_factor k̄ h, kh_min).
    """

    name = "dia"

    C: float = Field(2.78e7, ge=0, description="Strength")
    lambda_: float = Field(
        0.25, alias="lambda", gt=0, le=0.5, description="Relative frequency offset of the partners"
    )
    c1: float = Field(5.5, description="Shallow-water factor")
    c2: float = Field(0.833, description="Shallow-water factor")
    c3: float = Field(1.25, ge=0, description="Shallow-water factor")
    kh_factor: float = Field(0.75, gt=0, description="Peak wavenumber over the mean")
    kh_min: float = Field(0.5, gt=0, description="Lowest relative depth in the factor")
    k_power: float | None = Field(
        None, ge=0.1, le=1, description="Take k̄ as ⟨k^power⟩^(1/power), in place of ⟨k^−½⟩⁻²"
    )

    def attach(self, block: Block) -> Term:
        spectrum = block.spectrum
        turns, blends = _direction_stencil(self.lambda_, spectrum)
        stencil = _frequency_stencil(self, spectrum, block.tail_power, 1 - blends)
        shallow = single([self.c1, self.c2, self.c3, self.kh_factor, self.kh_min])
        factor, centres = zeros(LANES), len(stencil.rows)
        transfers = zeros(centres + 1, spectrum.directions * 2 * WIDTH)  # the last row stays 0
        flat = (
            array.reshape(spectrum.frequencies, -1)
            for array in (block.energy, block.source, block.derivative)
        )
        mean_k, averaging = (
            power_mean_k(block, self.k_power) if self.k_power else (block.mean_k, [])
        )
        return [
            *averaging,
            partial(_shallow_factor, mean_k, block.depth, shallow, factor),
            partial(
                _interact,
                *stencil, turns * LANES, turns * 2 * WIDTH, single(blends / (1 - blends)),
                block.density, factor, np.full(centres + 1, centres, np.uint64), transfers, *flat,
            ),
        ]  # fmt: skip


class _FrequencyStencil(NamedTuple):
    """For each centre, five bins: itself, two round the upper partner, two round the lower."""

    rows: Array  # their numbers, held within the grid
    reads: Array  # their weights, with the coupling: 0 below the grid, and a tail above it
    strength: Array  # C f¹¹ / g⁴
    senders: Array  # for each bin, the centre that has it in each of the five roles, or none
    shares: Array  # the five weights for writing


def _frequency_stencil(
    dia: Dia, spectrum: SpectralGrid, tail_power: float, nearer: Array
) -> _FrequencyStencil:
    """The weights include `nearer`, that of the nearer direction round each partner."""
    ratio, last = spectrum.ratio, spectrum.frequencies - 1
    offsets, shares, couplings = [0], [1.0], [1.0]
    for partner, weight in zip((1 + dia.lambda_, 1 - dia.lambda_), nearer, strict=True):
        below = math.floor(math.log(partner) / math.log(ratio))
        share = (partner / ratio**below - 1) / (ratio - 1)
        offsets += [below, below + 1]
        shares += [weight * (1 - share), weight * share]
        couplings += [partner**-4] * 2
    # Centres in the tail count as long as their lower partner is on the grid.
    centres = np.arange(spectrum.frequencies - min(offsets))
    bins, senders = centres[:, None] + offsets, centres[: last + 1, None] - offsets
    tail = ratio ** (-tail_power * np.maximum(bins - last, 0))
    return _FrequencyStencil(
        np.clip(bins, 0, last).astype(np.uint64),
        single((bins >= 0) * tail * shares * couplings),
        single(dia.C / GRAVITY**4 * (spectrum.lowest * ratio**centres) ** 11),
        np.where(senders < 0, len(centres), senders).astype(np.uint64),
        single(shares),
    )


def _direction_stencil(offset: float, spectrum: SpectralGrid) -> tuple[Array, Array]:
    """Each partner lies between two directions. This gives the later one as bins[dir, 4], for the
    upper right, upper left, lower right and lower left; and the weight of the one farther from the
    centre, for the upper and the lower.
    """
    k = np.array([1 + offset, 1 - offset]) ** 2  # over the centre's, in deep water
    cosine = (4 + k**2 - k[::-1] ** 2) / (4 * k)  # the two partners sum to twice the centre
    fraction, whole = np.modf(np.arccos(np.clip(cosine, -1, 1)) / spectrum.direction_step)
    up, down = whole
    bins = np.arange(spectrum.directions)[:, None] + [up + 1, -up, -down, down + 1]
    return (bins % spectrum.directions).astype(np.uint64), fraction.clip(0, 1 - 1e-6)


@kernel
def _shallow_factor(mean_k: Array, depth: Array, constants: Array, factor: Array) -> None:
    c1, c2, c3, scale, lowest = constants[0], constants[1], constants[2], constants[3], constants[4]
    for p in range(LANES):
        x = at_least(scale * mean_k[p] * depth[p], lowest)
        factor[p] = ONE + c1 / x * (ONE - c2 * x) * exp(-c3 * x)


@inline
def _mixed(array: Array, rows: Any, weights: Any, at: int) -> Any:
    """Between two frequencies."""
    return weights[0] * get(array, (rows[0], at)) + weights[1] * get(array, (rows[1], at))


@kernel
def _interact(
    rows: Array,
    reads: Array,
    strength: Array,
    senders: Array,
    shares: Array,
    read_at: Array,
    sent_at: Array,
    farther: Array,
    density: Array,
    factor: Array,
    kept_in: Array,
    transfers: Array,
    energy: Array,
    source: Array,
    derivative: Array,
) -> None:
    """One vector of points at a time. A centre that is empty in all of them is passed over."""
    for first in range(0, LANES, WIDTH):
        p = np.uint64(first)
        for centre in range(len(rows)):
            full = get(density, (rows[centre, 0], p))
            weight = if_above(full, EMPTY_BAND, strength[centre] * get(factor, (p,)), ZERO)
            kept_in[centre] = len(rows)
            if any_nonzero(weight):
                kept_in[centre] = centre
                _transfer(
                    centre, p, rows, reads, read_at, farther, weight, energy, transfers, derivative
                )
        for f in range(len(senders)):
            _gather(f, p, senders, kept_in, shares, sent_at, farther, transfers, source)


@inline
def _transfer(
    centre: int,
    p: Any,
    rows: Array,
    reads: Array,
    at: Array,
    farther: Array,
    weight: Any,
    energy: Array,
    transfers: Array,
    derivative: Array,
) -> None:
    """In the right-hand quadruplet the upper partner lies clockwise and the lower anticlockwise."""
    f, scale, up, down = rows[centre, 0], reads[centre, 0], farther[0], farther[1]
    upper, by_upper = (rows[centre, 1], rows[centre, 2]), (reads[centre, 1], reads[centre, 2])
    lower, by_lower = (rows[centre, 3], rows[centre, 4]), (reads[centre, 3], reads[centre, 4])
    a0 = _mixed(energy, upper, by_upper, at[-1, 0] + p)
    b0 = _mixed(energy, upper, by_upper, at[-1, 1] + p)
    c0 = _mixed(energy, lower, by_lower, at[-1, 2] + p)
    d0 = _mixed(energy, lower, by_lower, at[-1, 3] + p)
    for d in range(len(at)):
        a1 = _mixed(energy, upper, by_upper, at[d, 0] + p)
        b1 = _mixed(energy, upper, by_upper, at[d, 1] + p)
        c1 = _mixed(energy, lower, by_lower, at[d, 2] + p)
        d1 = _mixed(energy, lower, by_lower, at[d, 3] + p)
        up_right, up_left = a0 + up * a1, b1 + up * b0
        down_right, down_left = c1 + down * c0, d0 + down * d1
        a0, b0, c0, d0 = a1, b1, c1, d1
        own = np.uint64(d * LANES) + p
        e = scale * get(energy, (f, own))
        pair_right, pair_left = e * (up_right + down_right), e * (up_left + down_left)
        right = pair_right - _TWO * up_right * down_right
        left = pair_left - _TWO * up_left * down_left
        put(transfers, (centre, 2 * WIDTH * d), weight * e * right)
        put(transfers, (centre, 2 * WIDTH * d + WIDTH), weight * e * left)
        if centre < len(derivative):
            slope = (right + left) + (pair_right + pair_left)
            add_to(derivative, (f, own), -_TWO * weight * slope)


@inline
def _gather(
    f: int,
    p: Any,
    senders: Array,
    kept_in: Array,
    shares: Array,
    at: Array,
    farther: Array,
    transfers: Array,
    source: Array,
) -> None:
    """What is sent clockwise comes from anticlockwise, so the two hands trade offsets here."""
    own, up, down, left = kept_in[senders[f, 0]], farther[0], farther[1], np.uint64(WIDTH)
    upper, by_upper = (kept_in[senders[f, 1]], kept_in[senders[f, 2]]), (shares[1], shares[2])
    lower, by_lower = (kept_in[senders[f, 3]], kept_in[senders[f, 4]]), (shares[3], shares[4])
    if min(own, min(upper), min(lower)) == len(transfers) - 1:
        return
    a0 = _mixed(transfers, upper, by_upper, at[-1, 0] + left)
    b0 = _mixed(transfers, upper, by_upper, at[-1, 1])
    c0 = _mixed(transfers, lower, by_lower, at[-1, 2] + left)
    d0 = _mixed(transfers, lower, by_lower, at[-1, 3])
    for d in range(len(at)):
        a1 = _mixed(transfers, upper, by_upper, at[d, 0] + left)
        b1 = _mixed(transfers, upper, by_upper, at[d, 1])
        c1 = _mixed(transfers, lower, by_lower, at[d, 2] + left)
        d1 = _mixed(transfers, lower, by_lower, at[d, 3])
        gain = ((a0 + b1) + up * (a1 + b0)) + ((c1 + d0) + down * (c0 + d1))
        a0, b0, c0, d0 = a1, b1, c1, d1
        loss = get(transfers, (own, 2 * WIDTH * d)) + get(transfers, (own, 2 * WIDTH * d + WIDTH))
        add_to(source, (f, np.uint64(d * LANES) + p), gain - _TWO * loss)
