"""Depths on the model's axes, and the islands that are too small for its cells."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.interpolation import Axis, Weights
from wavecast.domain.mesh import Rectilinear
from wavecast.errors import InputError
from wavecast.formats import depth_netcdf, depth_text, netcdf
from wavecast.formats.relief import DepthHints, Relief

_CELLS_AT_ONCE = 2_000_000  # of the source


def open_relief(path: Path, hints: DepthHints) -> Relief:
    """A depth file of any known format."""
    return (depth_netcdf if netcdf.is_netcdf(path) else depth_text).read_relief(path, hints)


def depth_on(
    reliefs: Sequence[Relief], x: Axis, y: Axis, shore: float = 0.0
) -> tuple[Array, Array]:
    """depth[y, x], NaN on land, and blocked[axis, y, x], the share of a cell that islands shade.

    Land begins at the height `shore`. Where several sources cover a cell, the first one counts.
    """
    fields = np.full((3, len(y), len(x)), np.nan)
    done = np.zeros(fields.shape[1:], bool)
    for relief in reversed(reliefs):
        rows, columns = relief.y.covers(y.values, 0.501), relief.x.covers(x.values, 0.501)
        if rows.any() and columns.any():
            across, up = relief.x.resample(x), relief.y.resample(y)
            window = np.ix_(rows, columns)
            found = _resampled(relief, across.of(columns), up.of(rows), shore)
            for field, part in zip(fields, found, strict=True):
                field[window] = part
            done[window] = True
    if not done.all():
        first = reliefs[0]
        has, needs = first.extent, Rectilinear(first.kind, x, y).extent
        raise InputError(f"{first.name}: covers {has}, which does not hold the grid ({needs})")
    return fields[0].copy(), fields[1:]


def _resampled(relief: Relief, across: Weights, up: Weights, shore: float) -> Array:
    """A cell is sea when at least half of it is wet, and takes the mean depth of that part."""
    columns, across = across.compact()
    batch = max(1, _CELLS_AT_ONCE // (len(columns) * up.index.shape[1]))
    finer = min(across.index.shape[1], up.index.shape[1]) > 2
    bands = []
    for first in range(0, len(up.index), batch):
        rows, band = up.of(slice(first, first + batch)).compact()
        source = relief.read(np.concatenate([[max(rows[0] - 1, 0)], rows]), columns)
        wet_below, source = source[:-1] > -shore, source[1:]
        wet = source > -shore
        fraction, total = (across.apply(band.apply(f).T).T for f in (wet, np.where(wet, source, 0)))
        depth = np.where(fraction > 0.4999, total / np.maximum(fraction, 0.1), np.nan)
        if relief.kind == "profile" and across.index.shape[1] <= 2:
            # A coarse profile's points are joined by straight lines, shore or not.
            joined = across.apply(band.apply(source).T).T
            depth = np.where(np.isfinite(joined), joined, depth)
        blocked = [np.zeros_like(depth)] * 2
        if finer and not wet.all():
            # A line of source cells is blocked where it comes ashore. An island that straddles
            # two cells then counts once.
            wet_before = np.column_stack([wet[:, 0], wet[:, :-1]])
            blocked = [
                band.apply(_any_within(across, (wet_before & ~wet).T).T),
                across.apply(_any_within(band, wet_below & ~wet).T).T,
            ]
        bands.append([depth, *blocked])
    return np.concatenate(bands, axis=1)


def _any_within(cells: Weights, marked: Array) -> Array:
    """1 for a cell with a marked source, and less if that lies partly outside it."""
    return np.minimum(cells.apply(marked) / cells.weight.max(axis=1, keepdims=True), 1)
