"""Spectra that enter through the sides of the grid."""

import logging
from collections.abc import Mapping

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.domain.grid import Grid, Side
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError

log = logging.getLogger(__name__)


def incoming(spectrum: SpectralGrid, side: Side) -> Array:
    """Which directions enter through a side, or run along it."""
    component = spectrum.eastward if side in ("west", "east") else spectrum.northward
    return component >= 0 if side in ("west", "south") else component <= 0


class SteadySides:
    """One spectrum for each side. At the side's points it replaces the incoming directions."""

    def __init__(self, grid: Grid, spectrum: SpectralGrid, seas: Mapping[Side, Array]) -> None:
        self.sides = tuple(seas)
        self._imposed = []
        for side, energy in seas.items():
            if side not in grid.sides:
                has = f"only {', '.join(grid.sides)}" if grid.sides else "none"
                raise InputError(f"boundary.{side}: this grid has no such side. It has {has}")
            points, entering = grid.edge(side), incoming(spectrum, side)
            if not len(points):
                raise InputError(f"boundary.{side}: that side of the grid is all land")
            if energy[:, entering].sum() < 0.25 * energy.sum():
                log.warning(
                    "boundary.%s: most of this sea travels out of the grid. "
                    "Its direction is the one that waves come from", side,
                )  # fmt: skip
            self._imposed.append((points, entering, single(energy)))

    def impose(self, energy: Array) -> None:
        for points, entering, sea in self._imposed:
            energy[points] = np.where(entering, sea, energy[points])
