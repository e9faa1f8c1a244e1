"""Writing fields.nc, points.nc and boundary.nc, one record at a time.

They are classic netCDF, not HDF5. That can be read while the run goes on, no reader can lock the
model out, and a run that is killed leaves every earlier record whole.
"""

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import SpectralGrid
from wavecast.formats import netcdf
from wavecast.formats.atomic import flush_to_disk, replacing, writing
from wavecast.formats.classic import classic_length
from wavecast.formats.variables import ALL_VARIABLES, COORDINATES, SOURCE_TERMS, SPECTRUM, Variable
from wavecast.version import __version__

FORMAT_VERSION = 1

FIELDS_FILE, POINTS_FILE, BOUNDARY_FILE = "fields.nc", "points.nc", "boundary.nc"

#: The global attribute `run_status`. The words are of one length, so no data moves when it changes.
UNFINISHED, FINISHED = "unfinished", "successful"

#: Defines a file's variables, and returns the values of those that do not change with time.
Layout = Callable[[netCDF4.Dataset], dict[str, Array]]


def _define(
    dataset: netCDF4.Dataset,
    name: str,
    about: Variable,
    dimensions: Sequence[str],
    datatype: str = "f4",
    **attributes: Any,
) -> None:
    """Only data in float32 may have missing values."""
    fill = np.float32("nan") if datatype == "f4" else None
    variable = dataset.createVariable(name, datatype, tuple(dimensions), fill_value=fill)
    variable.setncatts({key: value for key, value in about._asdict().items() if value} | attributes)


def field_layout(grid: Grid, names: Sequence[str]) -> Layout:
    def layout(dataset: netCDF4.Dataset) -> dict[str, Array]:
        for (name, axis), letter in zip(grid.axes.items(), "XY", strict=False):
            dataset.createDimension(name, len(axis))
            _define(dataset, name, COORDINATES[name], [name], "f8", axis=letter)
        for name in names:
            _define(dataset, name, ALL_VARIABLES[name], ["time", *reversed(grid.axes)])
        return {name: axis.values for name, axis in grid.axes.items()}

    return layout


def site_layout(
    spectrum: SpectralGrid,
    stations: Sequence[str],
    positions: Mapping[str, Array],
    names: Sequence[str],
    source_terms: bool,
    **attributes: int,
) -> Layout:
    def layout(dataset: netCDF4.Dataset) -> dict[str, Array]:
        dataset.setncatts({name: np.int32(value) for name, value in attributes.items()})
        encoded = np.array([name.encode() for name in stations])
        constants = {**positions, "freq": spectrum.frequency, "dir": spectrum.direction}
        sizes = (len(stations), *spectrum.shape, encoded.itemsize)
        for dimension, size in zip(("site", "freq", "dir", "name_length"), sizes, strict=True):
            dataset.createDimension(dimension, size)
        for name in constants:
            _define(dataset, name, COORDINATES[name], ["site" if name in positions else name], "f8")
        about = Variable("", "station name", "platform_name")
        _define(dataset, "station", about, ["site", "name_length"], "S1", _Encoding="utf-8")
        located = {"coordinates": " ".join([*positions, "station"])}
        for name in names:
            _define(dataset, name, ALL_VARIABLES[name], ["time", "site"], **located)
        spectral = {"efth": SPECTRUM}
        if source_terms:
            spectral |= {n: Variable("m2 degree-1", text) for n, (text, _) in SOURCE_TERMS.items()}
        for name, about in spectral.items():
            _define(dataset, name, about, ["time", "site", "freq", "dir"], **located)
        return constants | {"station": encoded.view("S1").reshape(len(stations), -1)}

    return layout


def create(
    path: Path,
    start: datetime,
    title: str,
    config: str,
    layout: Layout,
    notes: Mapping[str, Any] | None = None,
) -> None:
    """With no records, and `notes` as attributes. Whoever has an older file open keeps it."""
    with replacing(path) as draft:
        # Made in memory, because the library moves the data each time the header grows.
        dataset = netCDF4.Dataset(path.name, "w", format="NETCDF3_64BIT_OFFSET", memory=1)
        dataset.setncatts(
            {
                "Conventions": "CF-1.8",
                "title": title,
                "source": f"wavecast {__version__}",
                "history": f"written by wavecast {__version__}",
                "wavecast_version": __version__,
                "format_version": np.int32(FORMAT_VERSION),
                "run_status": UNFINISHED,
                "config": config,
                **(notes or {}),
            }
        )
        dataset.createDimension("time", None)
        about = Variable(f"seconds since {start.isoformat(' ')}", "time", "time")
        _define(dataset, "time", about, ["time"], "f8", calendar="standard", axis="T")
        for name, values in layout(dataset).items():
            dataset[name][:] = values
        draft.write_bytes(dataset.close())
        os.truncate(draft, classic_length(draft))  # the buffer is longer than the file


class Written(NamedTuple):
    """What a file holds so far."""

    config: str
    records: int


def inspect(path: Path) -> Written:
    with netcdf.opened(path) as dataset:
        netcdf.require_version(dataset, path, FORMAT_VERSION)
        return Written(getattr(dataset, "config", ""), len(dataset.dimensions.get("time", ())))


class RecordFile:
    """A file open for adding records, or for writing them again."""

    def __init__(self, path: Path, config: str) -> None:
        self.path = path
        with writing(path):
            self._dataset = netCDF4.Dataset(path, "a")
        self._set("run_status", UNFINISHED)
        if self._dataset.config != config:  # a resumed run has been made longer
            self._dataset.close()
            with replacing(path) as draft:  # on a copy, because the data may have to move
                shutil.copyfile(path, draft)
                with netcdf.to_write(draft, "a") as copy:
                    copy.config = config
            self._dataset = netCDF4.Dataset(path, "a")
        self._dataset.set_fill_off()

    def write(self, record: int, seconds: float, values: Mapping[str, Array]) -> None:
        """Write one record, and flush it."""
        with writing(self.path):
            for name, value in values.items():
                self._dataset[name][record] = value
            self._dataset["time"][record] = seconds
            self._dataset.sync()

    def secure(self) -> None:
        """Make the records so far outlast a power cut."""
        with writing(self.path):
            flush_to_disk(self.path)

    def close(self, finished: bool) -> None:
        try:
            self._set("run_status", FINISHED if finished else UNFINISHED)
        finally:
            with writing(self.path):
                netcdf.close(self._dataset)

    def _set(self, name: str, value: str) -> None:
        if self._dataset.getncattr(name) != value:
            with writing(self.path):
                self._dataset.setncattr(name, value)
                self._dataset.sync()
