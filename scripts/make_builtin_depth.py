"""Derive wavecast/data/etopo5.nc, the depths behind `depth: builtin`.

    python scripts/make_builtin_depth.py /usr/share/ferret-vis/data/etopo5.cdf

The source is ETOPO5 (NOAA National Geophysical Data Center, 1988; public domain), as in Debian's
ferret-datasets package.
"""

import argparse
from pathlib import Path

import netCDF4
import numpy as np
from scipy import ndimage

from wavecast.compiled.arrays import Array
from wavecast.formats.builtin_depth import PATH

PER_DEGREE = 12
LEVELS = 255

#: A place (lon, lat) in each body of water: the Pacific, the Mediterranean and the Black Sea.
SEAS = ((200, 0), (18, 35), (34, 43))


def ocean(elevation: Array) -> Array:
    """Cells below sea level that belong to the world ocean.

    Straits narrower than a cell are closed in the source, so gaps of up to four cells are bridged.
    Land below sea level, lakes and the Caspian, whose floor the source lacks, are left out.
    """
    below = elevation < 0
    labels, _ = ndimage.label(ndimage.binary_dilation(below, np.ones((5, 5))))
    kept = [labels[(lat + 90) * PER_DEGREE, lon * PER_DEGREE] for lon, lat in SEAS]
    return below & np.isin(labels, kept)


def depth_levels(deepest: float) -> Array:
    """Whole metres while those are under 2.6% apart, then a geometric series."""
    whole = np.arange(1, 38)
    return np.concatenate([whole, np.geomspace(38, deepest, LEVELS - len(whole))])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    with netCDF4.Dataset(parser.parse_args().source) as source:
        elevation = np.asarray(source["ROSE"][:])
    levels = depth_levels(-elevation.min())
    nearest = np.searchsorted((levels[1:] + levels[:-1]) / 2, -elevation)
    with netCDF4.Dataset(PATH, "w") as target:
        target.title = "World ocean depth at 5 arc-minutes"
        target.source = "ETOPO5, NOAA National Geophysical Data Center (1988). Public domain."
        for name, first, size in (("lat", -90, len(elevation)), ("lon", 0, elevation.shape[1])):
            target.createDimension(name, size)
            target.createVariable(name, "f8", name)[:] = first + np.arange(size) / PER_DEGREE
        target.createDimension("level", LEVELS + 1)
        depth = target.createVariable("depth_of_level", "f4", "level")
        depth.units = "m"
        depth[:] = np.concatenate([[np.nan], levels])
        level = target.createVariable(
            "level_of_cell", "u1", ("lat", "lon"),
            compression="zlib", complevel=9, chunksizes=(361, 360), fill_value=False,
        )  # fmt: skip
        level[:] = np.where(ocean(elevation), nearest + 1, 0)
    print(f"{PATH}: {PATH.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
