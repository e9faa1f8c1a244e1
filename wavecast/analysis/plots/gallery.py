"""Choosing the pictures that a run's files allow, and writing them."""

import logging
import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from wavecast.analysis.buoys import Buoys, rows_of
from wavecast.analysis.plots import curves, fans, maps, spectra
from wavecast.analysis.plots.chart import Chart
from wavecast.analysis.plots.style import STYLE, nearest_record
from wavecast.errors import InputError
from wavecast.formats.atomic import writing
from wavecast.formats.cycle_status import finished_cycles
from wavecast.formats.observations import Observations
from wavecast.formats.rays import RAYS_FILE, StoredRays, read_rays
from wavecast.formats.records import FIELDS_FILE, POINTS_FILE
from wavecast.formats.results import Results, open_results
from wavecast.settings import suggest
from wavecast.times import to_seconds

log = logging.getLogger(__name__)

PLOTS_FOLDER = "plots"
MOST_STATIONS = 12


@dataclass(frozen=True)
class Wishes:
    """Without `at`, each picture shows its own peak."""

    at: datetime | None = None
    only: Collection[str] = ()
    #: Observations before this, and those of these stations, are left out.
    since: datetime | None = None
    exclude: Collection[str] = ()
    buoy_filter: bool = False
    animation: bool = True


@dataclass(frozen=True)
class _Grid:
    """The outer grid, whose place is ".", or a nest."""

    place: Path
    title: str
    fields: Results | None
    points: Results | None
    rays: StoredRays | None


def plot(folder: Path, buoys: Buoys | None = None, wishes: Wishes = Wishes()) -> list[Path]:
    """Do what `wavecast plot` does. A folder of cycles stands for its latest."""
    with ExitStack() as stack:
        grids = _open_grids(max(finished_cycles(folder).values(), default=folder), stack)
        stations = {name for grid in grids if grid.points for name in grid.points.stations}
        for option, names in (("--only", wishes.only), ("--exclude", wishes.exclude)):
            for name in set(names) - stations:
                hint = suggest(name, sorted(stations))
                raise InputError(f"{option}: there is no station '{name}'. {hint}")
        if buoys and not stations:
            raise InputError("--observed: the run has no stations. Set `output.points.stations`")
        observed = _counted(buoys.read(stations), wishes) if buoys else None
        if observed and not any(_seen(grid, observed) for grid in grids):
            raise InputError(
                f"--observed: nothing falls within the run at its stations "
                f"({', '.join(sorted(stations))}). If a file names one otherwise, set --station"
            )
        stack.enter_context(matplotlib.rc_context(STYLE))
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script the font lacks
        written: list[Path] = []
        for grid in grids:
            target = folder / PLOTS_FOLDER / grid.place
            with writing(target):
                written += _draw(grid, grids, _seen(grid, observed), wishes, target)
        return written


def _open_grids(root: Path, stack: ExitStack) -> list[_Grid]:
    if not root.is_dir():
        raise InputError(f"{root}: is not a folder. Give a run's `output.directory`")
    names = (FIELDS_FILE, POINTS_FILE)
    grids = []
    for place in sorted({path.parent for name in names for path in root.rglob(name)}):
        fields, points = (
            stack.enter_context(open_results(place / name)) if (place / name).exists() else None
            for name in names
        )
        config = next(filter(None, (points, fields))).config
        traced = config.get("numerics", {}).get("solver") == "rays"
        rays = read_rays(place / RAYS_FILE) if traced and (place / RAYS_FILE).exists() else None
        title = config.get("name", place.name)
        # The ray solver writes no fields, so any beside its points are an earlier run's.
        grids.append(
            _Grid(place.relative_to(root), title, None if traced else fields, points, rays)
        )
    if not grids:
        raise InputError(f"{root}: has no {' or '.join(names)}. Give a run's `output.directory`")
    return grids


def _counted(observed: Observations, wishes: Wishes) -> Observations:
    late = observed.times >= (to_seconds(wishes.since) if wishes.since else -np.inf)
    return rows_of(observed, late & ~np.isin(observed.stations, list(wishes.exclude)))


def _seen(grid: _Grid, observed: Observations | None) -> dict[int, Observations]:
    """By site, what was observed during the run."""
    if not (grid.points and observed):
        return {}
    during = (observed.times >= grid.points.times[0]) & (observed.times <= grid.points.times[-1])
    rows = (during & (observed.stations == name) for name in grid.points.stations)
    return {site: rows_of(observed, chosen) for site, chosen in enumerate(rows) if chosen.any()}


def _draw(
    grid: _Grid, grids: list[_Grid], seen: dict[int, Observations], wishes: Wishes, target: Path
) -> Iterator[Path]:
    def save(name: str, drawing: Figure) -> Path:
        target.mkdir(parents=True, exist_ok=True)
        drawing.savefig(target / f"{name}.png")
        return target / f"{name}.png"

    fields, points, title = grid.fields, grid.points, grid.title
    if fields:
        found = maps.survey(fields)
        record = nearest_record(fields, wishes.at) if wishes.at else found.peak
        nests = {
            other.place.name: other.fields.axes
            for other in grids
            if other.fields and grid.place in other.place.parents
        }
        if len(fields.axes) == 2:
            places = zip(points.stations, *points.axes.values(), strict=True) if points else ()
            chart = Chart(
                fields.axes, np.isnan(found.highest), nests, {p[0]: p[1:] for p in places}
            )
            yield save("map", maps.height_map(fields, chart, found.name, record, title))
            if len(fields.variables) > 1:
                yield save("fields", maps.all_maps(fields, chart, record, title))
            if len(fields.times) > 1:
                yield save("highest", maps.highest_map(fields, chart, found, title))
                if wishes.animation:
                    maps.animate(fields, chart, found, title, target / "animation.gif")
                    yield target / "animation.gif"
        elif fields.axes:
            yield save("profile", curves.profile(fields, record, nests, title))
        elif not points:
            yield save("series", curves.series(fields, None, None, title))
    if points:
        if seen:
            yield save("scatter", curves.scatter(points, seen, title))
        bed = fans.bed_of(points) if grid.rays else None
        for site, stem in _chosen(points, seen, wishes.only).items():
            if grid.rays:
                period = points.read("tp", _record(points, site, wishes), site)
                name = points.stations[site]
                fan = fans.ray_fans(grid.rays, bed, name, float(period), f"{title}: rays to {name}")
                yield save(f"rays_{stem}", fan)
            for kind, drawing in _of_station(points, site, seen.get(site), wishes, title):
                yield save(f"{kind}_{stem}", drawing)


def _chosen(points: Results, seen: Collection[int], only: Collection[str]) -> dict[int, str]:
    """The sites to draw, those with a buoy first, and a name for the files of each."""
    sites = [site for site, name in enumerate(points.stations) if name in only or not only]
    if not only and len(sites) > MOST_STATIONS:
        log.info("Drawing %d of %d stations. Choose others with --only", MOST_STATIONS, len(sites))
        sites = sorted(sites, key=lambda site: site not in seen)[:MOST_STATIONS]
    stems = [re.sub(r"[^\w.-]", "_", name)[:60] for name in points.stations]
    folded = [stem.lower() for stem in stems]
    return {s: stems[s] + f"_{s}" * (folded.count(folded[s]) > 1) for s in sites}


def _record(points: Results, site: int, wishes: Wishes) -> int:
    if wishes.at:
        return nearest_record(points, wishes.at)
    return int(np.nan_to_num(points.read("hs", slice(None), site)).argmax())


def _of_station(
    points: Results, site: int, seen: Observations | None, wishes: Wishes, title: str
) -> Iterator[tuple[str, Figure]]:
    title = f"{title} at {points.stations[site]}"
    record = _record(points, site, wishes)
    if len(points.times) > 1:
        yield "series", curves.series(points, site, seen, title)
        yield "spectrogram", spectra.spectrogram(points, site, title)
    yield "spectrum", spectra.polar_spectrum(points, site, record, wishes.buoy_filter, title)
    if "sds" in points:
        yield "sources", spectra.source_terms(points, site, record, title)
