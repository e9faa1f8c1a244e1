"""Four-wave interactions by the discrete interaction approximation.

Each bin is the centre of two mirror-image quadruplets. It counts twice in each, and trades energy
with a partner at (1 + λ) f and one at (1 − λ) f, which fall between bins. The bilinear
interpolation to a partner, and the spreading of its gain, are done first in frequency and then in
direction.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.simd import WIDTH, add_to, get, put
from wavecast.compiled.vectormath import ONE, ZERO, at_least, exp, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import SpectralGrid
from wavecast.physics.block import Block
from wavecast.physics.mean_wavenumber import power_mean_k
from wavecast.physics.scheme import Scheme, Term

_UPPER, _LOWER, _RIGHT, _LEFT = range(4)  # rows of scratch: the partners, and the two transfers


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
        rows, reads, writes, strength = _frequency_stencil(self, spectrum, block.tail_power)
        shifts, blends = _direction_stencil(self.lambda_, spectrum)
        couplings = single([1 + self.lambda_, 1 - self.lambda_, 1 - self.lambda_**2]) ** -4
        shallow = single([self.c1, self.c2, self.c3, self.kh_factor, self.kh_min])
        factor = zeros(LANES)
        work = zeros(4, spectrum.directions + 2 * (int(shifts.max()) + 1), LANES)
        mean_k, averaging = (
            power_mean_k(block, self.k_power) if self.k_power else (block.mean_k, [])
        )
        return [
            *averaging,
            partial(_shallow_factor, mean_k, block.depth, shallow, factor),
            partial(
                _transfer,
                block.energy, factor, rows, reads, writes, strength, shifts, blends, couplings,
                work, block.source, block.derivative,
            ),
        ]  # fmt: skip


class _FrequencyStencil(NamedTuple):
    """For each centre, five bins: itself, two round the upper partner, two round the lower."""

    rows: Array  # their numbers, held within the grid
    reads: Array  # weights for reading: 0 below the grid, falling as the tail above it
    writes: Array  # weights for writing: 0 outside the grid
    strength: Array  # C f¹¹ / g⁴


def _frequency_stencil(dia: Dia, spectrum: SpectralGrid, tail_power: float) -> _FrequencyStencil:
    ratio, last = spectrum.ratio, spectrum.frequencies - 1
    offsets, weights = [0], [1.0]
    for partner in (1 + dia.lambda_, 1 - dia.lambda_):
        below = math.floor(math.log(partner) / math.log(ratio))
        share = (partner / ratio**below - 1) / (ratio - 1)
        offsets += [below, below + 1]
        weights += [1 - share, share]
    # Centres in the tail count as long as their lower partner is on the grid.
    centres = np.arange(spectrum.frequencies - min(offsets))
    bins = centres[:, None] + offsets
    tail = ratio ** (-tail_power * np.maximum(bins - last, 0))
    return _FrequencyStencil(
        np.clip(bins, 0, last).astype(np.uint64),
        single((bins >= 0) * tail * weights),
        single((bins >= 0) * (bins <= last) * np.array(weights)),
        single(dia.C / GRAVITY**4 * (spectrum.lowest * ratio**centres) ** 11),
    )


def _direction_stencil(offset: float, spectrum: SpectralGrid) -> tuple[Array, Array]:
    """Whole bins and the remaining fraction, from a centre to its upper and its lower partner."""
    k = np.array([1 + offset, 1 - offset]) ** 2  # over the centre's, in deep water
    cosine = (4 + k**2 - k[::-1] ** 2) / (4 * k)  # the two partners sum to twice the centre
    fraction, whole = np.modf(np.arccos(np.clip(cosine, -1, 1)) / spectrum.direction_step)
    return whole.astype(np.int64), single(fraction)


@kernel
def _shallow_factor(mean_k: Array, depth: Array, constants: Array, factor: Array) -> None:
    c1, c2, c3, scale, lowest = constants[0], constants[1], constants[2], constants[3], constants[4]
    for p in range(LANES):
        x = at_least(scale * mean_k[p] * depth[p], lowest)
        factor[p] = ONE + c1 / x * (ONE - c2 * x) * exp(-c3 * x)


@inline
def _wrap(work: Array, row: int, margin: int, directions: int) -> None:
    """Fill the margins of a row with the directions that lie round the circle."""
    for d in range(margin):
        for p in range(0, LANES, WIDTH):
            put(work, (row, d, p), get(work, (row, directions + d, p)))
            put(work, (row, margin + directions + d, p), get(work, (row, margin + d, p)))


@inline
def _turned(work: Array, row: int, near: int, far: int, blend: float, p: int) -> Any:
    """A row's value between two directions."""
    return (ONE - blend) * get(work, (row, near, p)) + blend * get(work, (row, far, p))


@kernel
def _transfer(
    energy: Array,
    factor: Array,
    rows: Array,
    reads: Array,
    writes: Array,
    strength: Array,
    shifts: Array,
    blends: Array,
    couplings: Array,
    work: Array,
    source: Array,
    derivative: Array,
) -> None:
    directions = energy.shape[1]
    margin = (work.shape[1] - directions) // 2
    c_upper, c_lower, c_both = couplings[0], couplings[1], f32(2.0) * couplings[2]
    up, down, up_blend, down_blend = shifts[0], shifts[1], blends[0], blends[1]
    for centre in range(rows.shape[0]):
        f, f1, f2, f3, f4 = (
            rows[centre, 0],
            rows[centre, 1],
            rows[centre, 2],
            rows[centre, 3],
            rows[centre, 4],
        )
        r, r1, r2, r3, r4 = (
            reads[centre, 0],
            reads[centre, 1],
            reads[centre, 2],
            reads[centre, 3],
            reads[centre, 4],
        )
        w1, w2, w3, w4 = writes[centre, 1], writes[centre, 2], writes[centre, 3], writes[centre, 4]
        loss = f32(-2.0) * writes[centre, 0]
        level = strength[centre]
        for d in range(directions):
            for p in range(0, LANES, WIDTH):
                upper = r1 * get(energy, (f1, d, p)) + r2 * get(energy, (f2, d, p))
                lower = r3 * get(energy, (f3, d, p)) + r4 * get(energy, (f4, d, p))
                put(work, (_UPPER, margin + d, p), upper)
                put(work, (_LOWER, margin + d, p), lower)
        _wrap(work, _UPPER, margin, directions)
        _wrap(work, _LOWER, margin, directions)

        # In the right-hand quadruplet the upper partner lies clockwise and the lower one
        # anticlockwise; the left-hand one is its mirror image.
        for d in range(directions):
            for p in range(0, LANES, WIDTH):
                weight = level * get(factor, (p,))
                e, i = r * get(energy, (f, d, p)), margin + d
                up_r = _turned(work, _UPPER, i + up, i + up + 1, up_blend, p)
                up_l = _turned(work, _UPPER, i - up, i - up - 1, up_blend, p)
                down_r = _turned(work, _LOWER, i - down, i - down - 1, down_blend, p)
                down_l = _turned(work, _LOWER, i + down, i + down + 1, down_blend, p)
                pair_r = e * (c_upper * up_r + c_lower * down_r)
                pair_l = e * (c_upper * up_l + c_lower * down_l)
                slope_r = weight * (pair_r - c_both * up_r * down_r)
                slope_l = weight * (pair_l - c_both * up_l * down_l)
                put(work, (_RIGHT, i, p), slope_r * e)
                put(work, (_LEFT, i, p), slope_l * e)
                if loss != ZERO:
                    slopes = slope_r + slope_l
                    add_to(source, (f, d, p), loss * e * slopes)
                    add_to(derivative, (f, d, p), loss * (slopes + weight * (pair_r + pair_l)))
        _wrap(work, _RIGHT, margin, directions)
        _wrap(work, _LEFT, margin, directions)

        for d in range(directions):
            for p in range(0, LANES, WIDTH):
                i = margin + d
                if w1 + w2 > ZERO:
                    gain = _turned(work, _RIGHT, i - up, i - up - 1, up_blend, p)
                    gain += _turned(work, _LEFT, i + up, i + up + 1, up_blend, p)
                    add_to(source, (f1, d, p), w1 * gain)
                    add_to(source, (f2, d, p), w2 * gain)
                gain = _turned(work, _RIGHT, i + down, i + down + 1, down_blend, p)
                gain += _turned(work, _LEFT, i - down, i - down - 1, down_blend, p)
                add_to(source, (f3, d, p), w3 * gain)
                add_to(source, (f4, d, p), w4 * gain)
