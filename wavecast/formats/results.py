"""Reading a run's fields.nc or points.nc a piece at a time, to draw it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import yaml

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.records import FINISHED, FORMAT_VERSION

log = logging.getLogger(__name__)


class Results:
    """An open file. `axes` are a grid's, or the positions of the stations, x first."""

    def __init__(self, dataset: netCDF4.Dataset, path: Path) -> None:
        netcdf.require_version(dataset, path, FORMAT_VERSION)
        if "time" not in dataset.variables or not hasattr(dataset, "wavecast_version"):
            raise InputError(f"{path}: was not written by wavecast")
        if not len(dataset["time"]):
            raise InputError(f"{path}: has no records")
        if (status := getattr(dataset, "run_status", FINISHED)) != FINISHED:
            log.warning("%s: the run is %s", path, status)
        self._dataset = dataset
        self.converged = getattr(dataset, "converged", "yes") == "yes"
        self.config: dict[str, Any] = yaml.safe_load(getattr(dataset, "config", "{}"))
        self.times = netcdf.read_times(dataset["time"], path)
        self.axes = {name: self.read(name) for name in ("lon", "lat", "x", "y") if name in self}
        self.stations = [str(name) for name in dataset["station"][:]] if "station" in self else []
        #: What varies in time.
        self.variables = [
            name
            for name, variable in dataset.variables.items()
            if name != "time" and variable.dimensions[:1] == ("time",)
        ]

    def __contains__(self, name: str) -> bool:
        return name in self._dataset.variables

    def read(self, name: str, *index: Any) -> Array:
        return netcdf.values(self._dataset[name], index or Ellipsis)

    def units(self, name: str) -> str:
        return str(getattr(self._dataset[name], "units", ""))


@contextmanager
def open_results(path: Path) -> Iterator[Results]:
    with netcdf.opened(path) as dataset:
        yield Results(dataset, path)
