"""ERA5's two-dimensional wave spectra, in netCDF from the Climate Data Store."""

from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats import netcdf
from wavecast.formats.layout import Layout
from wavecast.formats.site_spectra import SiteSpectra

#: The base-10 logarithm of density per hertz and radian, missing where there is no energy.
VARIABLE = "d2fd"


def read_spectra(path: Path) -> SiteSpectra:
    with netcdf.opened(path) as dataset:
        dimensions = dataset[VARIABLE].dimensions
        bins = [next((d for d in dimensions if d.startswith(word)), "") for word in ("freq", "dir")]
        if not dataset.variables.keys() >= set(bins):
            raise InputError(f"{path}: `{VARIABLE}` needs axes of frequency and direction numbers")
        layout = Layout.of(dataset, dataset[VARIABLE], path, whole=bins)
        frequency, direction = (netcdf.values(dataset[name]) for name in bins)
    if layout.kind != "sphere" or (frequency % 1).any() or direction.max() > 24:
        raise InputError(f"{path}: `{VARIABLE}` is not on ERA5's numbered bins, by lon and lat")
    frequency, going_to = 0.03453 * 1.1 ** (frequency - 1), 7.5 + 15 * (direction - 1)
    positions = np.stack([a.ravel() for a in np.meshgrid(layout.x.values, layout.y.values)], axis=1)

    def read(record: int, sites: Array) -> Array:
        with netcdf.opened(path) as dataset:
            logarithm = layout.read_cells(dataset[VARIABLE], sites, record)
        if dimensions.index(bins[0]) > dimensions.index(bins[1]):
            logarithm = logarithm.swapaxes(1, 2)
        dry = np.isnan(logarithm).all(axis=(1, 2), keepdims=True)
        return np.where(dry, np.nan, np.nan_to_num(10**logarithm))

    names = [str(number + 1) for number in range(len(positions))]
    axes = frequency, (going_to + 180) % 360
    return SiteSpectra(
        str(path), names, positions, True, layout.times, *axes, read, (layout.x, layout.y)
    )
