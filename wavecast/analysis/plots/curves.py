"""Heights, periods and directions along a profile, in time, and against buoys."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavecast.analysis.plots.chart import length_unit
from wavecast.analysis.plots.style import (
    BUOY,
    COAST,
    LAND,
    as_dates,
    figure,
    greatest,
    is_bearing,
    label,
    mark_dates,
    record_name,
)
from wavecast.analysis.scores import score
from wavecast.compiled.arrays import Array
from wavecast.formats.observations import Observations
from wavecast.formats.results import Results

#: Variables that share a panel.
_PERIODS, _BEARINGS = ("tp", "tm01", "tm02", "te"), ("dm", "dp", "wdir")
_AT_STATIONS = ("hs", "tp", "tm02", "dm", "wdir", "wspd")
_MOST_COLOURS = 20


def _panels(results: Results, names: Sequence[str], title: str) -> list[tuple[Axes, list[str]]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        kind = "Period [s]" if name in _PERIODS else label(results, name)
        groups.setdefault("Coming from [°]" if name in _BEARINGS else kind, []).append(name)
    drawing = figure(8, 1 + 1.6 * len(groups), title)
    column = drawing.subplots(len(groups), sharex=True, squeeze=False)[:, 0]
    for axes, kind in zip(column, groups, strict=True):
        axes.set_ylabel(kind)
        axes.grid()
    return list(zip(column, groups.values(), strict=True))


def _finish(panels: list[tuple[Axes, list[str]]], results: Results) -> Any:
    for axes, names in panels:
        if axes.get_ylim()[0] < 0 and is_bearing(results, names[0]):
            axes.set_ylim(0, min(360, max(axes.get_ylim()[1], 1)))
        elif not is_bearing(results, names[0]) and not axes.dataLim.y0 < 0:
            axes.set_ylim(0, 1.08 * greatest(np.array(axes.dataLim.y1)) or 1)
        if len(axes.get_legend_handles_labels()[0]) > 1 or names[0] in _PERIODS + _BEARINGS:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return panels[0][0].figure


def _curve(axes: Axes, results: Results, name: str, x: Array, y: Array, dots: bool) -> Any:
    """Directions are dots, because they wrap round. Returns the colour."""
    dots = dots or is_bearing(results, name)
    size = 3 if len(x) > 30 else 7
    (line,) = axes.plot(x, y, "." if dots else "-", ms=size, label=label(results, name).split()[0])
    if is_bearing(results, name):  # or a steady direction would show its rounding errors
        axes.update_datalim([(0, greatest(y) - 10), (0, greatest(y) + 10)], updatex=False)
    return line.get_color()


def profile(
    fields: Results, record: int, nests: Mapping[str, dict[str, Array]], title: str
) -> Figure:
    unit, metres = length_unit(fields.axes["x"])
    x, names = fields.axes["x"] / metres, sorted(fields.variables, key="dpt".__eq__)
    panels = _panels(fields, names, f"{title}, {record_name(fields, record)}")
    for axes, group in panels:
        for name in group:
            values = fields.read(name, record)
            _curve(axes, fields, name, x, values, dots=False)
        for nest in nests.values():
            axes.axvspan(*nest["x"][[0, -1]] / metres, color="crimson", alpha=0.08)
    drawing, bottom = _finish(panels, fields), panels[-1][0]
    bottom.set(xlabel=f"x [{unit}]", xlim=(x[0], x[-1]))
    if names[-1] == "dpt":
        bottom.fill_between(x, np.nan_to_num(values), bottom.get_ylim()[1], fc=LAND, ec=COAST)
        bottom.invert_yaxis()
    return drawing


def series(results: Results, site: int | None, seen: Observations | None, title: str) -> Figure:
    """At a station, with what was seen there. With no site, the fields of a single point."""
    place = () if site is None else (site,)
    names = results.variables if site is None else [n for n in _AT_STATIONS if n in results]
    if site is not None and not greatest(results.read("wspd", slice(None), site)):
        names = [name for name in names if name not in ("wspd", "wdir")]
    names += [name for name in (seen.values if seen else ()) if name not in names]
    panels = _panels(results, names, title)
    for axes, group in panels:
        for name in group:
            values = results.read(name, slice(None), *place)
            dots = len(values) == 1
            colour = _curve(axes, results, name, as_dates(results.times), values, dots)
            if seen and np.isfinite(seen.values.get(name, np.nan)).any():
                axes.plot(
                    as_dates(seen.times), seen.values[name], "o", ms=2.5, mew=0.6, mfc="none",
                    color=BUOY if name == "hs" else colour, label="buoy",
                )  # fmt: skip
    mark_dates(panels[-1][0])
    return _finish(panels, results)


def scatter(points: Results, seen: Mapping[int, Observations], title: str) -> Figure:
    """The model is interpolated to the observed times, as `verify` does."""
    names = list(next(iter(seen.values())).values)
    drawing = figure(3.6 * len(names) + 1.2, 4, title)
    row = drawing.subplots(1, len(names), squeeze=False)[0]
    for axes, name in zip(row, names, strict=True):
        pairs = []
        for number, (site, buoy) in enumerate(seen.items()):
            model = np.interp(buoy.times, points.times, points.read(name, slice(None), site))
            pairs.append([model, buoy.values[name]])
            axes.plot(
                buoy.values[name], model, ".x"[number // 10 % 2], ms=3.5, alpha=0.7,
                label=points.stations[site],
            )  # fmt: skip
        both = np.concatenate(pairs, axis=1)
        top, found = 1.05 * greatest(both) or 1, score(*both)
        axes.axline((0, 0), slope=1, color=BUOY, lw=0.6)
        axes.set(xlim=(0, top), ylim=(0, top), aspect=1)
        axes.set(xlabel=f"Buoy {label(points, name)}", ylabel=f"Model {label(points, name)}")
        figures = zip(("bias", "RMSE", "SI", "r"), found[1:], strict=True)
        lines = [f"n {found.n}", *(f"{word} {v:.2f}" for word, v in figures if v is not None)]
        axes.text(0.04, 0.96, "\n".join(lines), va="top", transform=axes.transAxes)
        axes.grid()
    if len(seen) <= _MOST_COLOURS:
        row[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5), markerscale=2)
    return drawing
