"""The whitecapping of Ardhuin et al. (2010): by saturation, and by longer breakers.

The second part couples every bin to all the longer waves, through the speed at which their crests
pass each other. That speed is a smooth function of the angle between the two, so three harmonics
of it do the work of a sum over all pairs of directions.
"""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import (
    ONE,
    ZERO,
    at_least,
    f32,
)
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.domain.spectrum import SpectralGrid
from wavecast.physics.block import Block
from wavecast.physics.lane_sums import weighted_sum
from wavecast.physics.scheme import Scheme, Term

_HARMONICS = 3
_MODES = 2 * _HARMONICS + 1
_CRESTS = 28.16 / (2 * math.pi**2)  # k Λ / (√B − √B_r)², after Banner et al. (2000)


class St4Whitecapping(Scheme):
    """Ardhuin et al. (2010): S = −(C_ds σ (δ_d (B/B_r − 1)² + (1 − δ_d) (B′/B_r − 1)²) + C_cu R) E,
    where each bracket counts only if positive. B′ is the saturation k³ c_g E(σ, θ′) summed with
    the weight cos^s_B (θ − θ′) within Δθ of a direction, and B is its largest value. R is the rate
    at which breaking crests with frequencies below r_cu f pass over the waves.
    """

    name = "st4"

    C_ds: float = Field(2.2e-5, ge=0, description="Strength")
    B_r: float = Field(9e-4, gt=0, description="Saturation at which waves begin to break")
    delta_d: float = Field(0.3, ge=0, le=1, description="Share that is the same in all directions")
    delta_theta: float = Field(80.0, gt=0, le=90, description="Δθ [degree]")
    s_B: float = Field(2.0, ge=0, description="Power of the cosine in B′")
    C_cu: float = Field(0.40344, ge=0, description="Strength of cumulative breaking")
    r_cu: float = Field(
        0.62,
        gt=0,
        le=0.7,
        description="Frequency of the shortest breakers that wipe out a wave, over its own. "
        "The default is what WAVEWATCH III makes of its SDSBRF1 = 0.5",
    )

    def attach(self, block: Block) -> Term:
        b, spectrum = block, block.spectrum
        frequencies, directions = spectrum.shape
        step = spectrum.direction_step
        reach = min(int(math.radians(self.delta_theta) / step + 0.5), directions // 2 - 1)
        cosines = np.maximum(np.cos(step * np.arange(-reach, reach + 1)), 0)
        window = single([cosines**self.s_B * step / (2 * math.pi * self.B_r)])
        gap = max(1, round(-math.log(self.r_cu) / math.log(spectrum.ratio)))
        angles = np.outer(np.arange(1, _HARMONICS + 1), step * np.arange(directions))
        modes = single([np.ones(directions), *np.cos(angles), *np.sin(angles)])
        passing = self.C_cu * _CRESTS * self.B_r * _passing_speeds(spectrum, gap)
        return [partial(
            _whitecapping,
            b.energy, b.density, b.sigma, b.k, b.cg, f32(self.C_ds * self.delta_d),
            f32(self.C_ds * (1 - self.delta_d)), f32(1 / (2 * math.pi * self.B_r)), window, gap,
            modes, single(modes.T), single(passing), zeros(2, LANES),
            zeros(directions + 2 * reach, LANES), *zeros(2, directions, LANES),
            zeros(_MODES * frequencies, LANES), zeros(_MODES, LANES),
            b.damping, b.stiffness, b.source, b.derivative,
        )]  # fmt: skip


def _passing_speeds(spectrum: SpectralGrid, gap: int) -> Array:
    """Harmonics of |c − c′| dk′ dθ′ in deep water, as [mode and frequency, breaker's frequency]."""
    speed, ratio = GRAVITY / spectrum.sigma, spectrum.ratio
    turn = np.exp(2j * math.pi * np.arange(64) / 64)
    passing = abs(speed[:, None, None] - speed[:, None] * turn)
    harmonics = np.fft.rfft(passing).real[..., : _HARMONICS + 1] / len(turn)
    harmonics = np.concatenate([harmonics[..., :1], *[2 * harmonics[..., 1:]] * 2], axis=-1)
    area = spectrum.sigma * (ratio - 1 / ratio) / speed * spectrum.direction_step
    return np.tril(np.moveaxis(harmonics, -1, 0) * area, -gap).reshape(-1, len(speed))


@kernel
def _whitecapping(
    energy: Array,
    density: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    isotropic: float,
    directional: float,
    per_threshold: float,
    window: Array,
    gap: int,
    analysis: Array,
    synthesis: Array,
    passing: Array,
    work: Array,
    ring: Array,
    saturation: Array,
    swept: Array,
    crests: Array,
    sweeping: Array,
    damping: Array,
    stiffness: Array,
    source: Array,
    derivative: Array,
) -> None:
    """`saturation` is B′/B_r at one frequency, and `crests` holds the harmonics of the breaking
    crests at all. Where no point of the block breaks, the work that is skipped would add zeros.
    """
    frequencies, directions = energy.shape[0], energy.shape[1]
    width, scale, highest = window.shape[1], work[0], work[1]
    longest = frequencies  # the first frequency that breaks
    for f in range(frequencies):
        breaking = False
        for p in range(LANES):
            scale[p], highest[p] = k[f, p] ** 3 * cg[f, p], ONE
            breaking |= per_threshold * scale[p] * density[f, p] > f32(0.99)
        if not breaking and f < longest + gap:
            for mode in range(_MODES):
                for p in range(LANES):
                    crests[mode * frequencies + f, p] = ZERO
            continue
        longest = min(longest, f)

        for row in range(ring.shape[0]):
            wrapped = np.uint64((row + directions - width // 2) % directions)
            for p in range(LANES):
                ring[row, p] = scale[p] * energy[f, wrapped, p]
        for d in range(directions):
            weighted_sum(window, 0, ring, d, width, saturation, d)
        for d in range(directions):
            for p in range(LANES):
                saturation[d, p] = at_least(saturation[d, p], ONE)
                highest[p] = at_least(saturation[d, p], highest[p])
        level = isotropic * sigma[f]
        for p in range(LANES):
            damping[f, p] += level * (highest[p] - ONE) ** 2
            stiffness[f, p] += f32(2.0) * level * highest[p] * (highest[p] - ONE)

        if f + gap < frequencies:
            for d in range(directions):
                for p in range(LANES):
                    ring[d, p] = (np.sqrt(saturation[d, p]) - ONE) ** 2
            for mode in range(_MODES):
                weighted_sum(analysis, mode, ring, 0, directions, crests, mode * frequencies + f)
        for mode in range(_MODES):
            first = mode * frequencies
            weighted_sum(passing, first + f, crests, first, max(f + 1 - gap, 0), sweeping, mode)
        for d in range(directions):
            weighted_sum(synthesis, d, sweeping, 0, _MODES, swept, d)

        level = directional * sigma[f]
        for d in range(directions):
            for p in range(LANES):
                excess = saturation[d, p] - ONE
                rate = level * excess * excess + swept[d, p]
                source[f, d, p] -= rate * energy[f, d, p]
                derivative[f, d, p] -= rate + f32(2.0) * level * excess * saturation[d, p]
