"""A station's spectra: in time, by direction, and the sources that shape them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from wavecast.analysis.plots.chart import cell_edges
from wavecast.analysis.plots.style import (
    ENERGY_COLOURS,
    as_dates,
    figure,
    greatest,
    mark_dates,
    record_name,
)
from wavecast.compiled.arrays import Array
from wavecast.formats.results import Results
from wavecast.formats.variables import SOURCE_TERMS

_DECADES = 3  # of a spectrogram's colours
_RECORDS_AT_ONCE = 2000


def through_buoy(energy: Array, direction: Array) -> Array:
    """energy[..., dir] as a pitch-roll buoy sees it: smoothed by (8/3) cos⁴(Δθ/2).

    After Longuet-Higgins et al. (1963), as Cavaleri and Malanotte-Rizzoli use it (their eq. 13).
    """
    apart = np.radians(direction[:, None] - direction)
    return energy @ (8 / 3 * np.cos(apart / 2) ** 4 / len(direction))


def _over_direction(values: Array) -> Array:
    return values.mean(axis=-1) * 360


def _frequency_axis(axis: Any) -> None:
    axis.set_label_text("Frequency [Hz]")
    axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _note_calm(axes: Axes) -> None:
    axes.text(0.5, 0.55, "calm", ha="center", size=14, transform=axes.transAxes)


def spectrogram(points: Results, site: int, title: str) -> Figure:
    density = np.concatenate(
        [
            _over_direction(points.read("efth", slice(first, first + _RECORDS_AT_ONCE), site))
            for first in range(0, len(points.times), _RECORDS_AT_ONCE)
        ]
    )
    drawing = figure(8, 3.6, title)
    axes, top = drawing.subplots(), greatest(density)
    floor = (top or 1) / 10**_DECADES
    scale = LogNorm(floor, top or 1)
    mesh = axes.pcolormesh(
        as_dates(points.times),
        points.read("freq"),
        density.T.clip(floor),
        norm=scale,
        cmap=ENERGY_COLOURS,
    )
    drawing.colorbar(mesh, label="E [m²/Hz]", format="{x:g}")
    axes.set_yscale("log")
    _frequency_axis(axes.yaxis)
    mark_dates(axes)
    if not top:
        _note_calm(axes)
    return drawing


def polar_spectrum(points: Results, site: int, record: int, filtered: bool, title: str) -> Figure:
    frequency, direction = points.read("freq"), points.read("dir")
    energy = points.read("efth", record, site)
    density = _over_direction(energy)
    views = {"Model": energy} | (
        {"Through a pitch-roll buoy": through_buoy(energy, direction)} if filtered else {}
    )
    hs, speed, source = (float(points.read(name, record, site)) for name in ("hs", "wspd", "wdir"))
    title = f"{title}, {record_name(points, record)}: Hs {hs:.2f} m"
    drawing = figure(4.6 * len(views) + 3.6, 4.2, title)
    drawing.set_layout_engine("constrained")
    # The dial ends where all but 3% of the variance lies within it.
    variance = np.cumsum(density * np.diff(cell_edges(frequency)))
    rim = frequency[min(np.searchsorted(variance, 0.97 * variance[-1]) + 1, len(frequency) - 1)]
    angles = np.radians(np.append(direction, direction[0] + 360))
    places = drawing.add_gridspec(1, len(views) + 1, width_ratios=[1.4] * len(views) + [1])
    for number, (name, view) in enumerate(views.items()):
        dial: Any = drawing.add_subplot(places[number], projection="polar")
        dial.set(theta_zero_location="N", theta_direction=-1, xlabel="Coming from")
        dial.set_thetagrids(range(0, 360, 45), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
        dial.set_title(name * filtered)
        if not hs:
            dial.set_yticks([])
            _note_calm(dial)
            continue
        levels = np.asarray(MaxNLocator(20).tick_values(0, greatest(view)))
        shades = dial.contourf(
            angles, frequency, np.c_[view, view[:, 0]], levels[1:], cmap=ENERGY_COLOURS
        )
        drawing.colorbar(shades, ax=dial, label="E [m²/Hz/°]", shrink=0.7, format="{x:.3g}")
        dial.set(ylim=(0, rim), rlabel_position=direction[energy.sum(axis=0).argmax()] + 180)
        dial.yaxis.set_major_locator(MaxNLocator(4, prune="lower"))
        dial.yaxis.set_major_formatter("{x:g} Hz")
        dial.tick_params("y", labelsize=7)
        if speed > 0:
            dial.annotate(
                "", (np.radians(source), 0.75 * rim), (np.radians(source), rim),
                arrowprops={"arrowstyle": "-|>", "color": "crimson"},
            )  # fmt: skip
            dial.set_xlabel(f"Coming from. The arrow is the wind, of {speed:.1f} m/s")
    axes = drawing.add_subplot(places[-1])
    axes.plot(frequency, density)
    axes.set(xscale="log", ylabel="E [m²/Hz]", ylim=(0, None))
    _frequency_axis(axes.xaxis)
    axes.grid()
    return drawing


def source_terms(points: Results, site: int, record: int, title: str) -> Figure:
    frequency = points.read("freq")
    drawing = figure(8, 5.5, f"{title}, {record_name(points, record)}")
    above, below = drawing.subplots(2, sharex=True, height_ratios=(1, 2))
    above.plot(frequency, _over_direction(points.read("efth", record, site)), "k")
    above.set(ylabel="E [m²/Hz]", ylim=(0, None))
    total = np.zeros(len(frequency))
    for number, (name, (about, _)) in enumerate(SOURCE_TERMS.items()):
        if name in points and (term := _over_direction(points.read(name, record, site))).any():
            below.plot(frequency, term, f"C{number}", label=about)
            total += term
    below.plot(frequency, total, "k--", label="sum")
    below.set(xscale="log", ylabel="S [m²/Hz/s]")
    below.legend()
    _frequency_axis(below.xaxis)
    above.grid()
    below.grid()
    return drawing
