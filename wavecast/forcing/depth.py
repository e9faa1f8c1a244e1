"""Depths on the model's axes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import AXIS_NAMES, describe_extent
from wavecast.domain.interpolation import Axis, Weights
from wavecast.errors import InputError
from wavecast.formats import depth_netcdf, depth_profile, netcdf
from wavecast.formats.relief import Relief

_CELLS_AT_ONCE = 4_000_000  # of the source


def open_relief(path: Path, variable: str | None, positive: str | None) -> Relief:
    """A depth file of any known format."""
    if netcdf.is_netcdf(path):
        return depth_netcdf.read_relief(path, variable, positive)
    return depth_profile.read_relief(path, positive)


def depth_on(reliefs: Sequence[Relief], x: Axis, y: Axis) -> Array:
    """depth[y, x], NaN on land. Where several sources cover a cell, the first one counts."""
    depth = np.full((len(y), len(x)), np.nan)
    done = np.zeros(depth.shape, bool)
    for relief in reversed(reliefs):
        rows, columns = relief.y.covers(y.values, 0.501), relief.x.covers(x.values, 0.501)
        if rows.any() and columns.any():
            across, up = relief.x.resample(x), relief.y.resample(y)
            window = np.ix_(rows, columns)
            depth[window] = _resampled(relief, across.of(columns), up.of(rows))
            done[window] = True
    if not done.all():
        first = reliefs[0]
        names = AXIS_NAMES[first.kind]
        has = describe_extent(dict(zip(names, (first.x, first.y), strict=False)))
        needs = describe_extent(dict(zip(names, (x, y), strict=False)))
        raise InputError(f"{first.name}: covers {has}, which does not hold the grid ({needs})")
    return depth


def _resampled(relief: Relief, across: Weights, up: Weights) -> Array:
    """A cell is sea when at least half of it is wet, and takes the mean depth of that part."""
    columns, across = across.compact()
    batch = max(1, _CELLS_AT_ONCE // (len(columns) * up.index.shape[1]))
    bands = []
    for first in range(0, len(up.index), batch):
        rows, band = up.of(slice(first, first + batch)).compact()
        source = relief.read(rows, columns)
        wet = source > 0
        fraction, total = (
            across.apply(band.apply(field).T).T for field in (wet, np.where(wet, source, 0))
        )
        bands.append(np.where(fraction > 0.4999, total / np.maximum(fraction, 0.1), np.nan))
    return np.concatenate(bands)
