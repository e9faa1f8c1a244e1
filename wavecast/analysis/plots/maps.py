"""Maps of a sphere or a plane, and the animation."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import cmocean
import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavecast.analysis.plots.chart import Chart
from wavecast.analysis.plots.style import (
    HEIGHT_COLOURS,
    figure,
    greatest,
    is_bearing,
    label,
    record_name,
)
from wavecast.compiled.arrays import Array
from wavecast.formats.results import Results

_ARROWS = 24  # along the longer side
_MOST_FRAMES, _FRAMES_PER_SECOND = 60, 5


class Survey(NamedTuple):
    """Of Hs, or else the first variable: the record of its peak, and each cell's greatest value."""

    name: str
    peak: int
    highest: Array


def survey(fields: Results) -> Survey:
    """Of the records that come near the highest value, the peak is the roughest all over."""
    name = "hs" if "hs" in fields else fields.variables[0]
    highest, tops, sums = fields.read(name, 0), [], []
    for record in range(len(fields.times)):
        values = fields.read(name, record)
        highest = np.fmax(highest, values)
        tops.append(greatest(values))
        sums.append(np.nansum(values**2))
    near = np.array(tops) >= 0.99 * max(tops)
    return Survey(name, int(np.where(near, sums, -1).argmax()), highest)


def _canvas(chart: Chart, title: str, longest: float = 7) -> tuple[Figure, Axes]:
    width, height = chart.size(longest)
    drawing = figure(max(width + 1.7, 5), height + 0.9, title)
    axes = drawing.subplots()
    chart.draw(axes)
    return drawing, axes


def _colour(
    axes: Axes, chart: Chart, fields: Results, name: str, values: Array
) -> Callable[[Array], None]:
    """Draws values with a scale that fits them, and returns what draws others in their place."""
    colours, low, high = HEIGHT_COLOURS, 0.0, greatest(values) or 1.0
    if is_bearing(fields, name):
        colours, high = cmocean.cm.phase, 360
    elif greatest(-values):
        high = greatest(abs(values))
        colours, low = cmocean.cm.balance, -high
    elif name != "hs":
        colours = cmocean.cm.deep if name == "dpt" else cmocean.cm.matter
        low = min(np.min(values, initial=high, where=np.isfinite(values)), 0.9 * high)
    if chart.land is not None:  # a calm sea has no period, and is not land
        axes.pcolormesh(*chart.edges, np.where(chart.land, np.nan, 0), cmap="Greys", vmin=0, vmax=1)
    mesh = axes.pcolormesh(*chart.edges, values, cmap=colours, vmin=low, vmax=high)
    ticks = range(0, 361, 90) if is_bearing(fields, name) else None
    axes.figure.colorbar(mesh, ax=axes, label=label(fields, name), ticks=ticks)
    return mesh.set_array


def _arrows(axes: Axes, chart: Chart, fields: Results) -> Callable[[int], None]:
    """What draws a record's arrows. They point where the waves go."""
    name = next((name for name in ("dm", "dp") if name in fields), None)
    if name is None:
        return lambda record: None
    x, y = chart.axes.values()
    lengths = np.array([np.ptp(chart.edges[0]), np.ptp(chart.edges[1]) * chart.aspect])
    strides = np.ceil([len(x), len(y)] / (_ARROWS * lengths / lengths.max())).astype(int)
    across, up = (slice(min(s, len(a)) // 2, None, s) for s, a in zip(strides, (x, y), strict=True))
    nothing = np.zeros((len(y[up]), len(x[across])))
    arrows = axes.quiver(
        x[across], y[up], nothing, nothing, pivot="middle", units="inches", scale_units="inches",
        scale=6, width=0.016, color="white", edgecolor="#00000080", linewidth=0.3, zorder=2,
    )  # fmt: skip

    def show(record: int) -> None:
        angle = np.radians(fields.read(name, record)[up, across])
        arrows.set_UVC(-np.sin(angle), -np.cos(angle))

    return show


def height_map(fields: Results, chart: Chart, name: str, record: int, title: str) -> Figure:
    drawing, axes = _canvas(chart, f"{title}, {record_name(fields, record)}")
    _colour(axes, chart, fields, name, fields.read(name, record))
    _arrows(axes, chart, fields)(record)
    return drawing


def highest_map(fields: Results, chart: Chart, found: Survey, title: str) -> Figure:
    drawing, axes = _canvas(chart, f"{title}: the highest of {len(fields.times)} records")
    _colour(axes, chart, fields, found.name, found.highest)
    return drawing


def all_maps(fields: Results, chart: Chart, record: int, title: str) -> Figure:
    names = fields.variables
    columns = min(len(names), 2 if len(names) <= 4 else 3)
    rows, (width, height) = math.ceil(len(names) / columns), chart.size(3.4)
    title = f"{title}, {record_name(fields, record)}"
    drawing = figure(columns * (width + 1.7), rows * (height + 0.5) + 0.4, title)
    for number, name in enumerate(names, 1):
        axes = drawing.add_subplot(rows, columns, number)
        chart.draw(axes, names=False)
        axes.locator_params(nbins=4)
        _colour(axes, chart, fields, name, fields.read(name, record))
    return drawing


def animate(fields: Results, chart: Chart, found: Survey, title: str, path: Path) -> None:
    """On one colour scale. A long run skips records evenly, but never its peak."""
    drawing, axes = _canvas(chart, title, longest=6)
    recolour = _colour(axes, chart, fields, found.name, found.highest)
    point = _arrows(axes, chart, fields)
    drawing.draw_without_rendering()
    drawing.set_layout_engine("none")
    stride = math.ceil(len(fields.times) / _MOST_FRAMES)
    writer = PillowWriter(_FRAMES_PER_SECOND)
    with writer.saving(drawing, path, dpi=80):
        for record in range(found.peak % stride, len(fields.times), stride):
            recolour(fields.read(found.name, record))
            point(record)
            drawing.suptitle(f"{title}, {record_name(fields, record)}")
            writer.grab_frame()
