"""Reading a run's points.nc, to score it."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.spectrum import PER_DEGREE
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.observations import QUANTITIES
from wavecast.formats.records import UNFINISHED

log = logging.getLogger(__name__)

_RECORDS_AT_ONCE = 200


@dataclass(frozen=True)
class StationSeries:
    """values[quantity][time, station]"""

    times: Array
    stations: list[str]
    values: dict[str, Array]


def read_series(path: Path, band: tuple[float, float] | None = None) -> StationSeries:
    """With a band [Hz], the periods are those of the part of the spectrum within it."""
    with netcdf.opened(path) as dataset:
        missing = {"time", "station", "efth", "freq", "dir", *QUANTITIES} - set(dataset.variables)
        if missing:
            raise InputError(f"{path}: is not a points.nc: it has no {', '.join(sorted(missing))}")
        if not len(dataset["time"]):
            raise InputError(f"{path}: has no records")
        if getattr(dataset, "run_status", "") == UNFINISHED:
            log.warning("%s: the run is unfinished", path)
        times = netcdf.read_times(dataset["time"], path)
        values = {name: netcdf.values(dataset[name]) for name in QUANTITIES}
        if band:
            axes = netcdf.values(dataset["freq"]), netcdf.values(dataset["dir"])
            if band[1] <= axes[0][0] or band[0] >= axes[0][-1]:
                raise InputError(f"{path}: has no frequencies from {band[0]:g} to {band[1]:g} Hz")
            for first in np.arange(0, len(times), _RECORDS_AT_ONCE):
                part = slice(first, first + _RECORDS_AT_ONCE)
                energy = netcdf.values(dataset["efth"], part) / PER_DEGREE
                in_band = wave_parameters(energy, *axes, band)
                for name in QUANTITIES.keys() - {"hs"}:
                    values[name][part] = in_band[name]
        return StationSeries(times, [str(name) for name in dataset["station"][:]], values)
