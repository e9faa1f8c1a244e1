"""Depths in text: a profile, XYZ rows, an ESRI ASCII grid, or SWAN's bare bottom file."""

import re
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Kind
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats.relief import BottomLayout, DepthHints, Relief
from wavecast.formats.table import Table
from wavecast.formats.text import read_text

_MARKS = (-9999, -99999, -32767, -32768, 99999)  # for "no data", in any of these formats


def read_relief(path: Path, hints: DepthHints) -> Relief:
    text = read_text(path)
    if hints.layout:
        return _swan_bottom(path, text, hints, hints.layout)
    if re.match(r"(?i)\s*n(cols|rows)\s", text):
        return _esri(path, text, hints)
    first = re.search(r"(?m)^[ \t]*[^#%>\s].*", text)
    words = re.split(r"[\s,;]+", first[0].strip()) if first else []
    if words and all(re.fullmatch(r"[-+.\deE]+", word) for word in words):
        rows = _numbers(path, re.sub(r"(?m)^[ \t]*[#%>].*", "", text))
        if len(words) != 3 or len(rows) % 3:
            raise InputError(
                f"{path}: has no header, and is not rows of x y z. For a SWAN bottom file set "
                "`grid.layout`; a profile needs the header x,depth"
            )
        x, y, z = rows.reshape(-1, 3).T
        return _lattice(path, x, y, z * hints.sign(path, "its third column", None), hints, None)
    return _table(Table(path, ("x", "lon"), text), hints)


def _numbers(path: Path, text: str) -> Array:
    try:
        values = np.array(text.replace(",", " ").replace(";", " ").split(), float)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    return np.where(np.isin(values, _MARKS) | np.isinf(values), np.nan, values)


def _table(table: Table, hints: DepthHints) -> Relief:
    path = table.path
    signs = {"depth": "down", "elevation": "up", "z": None}
    name = next((name for name in signs if table.has(name)), None)
    if name is None or not (table.has("x") or table.has("lon", "lat")):
        raise table.lacking("x,depth or x,y,depth or lon,lat,depth")
    depth = table.numbers(name, "length", allow_missing=True)
    depth[np.isin(depth, _MARKS)] = np.nan
    depth *= hints.sign(path, f"`{name}`", signs[name])
    if table.has("lon", "lat"):
        lon, lat = table.numbers("lon", "angle"), table.numbers("lat", "angle")
        return _lattice(path, lon, lat, depth, hints, "sphere")
    x = table.numbers("x", "length")
    if table.has("y") and np.ptp(y := table.numbers("y", "length")) > 0:
        return _lattice(path, x, y, depth, hints, None)
    order = np.argsort(x, kind="stable")
    for repeat in np.flatnonzero(np.diff(x[order]) == 0):
        raise table.error(order[repeat + 1], "this x is repeated. A profile has one depth at each")
    if len(x) < 2:
        raise InputError(f"{path}: a profile needs at least two rows")
    return Relief.held(str(path), "profile", Axis(x[order]), Axis(np.zeros(1)), depth[order][None])


def _lattice(
    path: Path, x: Array, y: Array, depth: Array, hints: DepthHints, kind: Kind | None
) -> Relief:
    """Rows in any order, on an even grid. Cells that have none are land."""
    axes, places = [], []
    for values in (x, y):
        nodes = np.unique(values)
        if len(nodes) < 2 or not np.isfinite(nodes).all():
            raise InputError(
                f"{path}: needs at least two values of each coordinate, and none missing"
            )
        gaps = np.diff(nodes)
        count = np.round(gaps / gaps.min()).sum()
        place = (values - nodes[0]) / (nodes[-1] - nodes[0]) * count
        if count > 10 * len(nodes) or abs(place - place.round()).max() > 0.1:
            break
        axes.append(np.linspace(nodes[0], nodes[-1], int(count) + 1))
        places.append(place.round().astype(int))
    if len(axes) < 2 or len(axes[0]) * len(axes[1]) > 20 * len(depth):
        raise InputError(
            f"{path}: its points are not on an even grid. Grid scattered soundings first; for a "
            "SWAN bottom file set `grid.layout`"
        )
    field = np.full((len(axes[1]), len(axes[0])), np.nan)
    field[places[1], places[0]] = depth
    return _relief(path, axes[0], axes[1], field, hints, kind)


def _esri(path: Path, text: str, hints: DepthHints) -> Relief:
    header = re.match(
        r"(?:\s*[A-Za-z_]{2,} *[ \t] *[-+.,\deE]+[ \t]*\n|\s*(?i:nodata_value +nan)\n)+", text
    )
    try:
        words = (header[0] if header else "").lower().replace(",", ".").split()
        keys = dict(zip(words[::2], map(float, words[1::2]), strict=True))
        values = _numbers(path, text[header.end() if header else 0 :])
        if (
            not 4 <= len(values) == keys["ncols"] * keys["nrows"]
            or min(keys["ncols"], keys["nrows"]) < 2
        ):
            raise ValueError(
                f"it has {len(values)} values for {keys['ncols']:g} × {keys['nrows']:g} cells"
            )
        axes = []
        for axis, size in (("x", keys["ncols"]), ("y", keys["nrows"])):
            step = keys.get(f"d{axis}") or keys["cellsize"]
            centred = f"{axis}llcenter" in keys
            first = keys[f"{axis}llcenter"] if centred else keys[f"{axis}llcorner"] + step / 2
            axes.append(first + step * np.arange(int(size)))
        field = values.reshape(len(axes[1]), len(axes[0]))[::-1]
    except (KeyError, ValueError) as error:
        cause = f"its header lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: is not a whole ESRI ASCII grid: {cause}") from None
    field[field == keys.get("nodata_value")] = np.nan
    return _relief(path, axes[0], axes[1], field * hints.sign(path, "the grid", None), hints, None)


def _swan_bottom(path: Path, text: str, hints: DepthHints, layout: BottomLayout) -> Relief:
    values, (columns, rows) = _numbers(path, text), layout.points
    if len(values) != columns * rows:
        raise InputError(
            f"{path}: has {len(values):,} values, but `grid.layout.points` asks for {columns} × "
            f"{rows}. Count points: one more each way than SWAN's meshes"
        )
    field = values.reshape(rows, columns)[:: 1 if layout.first_row == "south" else -1]
    field[field == layout.missing] = np.nan
    x, y = (
        o + d * np.arange(n)
        for o, d, n in zip(layout.origin, layout.spacing, layout.points, strict=True)
    )
    return _relief(
        path, x, y, field * layout.factor * hints.sign(path, "the grid", "down"), hints, None
    )


def _relief(
    path: Path, x: Array, y: Array, depth: Array, hints: DepthHints, kind: Kind | None
) -> Relief:
    if not all(np.isfinite(axis).all() and (np.diff(axis) > 0).all() for axis in (x, y)):
        raise InputError(f"{path}: the spacing of its cells must be above 0")
    kind = hints.kind_of(path, x, y, kind)
    across, columns = Axis.ordered(x, kind == "sphere")
    return Relief.held(str(path), kind, across, Axis(y), depth[:, columns])
