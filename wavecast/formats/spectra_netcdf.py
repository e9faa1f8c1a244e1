"""Spectra at sites in netCDF: wavecast's own files, wavespectra's, and WAVEWATCH III's."""

from pathlib import Path

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.spectrum import PER_DEGREE
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.records import FORMAT_VERSION
from wavecast.formats.site_spectra import SiteSpectra


def read_spectra(path: Path) -> SiteSpectra:
    with netcdf.opened(path) as dataset:
        netcdf.require_version(dataset, path, FORMAT_VERSION)
        efth = _first(dataset, path, "efth")
        frequency, direction = (
            _first(dataset, path, "freq", "frequency"),
            _first(dataset, path, "dir", "direction"),
        )
        roles = dict.fromkeys(frequency.dimensions, "freq") | dict.fromkeys(
            direction.dimensions, "dir"
        )
        times = None
        if "time" in efth.dimensions:
            roles["time"], times = "time", netcdf.read_times(_first(dataset, path, "time"), path)
        others = [name for name in efth.dimensions if name not in roles]
        site = max(others, key=lambda name: len(dataset.dimensions[name]), default=None)
        count = len(dataset.dimensions[site]) if site else 1
        if efth.size != count * len(frequency) * len(direction) * (
            1 if times is None else len(times)
        ):
            raise InputError(f"{path}: `efth` must be on time, site, frequency and direction")
        order = [roles.get(name, "site" if name == site else "") for name in efth.dimensions]
        factor = _per_radian(efth, path)
        positions, spherical = _positions(dataset, site, count)
        names = _names(dataset, site, count)
        edge_sites = getattr(dataset, "edge_sites", None)
        axes = netcdf.values(frequency), _coming_from(direction)

    def read(record: int, sites: Array) -> Array:
        index = tuple({"time": record, "": 0}.get(role, slice(None)) for role in order)
        with netcdf.opened(path) as dataset:
            energy = netcdf.values(dataset["efth"], index)
        kept = [role for role in order if role not in ("time", "")]
        energy = energy.transpose([kept.index(r) for r in ("site", "freq", "dir") if r in kept])
        return factor * energy.reshape(count, *energy.shape[-2:])[sites]

    return SiteSpectra(str(path), names, positions, spherical, times, *axes, read, None, edge_sites)


def _first(dataset: netCDF4.Dataset, path: Path, *names: str) -> netcdf.Variable:
    for name in names:
        if name in dataset.variables:
            return dataset[name]
    raise InputError(f"{path}: is not a file of spectra: it has no `{names[0]}`")


def _per_radian(efth: netcdf.Variable, path: Path) -> float:
    units = netcdf.attribute(efth, "units")
    # A bare file with wavespectra's names has wavespectra's units.
    if "deg" in units or (not units and "dir" in efth.dimensions):
        return 1 / PER_DEGREE
    if "rad" in units and "log" not in units:
        return 1.0
    raise InputError(f"{path}: `efth` has units '{units}'. They must say per degree or per radian")


def _coming_from(direction: netcdf.Variable) -> Array:
    degrees = netcdf.values(direction)
    if netcdf.attribute(direction, "units").startswith("rad"):
        degrees = np.degrees(degrees)
    words = (
        f"{netcdf.attribute(direction, 'standard_name')} {netcdf.attribute(direction, 'long_name')}"
    )
    return (degrees + 180 * ("to" in words.replace("_", " ").split() and "from" not in words)) % 360


def _positions(dataset: netCDF4.Dataset, site: str | None, count: int) -> tuple[Array | None, bool]:
    for names in (("lon", "lat"), ("longitude", "latitude"), ("x", "y")):
        if dataset.variables.keys() >= set(names):
            columns = []
            for variable in (dataset[name] for name in names):  # the first time's, if they move
                index = tuple(slice(None) if name == site else 0 for name in variable.dimensions)
                columns.append(np.broadcast_to(netcdf.values(variable, index or ...), count))
            return np.stack(columns, axis=1), names[0] != "x"
    return None, False


def _names(dataset: netCDF4.Dataset, site: str | None, count: int) -> list[str]:
    for name in ("station_name", "station", site):
        if name in dataset.variables and dataset[name].dimensions[:1] == (site,):
            labels = dataset[name][:]
            return [
                str(n).strip()
                for n in (netCDF4.chartostring(labels) if labels.ndim > 1 else labels)
            ]
    return [str(number + 1) for number in range(count)]
