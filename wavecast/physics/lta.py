"""Three-wave interactions in shallow water, by the lumped triad approximation."""

import math
from functools import partial

import numpy as np
from pydantic import Field

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, f32, smooth_step
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class Lta(Scheme):
    """Eldeberky (1996), in each direction on its own: S(f) = S⁺(f) − 2 S⁺(2f), with
    S⁺(f) = max(0, α c c_g J² |sin β| (E(f/2)² − 2 E(f/2) E(f))) below cutoff × f₀₁. J is the
    coupling of Madsen and Sørensen (1993). The biphase is β = (π/2) (tanh(Ur_crit/Ur) − 1), with
    the Ursell number Ur = g Hs Tm01² / (8 √2 π² h²).
    """

    name = "lta"

    alpha: float = Field(0.05, ge=0, description="Strength (SWAN's trfac)")
    cutoff: float = Field(2.5, gt=0, description="Highest harmonic over the mean frequency (cutfr)")
    Ur_crit: float = Field(0.2, gt=0, description="Ursell number in the biphase (urcrit)")
    Ur_min: float = Field(0.01, ge=0, description="No triads below this Ursell number (urslim)")

    def attach(self, block: Block) -> Term:
        b, ratio = block, block.spectrum.ratio
        octave = math.floor(math.log(2) / math.log(ratio))  # whole bins
        # Half a bin's frequency lies between the bins octave + 1 and octave below it, and each of
        # those two finds its double between that bin and a neighbour.
        upper = (ratio ** (octave + 1) / 2 - 1) / (ratio - 1)
        beyond = (2 / ratio**octave - 1) / (ratio - 1)
        reads, losses = single([1 - upper, upper]), single([2 * beyond, 2 * (1 - beyond)])
        strength, highest = zeros(2, LANES)
        constants = map(f32, (self.alpha, self.cutoff, self.Ur_crit, self.Ur_min))
        return [
            partial(_biphase, b.variance, b.centroid_sigma, b.depth, *constants, strength, highest),
            partial(
                _transfer,
                b.energy, b.sigma, b.k, b.cg, b.depth, strength, highest, octave, reads, losses,
                *zeros(4, LANES), b.source, b.derivative,
            ),
        ]  # fmt: skip


@kernel
def _biphase(
    variance: Array,
    centroid_sigma: Array,
    depth: Array,
    alpha: float,
    cutoff: float,
    critical: float,
    least: float,
    strength: Array,
    highest: Array,
) -> None:
    """α |sin β|, and the σ up to which it applies."""
    for p in range(LANES):
        ursell = f32(GRAVITY) * np.sqrt(f32(2.0) * variance[p])
        ursell /= (centroid_sigma[p] * depth[p]) ** 2
        angle = f32(math.pi) * smooth_step(-critical / (ursell + TINY))
        x = angle * angle  # the sine's series is good to 2e-4 up to π/2
        sine = angle * (ONE - x * (f32(1 / 6) - x * (f32(1 / 120) - x * f32(1 / 5040))))
        strength[p] = alpha * sine
        highest[p] = cutoff * centroid_sigma[p] if ursell > least else ZERO


@kernel
def _transfer(
    energy: Array,
    sigma: Array,
    k: Array,
    cg: Array,
    depth: Array,
    strength: Array,
    highest: Array,
    octave: int,
    reads: Array,
    losses: Array,
    coupling: Array,
    gain: Array,
    own_slope: Array,
    half_slope: Array,
    source: Array,
    derivative: Array,
) -> None:
    below, above = reads[0], reads[1]
    for f in range(octave + 1, energy.shape[0]):
        frequency, low, high = sigma[f], np.uint64(f - octave - 1), np.uint64(f - octave)
        coupled = False
        for p in range(LANES):
            coupled |= frequency < highest[p]
        if not coupled:
            return
        for p in range(LANES):
            h, half_k = depth[p], below * k[low, p] + above * k[high, p]
            gh, kh = f32(GRAVITY) * h, k[f, p] * h
            j = (gh * half_k**2 + f32(0.5) * frequency**2) / kh
            j /= gh * (ONE + f32(2 / 15) * kh**2) - f32(0.4) * (frequency * h) ** 2
            level = strength[p] * frequency / k[f, p] * cg[f, p] * j * j
            coupling[p] = level if frequency < highest[p] else ZERO
        for d in range(energy.shape[1]):
            for p in range(LANES):
                half, own = below * energy[low, d, p] + above * energy[high, d, p], energy[f, d, p]
                level = coupling[p] if half > f32(2.0) * own else ZERO
                gain[p] = level * half * (half - f32(2.0) * own)
                own_slope[p] = f32(2.0) * level * half
                half_slope[p] = f32(2.0) * level * (half - own)
            for p in range(LANES):
                source[f, d, p] += gain[p]
                derivative[f, d, p] -= own_slope[p]
            for side in range(2):
                giver, share = low + np.uint64(side), losses[side]
                for p in range(LANES):
                    # The slope is that of both givers rising together. For a giver that holds
                    # little it is steeper, so that an implicit step leaves it positive.
                    emptying = gain[p] / (energy[giver, d, p] + f32(1e-12))
                    source[giver, d, p] -= share * gain[p]
                    derivative[giver, d, p] -= share * at_least(half_slope[p], emptying)
