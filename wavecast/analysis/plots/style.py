"""What the pictures share: their look, their labels and their time axis."""

from datetime import datetime
from typing import Any

import cmocean
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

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


def record_name(results: Results, record: int) -> str:
    if not results.config.get("time", {}).get("stationary"):
        return f"{moment(results.times[record])} UTC"
    return "stationary" if results.converged else "NOT CONVERGED"


def nearest_record(results: Results, time: datetime) -> int:
    first, last = results.times[[0, -1]]
    if not first <= to_seconds(time) <= last:
        raise InputError(f"--at: the records run from {moment(first)} to {moment(last)}")
    return int(abs(results.times - to_seconds(time)).argmin())


def mark_dates(axes: Axes) -> None:
    locator = AutoDateLocator()
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.set_xlabel("UTC")
