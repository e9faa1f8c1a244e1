"""Four-wave interactions by the discrete interaction approximation.

Each bin is the centre of two mirror-image quadruplets. It counts twice in each, and trades energy
with a partner at (1 + λ) f and one at (1 − λ) f, which fall between bins. The bilinear
interpolation to a partner, and the spreading of its gain, are done first in frequency and then in
direction. With direction and point flattened into one axis, a turn in direction is a fixed
offset, and every loop is long and contiguous.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import ONE, at_least, exp, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import SpectralGrid
from wavecast.physics.block import Block
from wavecast.physics.mean_wavenumber import power_mean_k
from wavecast.physics.scheme import Scheme, Term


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
        margin = (int(shifts.max()) + 1) * LANES
        couplings = single([1 + self.lambda_, 1 - self.lambda_, 1 - self.lambda_**2]) ** -4
        shallow = single([self.c1, self.c2, self.c3, self.kh_factor, self.kh_min])
        factor = zeros(spectrum.directions, LANES)
        energy, source, derivative = (
            array.reshape(spectrum.frequencies, -1)
            for array in (block.energy, block.source, block.derivative)
        )
        work = zeros(5, factor.size + 2 * margin)
        arguments = (energy, factor.ravel(), rows, reads, writes, strength, shifts * LANES, blends)
        mean_k, averaging = (
            power_mean_k(block, self.k_power) if self.k_power else (block.mean_k, [])
        )
        return [
            *averaging,
            partial(_shallow_factor, mean_k, block.depth, shallow, factor),
            partial(_transfer, *arguments, couplings, work, source, derivative),
        ]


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
        factor[0, p] = ONE + c1 / x * (ONE - c2 * x) * exp(-c3 * x)
    for d in range(1, factor.shape[0]):
        for p in range(LANES):
            factor[d, p] = factor[0, p]


@inline
def _wrap(row: Array, margin: int, size: int) -> None:
    """Fill the margins of a row with the directions that lie round the circle."""
    for i in range(np.uint64(margin)):
        row[i] = row[np.uint64(size) + i]
    for i in range(np.uint64(margin)):
        row[np.uint64(margin + size) + i] = row[np.uint64(margin) + i]


@inline
def _turned(row: Array, i: int, near: int, far: int, blend: float) -> float:
    """A row's value between two fixed offsets from i."""
    return (ONE - blend) * row[np.uint64(near) + i] + blend * row[np.uint64(far) + i]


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
    size = energy.shape[1]
    count = np.uint64(size)
    margin = (work.shape[1] - size) // 2
    middle = np.uint64(margin)
    upper, lower, right, left, gain = work[0], work[1], work[2], work[3], work[4]
    c_upper, c_lower, c_both = couplings[0], couplings[1], f32(2.0) * couplings[2]
    up, down, up_blend, down_blend = shifts[0], shifts[1], blends[0], blends[1]
    for centre in range(rows.shape[0]):
        for side in range(2):
            first, second = rows[centre, 1 + 2 * side], rows[centre, 2 + 2 * side]
            a, b = reads[centre, 1 + 2 * side], reads[centre, 2 + 2 * side]
            for i in range(count):
                work[side, middle + i] = a * energy[first, i] + b * energy[second, i]
        _wrap(upper, margin, size)
        _wrap(lower, margin, size)

        # In the right-hand quadruplet the upper partner lies clockwise and the lower one
        # anticlockwise; the left-hand one is its mirror image.
        f, scale, inside, level = (
            rows[centre, 0],
            reads[centre, 0],
            writes[centre, 0],
            strength[centre],
        )
        for i in range(count):
            e = scale * energy[f, i]
            weight = level * factor[i]
            up_r = _turned(upper, i, margin + up, margin + up + LANES, up_blend)
            up_l = _turned(upper, i, margin - up, margin - up - LANES, up_blend)
            down_r = _turned(lower, i, margin - down, margin - down - LANES, down_blend)
            down_l = _turned(lower, i, margin + down, margin + down + LANES, down_blend)
            pair_r = e * (c_upper * up_r + c_lower * down_r)
            pair_l = e * (c_upper * up_l + c_lower * down_l)
            slope_r = weight * (pair_r - c_both * up_r * down_r)
            slope_l = weight * (pair_l - c_both * up_l * down_l)
            right[middle + i] = slope_r * e
            left[middle + i] = slope_l * e
            gain[i] = slope_r + slope_l + weight * (pair_r + pair_l)
        loss = f32(-2.0) * inside
        for i in range(count):
            source[f, i] += loss * (right[middle + i] + left[middle + i])
            derivative[f, i] += loss * gain[i]
        _wrap(right, margin, size)
        _wrap(left, margin, size)

        for side in range(2):
            near, far = (-up, -up - LANES) if side == 0 else (down, down + LANES)
            blend = blends[side]
            for i in range(count):
                from_right = _turned(right, i, margin + near, margin + far, blend)
                gain[i] = from_right + _turned(left, i, margin - near, margin - far, blend)
            for column in range(1 + 2 * side, 3 + 2 * side):
                target, share = rows[centre, column], writes[centre, column]
                for i in range(count):
                    source[target, i] += share * gain[i]
