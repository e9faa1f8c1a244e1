"""The high-frequency tail: where it begins, and how steeply it falls."""

from functools import partial
from typing import Literal

from pydantic import Field

from wavecast.compiled.arrays import Array
from wavecast.compiled.jit import inline, kernel
from wavecast.compiled.vectormath import at_least, f32
from wavecast.domain.block import LANES
from wavecast.domain.constants import GRAVITY
from wavecast.physics.block import Block
from wavecast.physics.scheme import Scheme, Term


class Tail(Scheme):
    """What every tail has. Its calls may lower the block's cut-off, which starts as infinity."""

    power: float


class PrognosticTail(Tail):
    """Every bin is integrated, as in SWAN. Beyond the last, the spectrum falls as f^−power."""

    name = "prognostic"

    power: float = Field(4.0, ge=3, le=8, description="Steepness of the tail")

    def attach(self, block: Block) -> Term:
        return []


class DiagnosticTail(Tail):
    """Above max(mean_factor f_mean, pm_factor f_PM), with f_PM = g / (2π 28 u*), each direction
    falls as f^−power from the last bin below. Without wind there is no tail.
    """

    name = "diagnostic"

    power: float = Field(4.5, ge=3, le=8, description="Steepness of the tail")
    mean_factor: float = Field(2.5, gt=0, description="Cut-off over the mean frequency")
    pm_factor: float = Field(4.0, gt=0, description="Cut-off over the Pierson–Moskowitz frequency")
    mean: Literal["inverse", "centroid"] = Field(
        "inverse", description="The mean frequency: m₀/m₋₁ (inverse) or m₁/m₀ (centroid)"
    )

    def attach(self, block: Block) -> Term:
        mean = block.mean_sigma if self.mean == "inverse" else block.centroid_sigma
        factors = f32(self.mean_factor), f32(self.pm_factor)
        return [partial(_cutoff, mean, block.ustar, *factors, block.cutoff)]


@inline
def pierson_moskowitz_sigma(ustar: float) -> float:
    """The peak [radian/s] of a fully developed sea."""
    return f32(GRAVITY / 28) / at_least(ustar, f32(1e-6))


@kernel
def _cutoff(mean: Array, ustar: Array, mean_factor: float, pm_factor: float, cutoff: Array) -> None:
    for p in range(LANES):
        cutoff[p] = at_least(mean_factor * mean[p], pm_factor * pierson_moskowitz_sigma(ustar[p]))
