"""The base of every map: its axes, land, coast, nests and stations."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from wavecast.analysis.plots.style import COAST, LAND
from wavecast.compiled.arrays import Array

_MOST_NAMED = 30  # stations
_BEHIND_NAME = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none", "alpha": 0.75}


@dataclass(frozen=True)
class Chart:
    """`axes` are lon and lat, or x and y. land[y, x] may be None where it is not known."""

    axes: dict[str, Array]
    land: Array | None
    #: The axes of each nest, and the position of each station.
    nests: Mapping[str, dict[str, Array]] = field(default_factory=dict)
    stations: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    @property
    def edges(self) -> tuple[Array, Array]:
        x, y = map(cell_edges, self.axes.values())
        return x, y

    @property
    def aspect(self) -> float:
        """Of a unit of y to one of x. A long, thin plane is stretched to be seen."""
        if "lat" in self.axes:
            return 1 / np.cos(np.radians(min(70, abs(self.axes["lat"].mean()))))
        shape = np.ptp(self.edges[1]) / np.ptp(self.edges[0])
        return float(np.clip(shape, 0.15, 5) / shape)

    def size(self, longest: float) -> tuple[float, float]:
        """Inches that the map itself takes."""
        shape = self.aspect * np.ptp(self.edges[1]) / np.ptp(self.edges[0])
        width = min(longest, 0.75 * longest / shape)
        return max(width, 0.4 * longest), max(width * shape, 0.2 * longest)

    def within(self, x: Array | float) -> Array:
        """Longitudes in the grid's own turn."""
        west = self.edges[0][0]
        return np.asarray((x - west) % 360 + west if "lon" in self.axes else x)

    def draw(self, axes: Axes, names: bool = True) -> None:
        x, y = self.edges
        axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), aspect=self.aspect, facecolor=LAND)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        if "lon" in self.axes:
            axes.xaxis.set_major_formatter(lambda v, _: _degrees(180 - (180 - v) % 360, "WE"))
            axes.yaxis.set_major_formatter(lambda v, _: _degrees(v, "SN"))
        else:
            unit, metres = length_unit(np.concatenate([x, y]))
            axes.set(xlabel=f"x [{unit}]", ylabel=f"y [{unit}]")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(lambda v, _: f"{v / metres:.8g}")
        if self.land is not None:
            coast = LineCollection(_coast(self.land, x, y), colors=COAST, linewidths=0.6, zorder=3)
            axes.add_collection(coast)
        for name, nest in self.nests.items():
            along, up = nest.values()
            corner = float(self.within(along[0])), up[0]
            outline = Rectangle(corner, np.ptp(along), np.ptp(up), fill=False, ec="crimson", lw=1.2)
            axes.add_patch(outline).set_zorder(4)
            if names:
                _name(axes, name, corner[0], up[-1], "crimson")
        for name, (east, north) in self.stations.items():
            axes.plot(self.within(east), north, "o", ms=4, mfc="white", mec="black", zorder=5)
            if names and len(self.stations) <= _MOST_NAMED:
                _name(axes, name, float(self.within(east)), north, "black")


def cell_edges(centres: Array) -> Array:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    padded = np.pad(centres, 1, "reflect", reflect_type="odd")
    return (padded[1:] + padded[:-1]) / 2


def length_unit(metres: Array) -> tuple[str, float]:
    return ("km", 1000.0) if np.ptp(metres) >= 5000 else ("m", 1.0)


def _degrees(value: float, sides: str) -> str:
    value = round(value, 6)
    return f"{abs(value):.8g}°" + (sides[int(value > 0)] if value % 180 else "")


def _name(axes: Axes, text: str, x: float, y: float, colour: str) -> None:
    axes.annotate(
        text, (x, y), (5, 4), textcoords="offset points", size=8, color=colour,
        bbox=_BEHIND_NAME, zorder=6, in_layout=False,
    )  # fmt: skip


def _coast(land: Array, x: Array, y: Array) -> list[Array]:
    """The sides that a land cell shares with a sea cell."""
    j, i = np.nonzero(land[:, 1:] != land[:, :-1])
    upright = np.column_stack([x[i + 1], y[j], x[i + 1], y[j + 1]])
    j, i = np.nonzero(land[1:] != land[:-1])
    level = np.column_stack([x[i], y[j + 1], x[i + 1], y[j + 1]])
    return list(np.concatenate([upright, level]).reshape(-1, 2, 2))
