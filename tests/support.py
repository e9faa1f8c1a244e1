"""Small runs and small files. Every test starts in an empty folder of its own."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import xarray as xr
import yaml
from click.testing import CliRunner

import wavecast
from wavecast.cli import main
from wavecast.compiled.threads import Team
from wavecast.config.load import load_config
from wavecast.domain.grid import Grid
from wavecast.domain.interpolation import Axis
from wavecast.runs.case import prepare
from wavecast.runs.model import Model
from wavecast.runs.winds import wind_source
from wavecast.times import parse_time

ROOT = Path(__file__).parent.parent
START = "2020-01-01"
PACKAGES = ["wam3", "wam4", "alves-banner"]
SCHEMES = ["upwind", "third-order"]
SMALL_SPECTRUM = {"frequencies": 20, "lowest": 0.06, "ratio": 1.12, "directions": 12}
WW3_SPECTRUM = {"frequencies": 36, "lowest": 0.035, "ratio": 1.1, "directions": 24}
BASIN = {"depth": 100, "lon": [-80, -78], "lat": [30, 32], "resolution": 0.25}
WESTERLY = {"speed": 15, "direction": 270}
SWELL = {"hs": 2, "tp": 10, "direction": 270, "spread": 20}


def config(duration="3h", step=None, **keys):
    time = {"start": START, "duration": duration, "step": step}
    return {"time": time, "grid": BASIN, "spectrum": SMALL_SPECTRUM} | keys


class Results:
    def __init__(self, folder):
        self.folder = Path(folder)
        for name in ("fields", "points"):
            path = self.folder / f"{name}.nc"
            setattr(self, name, xr.load_dataset(path) if path.exists() else None)


def run(*args, threads=1, **keys):
    return Results(wavecast.run(config(*args, **keys), threads=threads))


def model(*args, **keys):
    case = prepare(load_config(config(*args, **keys)))
    return Model(case, Team(1), case.initial, case.config.time.start)


def advance(sea, hours):
    end = sea.time + timedelta(hours=hours)
    while sea.time < end:
        sea.advance(min(end, sea.time + sea.case.step))


def command(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


def write_config(path="run.yaml", **keys):
    Path(path).write_text(yaml.safe_dump(config(**keys)))
    return path


def write_depth(depth, path="depth.nc", **axes):
    """Give the axes in the order of the array's dimensions."""
    attributes = {"units": "m", "positive": "down"}
    xr.Dataset({"depth": (tuple(axes), np.array(depth, float), attributes)}, axes).to_netcdf(path)
    return path


def wind_dataset(u, v, hours=(0, 3, 6), lon=(-81, -79, -77), lat=(29, 31, 33)):
    """u and v are numbers, or functions of hour, lat and lon."""
    times = np.datetime64(START, "ns") + (np.array(hours) * 3600e9).astype("timedelta64[ns]")
    mesh = np.meshgrid(hours, lat, lon, indexing="ij")
    variables = {
        name: (("time", "lat", "lon"), np.zeros(mesh[0].shape) + (f(*mesh) if callable(f) else f))
        for name, f in (("u10", u), ("v10", v))
    }
    axes = {"time": times, "lat": np.array(lat, float), "lon": np.array(lon, float)}
    return xr.Dataset(variables, axes)


def angle_between(a, b):
    return abs((np.asarray(a) - b + 180) % 360 - 180)


def storm(path="storm.nc", days=1, first=0, strength=1):
    """A wind that turns, strengthens and varies in space, every three hours."""

    def part(turn):
        return lambda hour, lat, lon: (
            strength * (14 + 5 * np.sin(hour / 5) + lat - 31) * turn(hour / 7 + lon / 4)
        )

    wind_dataset(part(np.cos), part(np.sin), np.arange(24 * first, 24 * days + 1, 3)).to_netcdf(
        path
    )
    return path


def coast():
    """Config keys for a shoaling bed with an island, a nest, and a nest in that."""
    lat, lon = 30 + np.arange(12) / 6, -80 + np.arange(12) / 6
    depth = np.tile(np.geomspace(400, 5, 12), (12, 1))
    depth[8, 3:5] = np.nan
    path = write_depth(depth, lat=lat, lon=lon)
    inner = {"depth": path, "lon": [-79.3, -79.1], "lat": [30.8, 31], "resolution": 0.05}
    outer = {"depth": path, "lon": [-79.6, -78.8], "lat": [30.5, 31.3], "resolution": 0.1}
    nests = [{"name": "inner", "grid": inner, "spectrum": {"directions": 16}}]
    return {
        "grid": {"depth": path},
        "nests": [{"name": "bay", "grid": outer, "nests": nests}],
        "output": {"points": {"stations": [{"name": "a", "lon": -79.2, "lat": 30.9}]}},
    }


def same_records(first, second, last_only=False):
    """Whether two runs of `coast` agree to the bit on every grid."""
    for label in ("", "bay", "bay/inner"):
        a, b = (Results(Path(folder, label)) for folder in (first, second))
        chosen = {"time": -1 if last_only else slice(None)}
        assert a.points.hs[-1] > 0.1
        if not (
            a.fields[chosen].equals(b.fields[chosen]) and a.points[chosen].equals(b.points[chosen])
        ):
            return False
    return True


def wind_at(wind, time, lon, lat, until=None):
    """u + iv at some places, as the model would have it, and what `check` says of it."""
    lon, lat, time = (
        np.atleast_1d(lon).astype(float),
        np.atleast_1d(lat).astype(float),
        parse_time(time),
    )
    x, y = np.unique(lon), np.unique(lat)
    depth = np.full((len(y), len(x)), np.nan)
    depth[np.searchsorted(y, lat), np.searchsorted(x, lon)] = 100
    grid = Grid("sphere", Axis(x, True), Axis(y), depth)
    source = wind_source(load_config(config(wind=wind)).wind, grid, None)
    summary = source.check(time, parse_time(until or time))
    found = source.at(time)
    vectors = np.broadcast_to(found.speed * (found.east + 1j * found.north), grid.size)
    return vectors[grid.number[np.searchsorted(y, lat), np.searchsorted(x, lon)]], summary
