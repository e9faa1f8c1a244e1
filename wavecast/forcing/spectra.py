"""Spectra from files, at chosen points of the grid and on its bins."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.blending import Blend, blend_all
from wavecast.domain.interpolation import Weights
from wavecast.domain.remap import Remap
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.forcing.timeline import Timeline, files_name, moment
from wavecast.formats import netcdf, spectra_era5, spectra_netcdf, spectra_swan, spectra_tpar
from wavecast.formats.site_spectra import SiteSpectra
from wavecast.formats.text import read_bytes
from wavecast.times import to_seconds

log = logging.getLogger(__name__)

_HIGHEST_HS = 50.0


@dataclass(frozen=True)
class TparMeaning:
    """What a TPAR file's columns are. None is not stated."""

    period: str | None = None
    spread: str | None = None
    gamma: float = 3.3


def open_spectra(path: Path, spectrum: SpectralGrid, tpar: TparMeaning) -> SiteSpectra:
    """A file of any known format. `spectrum` is the bins for a format that has none."""
    if netcdf.is_netcdf(path):
        with netcdf.opened(path) as dataset:
            is_era5 = spectra_era5.VARIABLE in dataset.variables
        return (spectra_era5 if is_era5 else spectra_netcdf).read_spectra(path)
    start = read_bytes(path, 100).lstrip(b"\xef\xbb\xbf \t\r\n").upper()
    if start.startswith(b"SWAN"):
        return spectra_swan.read_spectra(path)
    if not start.startswith(b"TPAR"):
        raise InputError(f"{path}: is not a file of spectra: not netCDF, nor SWAN's, nor TPAR")
    if not (tpar.period and tpar.spread):
        log.warning(
            "%s: TPAR does not say what its columns are. They are read as the %s period and the "
            "spread in %s. Set `period` and `spread` beside `file` to confirm or change that",
            path, tpar.period or "peak", tpar.spread or "degrees",
        )  # fmt: skip
    return spectra_tpar.read_spectra(
        path, spectrum, tpar.period == "mean", tpar.spread == "power", tpar.gamma
    )


class InTime:
    """A timeline of spectra[n, freq, dir], blended between its records."""

    def __init__(self, timeline: Timeline, spectrum: SpectralGrid) -> None:
        self._timeline, self._spectrum = timeline, spectrum
        self._blend: tuple[int, Blend] | None = None

    def at(self, time: datetime) -> Array:
        before, share = self._timeline.locate(time)
        if not share:
            return self._timeline.record(before)
        if self._blend is None or self._blend[0] != before:
            pair = self._timeline.record(before), self._timeline.record(before + 1)
            self._blend = before, Blend(*pair, self._spectrum)
        return self._blend[1].at(share)


class FileSpectra:
    """Some files' spectra, one after another in time, at the targets of some weights on sites."""

    def __init__(
        self, files: Sequence[SiteSpectra], weights: Weights, spectrum: SpectralGrid
    ) -> None:
        first = files[0]
        for file in files[1:]:
            if first.times is None or file.times is None:
                raise InputError(f"{file.name}: a series of files must all have times")
            if not np.array_equal(np.asarray(file.positions), np.asarray(first.positions)):
                raise InputError(f"{file.name}: has other sites than {first.name}")
        self.name = files_name([file.name for file in files])
        self._spectrum = spectrum
        self._sites, self._weights = weights.compact()
        times = [np.zeros(1) if file.times is None else file.times for file in files]
        self._records = [
            (file, n) for file, t in zip(files, times, strict=True) for n in range(len(t))
        ]
        self._timeline = Timeline(self.name, np.concatenate(times), self._read)
        self._remap: tuple[SiteSpectra, Remap] | None = None
        self._timed = first.times is not None
        self._largest = self._lost = 0.0
        self.at = InTime(self._timeline, spectrum).at

    def check(self, start: datetime, end: datetime) -> str:
        """Reads every record that the run needs. A file with one record holds for all time."""
        times = self._timeline.times
        steady = len(times) == 1
        if steady and self._timed and not to_seconds(start) == times[0] == to_seconds(end):
            log.warning("%s: has only %s, which is used throughout", self.name, moment(times[0]))
        for number in range(1) if steady else self._timeline.needed(start, end):
            self._timeline.record(number)
        if self._lost > 0.05 * self._largest:
            log.warning(
                "%s: up to %.2f m of Hs is at frequencies outside the model's. Widen `spectrum`",
                self.name, 4 * np.sqrt(self._lost),
            )  # fmt: skip
        span = "steady" if steady else f"{moment(times[0])} to {moment(times[-1])}"
        height = 4 * np.sqrt(self._largest)
        return (
            f"{self.name}: {len(self._sites)} site(s); {span}; Hs at most {height:.2f} m in the run"
        )

    def _read(self, number: int) -> Array:
        file, record = self._records[number]
        energy = file.read(record, self._sites)
        when = "" if file.times is None else f" at {moment(file.times[record])}"
        wet = np.isfinite(energy).sum(axis=(1, 2)) > 0
        weights = self._weights.among(wet)
        if not weights.served.any():
            raise InputError(f"{file.name}: has no data{when} at the sites beside the grid")
        energy[~wet] = 0
        if self._remap is None or self._remap[0] is not file:
            self._remap = file, Remap(file.frequency, file.direction, self._spectrum)
        remap = self._remap[1]
        whole, kept = remap.variances(energy)
        sound = (whole < (_HIGHEST_HS / 4) ** 2) & (energy.min(axis=(1, 2)) >= -1e-6 * energy.max())
        if not sound.all():
            site = file.sites[self._sites[sound.argmin()]]
            raise InputError(
                f"{file.name}: the spectrum of site {site}{when} has missing or negative values, "
                f"or an Hs over {_HIGHEST_HS:g} m"
            )
        self._largest, self._lost = (
            max(self._largest, whole.max()),
            max(self._lost, (whole - kept).max()),
        )
        return blend_all(remap(energy.clip(0)), weights.weight, weights.index, self._spectrum)
