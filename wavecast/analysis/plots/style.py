"""What the pictures share: their look, their labels and their time axis."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import cmocean
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.forcing.timeline import moment
from wavecast.formats.results import Results
from wavecast.times import to_seconds

STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.1,
    "figure.dpi": 110,
    "grid.alpha": 0.3,
    "legend.frameon": False,
    "text.parse_math": False,  # a station's name may hold a dollar sign
}
LAND, COAST, BUOY = "#d9d4c7", "#55524a", "#222222"
HEIGHT_COLOURS, ENERGY_COLOURS = cmocean.cm.haline, cmocean.cm.rain

_UNITS = {"m s-1": "m/s", "degree": "°", "m2 s-2": "m²/s²", "1": ""}


def figure(width: float, height: float, title: str) -> Figure:
    drawing = Figure((width, height), layout="compressed")
    drawing.suptitle(title)
    return drawing


def label(results: Results, name: str) -> str:
    units = _UNITS.get(results.units(name), results.units(name))
    symbol = name.capitalize() if name in ("hs", "tp", "tm01", "tm02", "te") else name
    return f"{symbol} [{units}]" if units else symbol


def is_bearing(results: Results, name: str) -> bool:
    return results.units(name) == "degree" and "spr" not in name


def greatest(values: Array) -> float:
    """Of those that are there, and 0 if none is."""
    return float(np.max(values, initial=0.0, where=np.isfinite(values)))


def as_dates(seconds: Array) -> Array:
    return (seconds * 1000).astype("datetime64[ms]")


@dataclass(frozen=True)
class Clock:
    """A file's records: times, or the conditions of a stationary run."""

    times: Array
    stationary: bool

    @classmethod
    def of(cls, results: Results) -> "Clock":
        return cls(results.times, results.config.get("time") == "stationary")

    @property
    def values(self) -> Array:
        return np.arange(len(self.times)) + 1 if self.stationary else as_dates(self.times)

    def name(self, record: int) -> str:
        if not self.stationary:
            return f"{moment(self.times[record])} UTC"
        return f"condition {record + 1}" if len(self.times) > 1 else "stationary"

    def nearest(self, time: datetime) -> int:
        if not self.times[0] <= to_seconds(time) <= self.times[-1]:
            raise InputError(
                f"--at: the records run from {moment(self.times[0])} to {moment(self.times[-1])}"
            )
        return int(abs(self.times - to_seconds(time)).argmin())

    def mark(self, axes: Axes) -> None:
        if self.stationary:
            axes.set_xlabel("Condition")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        else:
            locator = AutoDateLocator()
            axes.xaxis.set_major_locator(locator)
            axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
            axes.set_xlabel("UTC")
