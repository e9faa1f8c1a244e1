"""What every file of spectra offers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError


@dataclass(frozen=True)
class SiteSpectra:
    """Spectra at some sites, in the model's units and convention, read a record at a time."""

    name: str
    sites: list[str]
    #: positions[site, 2]: lon and lat if `spherical`, else x and y. None if the file has none.
    positions: Array | None
    spherical: bool
    #: Seconds since 1970. None for a stationary file, which has one record.
    times: Array | None
    #: [Hz], ascending.
    frequency: Array
    #: Where waves come from, clockwise from north, in any order.
    direction: Array
    #: read(record, sites) is energy[site, freq, dir] in m²/Hz/radian, all NaN at a dry site.
    read: Callable[[int, Array], Array]
    #: The x and y axes, if the sites are the cells of a map, row by row.
    mesh: tuple[Axis, Axis] | None = None
    #: In a nest's saved boundary, how many sites lie on its edge. The rest are the next row in.
    edge_sites: int | None = None

    def __post_init__(self) -> None:
        f = self.frequency
        if len(f) < 2 or not (f[0] > 0 and (np.diff(f) > 0).all() and f[-1] < 100):
            raise InputError(f"{self.name}: the frequencies must be positive, in Hz, and rise")
        distinct = len(np.unique((self.direction % 360).round(3)))
        if not np.isfinite(self.direction).all() or not 2 <= distinct == len(self.direction):
            raise InputError(f"{self.name}: needs two or more directions, with none repeated")
        if not self.sites or (self.positions is not None and not np.isfinite(self.positions).all()):
            raise InputError(f"{self.name}: has no sites, or one without a position")
