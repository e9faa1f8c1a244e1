"""The rays that reach a station, over the bed that bends them."""

import logging

import cmocean
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from wavecast.analysis.plots.chart import Chart
from wavecast.analysis.plots.style import figure, greatest
from wavecast.compiled.arrays import Array
from wavecast.config.load import load_config
from wavecast.domain.grid import Grid
from wavecast.errors import InputError
from wavecast.formats.rays import StoredRays
from wavecast.formats.results import Results
from wavecast.runs.grids import build_grid

log = logging.getLogger(__name__)

_FREQUENCIES = (0.6, 1.0, 1.7)  # over the peak's


def bed_of(points: Results) -> Grid | None:
    """A ray run writes no fields, so its grid is made again from its config."""
    try:
        config = load_config({key: points.config[key] for key in ("time", "grid", "spectrum")})
        return build_grid(config.grid, config.spectrum.grid())
    except InputError as error:
        log.warning("The rays are drawn without their bed. %s", error)
        return None


def ray_fans(rays: StoredRays, bed: Grid | None, station: str, period: float, title: str) -> Figure:
    """A ray for each direction, at frequencies round that of a peak period, which may be NaN."""
    peak = 1 / period if period > 0 else float(np.median(rays.frequency))
    nearest = (abs(np.log(rays.frequency / (factor * peak))).argmin() for factor in _FREQUENCIES)
    fans = {
        frequency: [np.column_stack([ray.x, ray.y]) for ray in rays.fan(station, frequency)]
        for frequency in rays.frequency[sorted(set(nearest))]
    }
    nodes = np.concatenate([path for fan in fans.values() for path in fan])
    axes, depth = _ground(bed, nodes, rays.spherical)
    chart = Chart(axes, None if depth is None else np.isnan(depth), {}, {station: tuple(nodes[0])})
    width, height = chart.size(4.5)
    wide = width > 1.6 * height
    if wide:
        width, height = chart.size(7)
    rows, columns = (len(fans), 1) if wide else (1, len(fans))
    drawing = figure(columns * (width + 0.7) + 1, rows * (height + 0.7) + 0.4, title)
    panels = drawing.subplots(rows, columns, squeeze=False).ravel()
    for panel, (frequency, fan) in zip(panels, fans.items(), strict=True):
        chart.draw(panel)
        panel.locator_params(nbins=5)
        panel.set_title(f"{frequency:.3g} Hz, {1 / frequency:.3g} s")
        paths = [_on_chart(path, chart) for path in fan]
        panel.add_collection(LineCollection(paths, colors="orangered", lw=0.8), autolim=False)
        if depth is None:
            panel.set_facecolor("white")
        else:
            scale = PowerNorm(0.5, 0, greatest(depth))
            mesh = panel.pcolormesh(*chart.edges, depth, cmap=cmocean.cm.deep, norm=scale, zorder=0)
    if depth is not None:
        drawing.colorbar(mesh, ax=list(panels), label="Depth [m]", shrink=0.8)
    return drawing


def _ground(
    bed: Grid | None, nodes: Array, spherical: bool
) -> tuple[dict[str, Array], Array | None]:
    """The axes and depths to draw. A profile is as wide as it is long."""
    if bed and len(bed.axes) == 2:
        return {name: axis.values for name, axis in bed.axes.items()}, bed.depth_map
    if bed and bed.axes:
        y = nodes[0, 1] + np.ptp(bed.x.values) * np.array([-0.25, 0.25])
        return {"x": bed.x.values, "y": y}, np.tile(bed.depth_map.ravel(), (2, 1))
    spans = np.linspace(nodes.min(axis=0) - 0.01, nodes.max(axis=0) + 0.01, 20).T
    return dict(zip(("lon", "lat") if spherical else ("x", "y"), spans, strict=True)), None


def _on_chart(path: Array, chart: Chart) -> Array:
    """With a gap where it leaves one side of a globe for the other."""
    placed = np.column_stack([chart.within(path[:, 0]), path[:, 1]])
    jumps = (abs(np.diff(placed[:, 0])) > 180) & ("lon" in chart.axes)
    return np.insert(placed, np.flatnonzero(jumps) + 1, np.nan, axis=0)
