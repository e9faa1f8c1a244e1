"""Writing fields.nc and points.nc, one record at a time.

They are classic netCDF, not HDF5. That can be read while the run goes on, no reader can lock the
model out, and a run that is killed leaves every earlier record whole.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import RunError
from wavecast.formats.variables import (
    COORDINATES,
    POINT_VARIABLES,
    SOURCE_TERMS,
    SPECTRUM,
    VARIABLES,
    Variable,
)
from wavecast.version import __version__

#: The global attribute `run_status`. The words are of one length, so no data moves when it changes.
UNFINISHED, FINISHED = "unfinished", "successful"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a full disk, or any other failure to write, as a RunError."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise RunError(f"{path}: cannot be written: {cause}") from None


def define(
    dataset: netCDF4.Dataset,
    name: str,
    about: Variable,
    dimensions: Sequence[str],
    datatype: str = "f4",
    **attributes: Any,
) -> Any:
    """Add a variable. Only data in float32 may have missing values."""
    fill = np.float32("nan") if datatype == "f4" else None
    variable = dataset.createVariable(name, datatype, tuple(dimensions), fill_value=fill)
    described = {key: value for key, value in about._asdict().items() if value}
    variable.setncatts(described | attributes)
    return variable


class RecordFile:
    """A file with a time axis that grows."""

    def __init__(self, path: Path, start: datetime, title: str, config: str) -> None:
        self.path, self._start = path, start
        self._constants: dict[str, Array] = {}
        with writing(path):
            path.unlink(missing_ok=True)  # whoever has the old file open keeps it
            self._dataset = netCDF4.Dataset(path, "w", format="NETCDF3_64BIT_OFFSET")
            self._dataset.set_fill_off()
            self._dataset.setncatts(
                {
                    "Conventions": "CF-1.8",
                    "title": title,
                    "source": f"wavecast {__version__}",
                    "history": f"written by wavecast {__version__}",
                    "wavecast_version": __version__,
                    "run_status": UNFINISHED,
                    "config": config,
                }
            )
            self._dataset.createDimension("time", None)
            about = Variable(f"seconds since {start.isoformat(' ')}", "time", "time")
            define(self._dataset, "time", about, ["time"], "f8", calendar="standard", axis="T")

    @classmethod
    def for_fields(
        cls, path: Path, start: datetime, title: str, config: str, grid: Grid, names: Sequence[str]
    ) -> "RecordFile":
        file = cls(path, start, title, config)
        with writing(path):
            for (name, axis), letter in zip(grid.axes.items(), "XY", strict=False):
                file._add_coordinate(name, name, axis.values, axis=letter)
            for name in names:
                define(file._dataset, name, VARIABLES[name], ["time", *reversed(grid.axes)])
        return file

    @classmethod
    def for_points(
        cls,
        path: Path,
        start: datetime,
        title: str,
        config: str,
        spectrum: SpectralGrid,
        stations: Sequence[str],
        positions: Mapping[str, Array],
        source_terms: bool,
    ) -> "RecordFile":
        file = cls(path, start, title, config)
        dataset = file._dataset
        with writing(path):
            for name, coordinate in positions.items():
                file._add_coordinate(name, "site", coordinate)
            file._add_coordinate("freq", "freq", spectrum.frequency)
            file._add_coordinate("dir", "dir", spectrum.direction)
            length = max(len(name.encode()) for name in stations)
            dataset.createDimension("name_length", length)
            about = Variable("", "station name", "platform_name")
            define(dataset, "station", about, ["site", "name_length"], "S1", _Encoding="utf-8")
            encoded = np.array([name.encode() for name in stations])
            file._constants["station"] = encoded.view("S1").reshape(-1, length)
            located = {"coordinates": " ".join([*positions, "station"])}
            for name in POINT_VARIABLES:
                define(dataset, name, VARIABLES[name], ["time", "site"], **located)
            spectral = {"efth": SPECTRUM}
            if source_terms:
                spectral |= {n: Variable("m2 degree-1", t) for n, (t, _) in SOURCE_TERMS.items()}
            for name, about in spectral.items():
                define(dataset, name, about, ["time", "site", "freq", "dir"], **located)
        return file

    def append(self, time: datetime, values: Mapping[str, Array]) -> None:
        """Write one record, and flush it."""
        dataset = self._dataset
        with writing(self.path):
            # Values go in only once the header is complete, or each new variable would move them.
            while self._constants:
                name, constant = self._constants.popitem()
                dataset[name][:] = constant
            record = len(dataset.dimensions["time"])
            for name, value in values.items():
                dataset[name][record] = value
            dataset["time"][record] = (time - self._start).total_seconds()
            dataset.sync()

    def close(self, finished: bool) -> None:
        with writing(self.path):
            if finished:
                self._dataset.run_status = FINISHED
            self._dataset.close()

    def _add_coordinate(self, name: str, dimension: str, values: Array, **attributes: str) -> None:
        if dimension not in self._dataset.dimensions:
            self._dataset.createDimension(dimension, len(values))
        define(self._dataset, name, COORDINATES[name], [dimension], "f8", **attributes)
        self._constants[name] = values
