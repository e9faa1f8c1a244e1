"""rays.nc: the paths by which waves reach the stations."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.rays import ENDINGS, Nodes, Rays
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.atomic import replacing
from wavecast.formats.variables import COORDINATES, VARIABLES, Variable
from wavecast.version import __version__

FORMAT_VERSION = 1

RAYS_FILE = "rays.nc"

_RAY = ("site", "freq", "dir", "member")
_ALONG = {
    "direction": COORDINATES["dir"],
    "travel_time": Variable("s", "time that energy takes from here to the station"),
    "depth": VARIABLES["dpt"],
}


@dataclass(frozen=True)
class StoredRays:
    """What a rays.nc holds."""

    stations: list[str]
    #: [Hz], and [degree] at the station, of the bins.
    frequency: Array
    direction: Array
    #: Whether x and y are longitude and latitude, or metres.
    spherical: bool
    rays: Rays
    #: A digest of all that the rays depend on.
    traced_for: str

    def path(self, station: str, frequency: float, direction: float) -> Nodes:
        """The ray in the middle of the nearest bin, from the station outward."""
        turn = abs((self.direction - direction + 180) % 360 - 180)
        return self.fan(station, frequency)[turn.argmin()]

    def fan(self, station: str, frequency: float, every_ray: bool = False) -> list[Nodes]:
        """At the nearest frequency: the middle ray of each direction bin, or every ray."""
        rays, band = self.rays, abs(np.log(self.frequency / frequency)).argmin()
        size, per_bin = rays.count[0, 0].size, rays.count.shape[-1]
        first = (self.stations.index(station) * len(self.frequency) + band) * size
        numbers = first + (np.arange(size) if every_ray else np.arange(per_bin // 2, size, per_bin))
        spans = (slice(rays.first[n], rays.first[n + 1]) for n in numbers)
        return [Nodes(*(values[span] for values in rays.nodes)) for span in spans]


def _along(spherical: bool) -> dict[str, Variable]:
    """The variables of Nodes, in its order."""
    return {n: COORDINATES[n] for n in (("lon", "lat") if spherical else ("x", "y"))} | _ALONG


def write_rays(path: Path, stored: StoredRays, config: str) -> None:
    rays = stored.rays
    with replacing(path) as draft, netcdf.to_write(draft, "w") as dataset:

        def add(name: str, about: Variable, dimensions: tuple[str, ...], values: Array) -> None:
            variable = dataset.createVariable(name, values.dtype, dimensions)
            variable.setncatts({key: value for key, value in about._asdict().items() if value})
            variable[:] = values

        dataset.setncatts(
            {
                "Conventions": "CF-1.8",
                "title": "Wave rays, traced back from each station",
                "history": f"written by wavecast {__version__}",
                "wavecast_version": __version__,
                "format_version": np.int32(FORMAT_VERSION),
                "traced_for": stored.traced_for,
                "config": config,
            }
        )
        sizes = (*rays.count.shape, len(rays.nodes.x))
        for dimension, size in zip((*_RAY, "node"), sizes, strict=True):
            dataset.createDimension(dimension, size)
        add("station", Variable("", "station name"), ("site",), np.array(stored.stations))
        add("freq", COORDINATES["freq"], ("freq",), stored.frequency)
        add("dir", COORDINATES["dir"], ("dir",), stored.direction)
        add("count", Variable("1", "nodes of the ray, stored ray after ray"), _RAY, rays.count)
        add("ending", Variable("", "where the ray ends"), _RAY, rays.ending)
        dataset["ending"].flag_values = np.arange(len(ENDINGS), dtype=np.int8)
        dataset["ending"].flag_meanings = " ".join(ENDINGS)
        for (name, about), values in zip(_along(stored.spherical).items(), rays.nodes, strict=True):
            add(name, about, ("node",), values)


def read_rays(path: Path) -> StoredRays:
    with netcdf.opened(path) as dataset:
        netcdf.require_version(dataset, path, FORMAT_VERSION)
        dataset.set_auto_mask(False)
        spherical = "lon" in dataset.variables
        needed = {"station", "freq", "dir", "count", "ending", *_along(spherical)}
        if missing := needed - set(dataset.variables):
            raise InputError(f"{path}: is not a rays.nc: it has no {', '.join(sorted(missing))}")
        nodes = Nodes(*(dataset[name][:] for name in _along(spherical)))
        rays = Rays(dataset["count"][:], dataset["ending"][:], nodes)
        whole = rays.count.min() > 0 and rays.first[-1] == len(nodes.x)
        if not (whole and all(np.isfinite(values).all() for values in nodes)):
            raise InputError(f"{path}: is damaged")
        stations = [str(name) for name in dataset["station"][:]]
        axes = dataset["freq"][:], dataset["dir"][:]
        return StoredRays(stations, *axes, spherical, rays, getattr(dataset, "traced_for", ""))
