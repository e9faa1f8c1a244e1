"""Gridded wind at the sea points."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.domain.interpolation import Weights
from wavecast.domain.wind import STRONGEST_WIND
from wavecast.errors import InputError
from wavecast.forcing.fields import FieldSeries, Sample, east_and_north, nearest_served
from wavecast.formats.gridded import EASTWARD_WIND, NORTHWARD_WIND
from wavecast.formats.numbers import unit_factor

log = logging.getLogger(__name__)


class GriddedWind:
    """read(n) is [speed, u, v, cover]. Off the file's mesh all four are 0, if `partial` allows."""

    def __init__(
        self,
        paths: Sequence[Path],
        names: tuple[str, str] | None,
        grid: Grid,
        grid_relative: bool | None,
        partial: bool,
    ) -> None:
        self.series = FieldSeries(
            paths, (EASTWARD_WIND, NORTHWARD_WIND), names or (None, None), grid
        )
        self._grid, self._grid_relative, self._partial = grid, grid_relative, partial
        self._warned = False

    def read(self, number: int) -> Array:
        sample = self.series.sample(number)
        if not (sample.inside.all() or self._partial):
            remedy = ". A `wind.background` can fill the rest"
            raise self.series.uncovered(sample, sample.inside.argmin(), remedy)
        u, v = self._east_and_north(sample)
        values, weights = np.stack([np.hypot(u, v), u, v], axis=1), sample.weights
        usable = values[:, 0] <= STRONGEST_WIND
        if not usable.all():
            weights = self._round_gaps(sample, usable)
        return np.vstack([weights.apply(values).T * sample.inside, sample.inside])

    def _east_and_north(self, sample: Sample) -> Array:
        file = sample.file
        factors = [unit_factor(unit or "m/s", "speed") or 0.0 for unit in file.units]
        if not all(factors):
            raise InputError(
                f"{file.path}: the wind's units are '{file.units[0]}', which is not a known speed"
            )
        wind = sample.values * np.array(factors)[:, None]
        return east_and_north(sample, wind, self._grid_relative, "wind")

    def _round_gaps(self, sample: Sample, usable: Array) -> Weights:
        """Use the valid corners of a cell, or else those of the nearest sea point that has some."""
        grid, weights = self._grid, sample.weights.among(usable)
        what = (
            f"{sample.file.path}: {' or '.join(sample.file.names)} is missing, or beyond any real "
            f"wind, at {sample.when}"
        )
        index, weight = weights.index.copy(), weights.weight
        served = np.flatnonzero(weights.served & sample.inside)
        if len(lacking := np.flatnonzero(~weights.served & sample.inside)):
            nearest, far = nearest_served(grid, served, lacking, sample.mesh)
            if far.any():
                raise InputError(f"{what}, {grid.place_of(lacking[far.argmax()])}")
            index[lacking], weight[lacking] = index[nearest], weight[nearest]
        gap = (~usable[sample.weights.index] * sample.weights.weight).any(axis=1) & sample.inside
        if gap.any() and not self._warned:
            self._warned = True
            log.warning("%s, beside %s. Its neighbours are used", what, grid.place_of(gap.argmax()))
        return Weights(index, weight)
