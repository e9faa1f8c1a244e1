"""The paths by which waves reach some stations."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import SIDES

#: Where a ray that is followed back from its station ends. `cut` is in the open sea.
ENDINGS = (*SIDES, "coast", "cut")


class Nodes(NamedTuple):
    """Points along rays, each ray from its station outward."""

    #: In the grid's units. A longitude does not jump at the seam of a periodic grid.
    x: Array
    y: Array
    #: That waves come from [degree]. It does not jump at north.
    direction: Array
    #: That energy takes from here to the station [s].
    time: Array
    #: [m]
    depth: Array


@dataclass(frozen=True)
class Rays:
    """count and ending are [station, freq, dir, ray in the bin], and nodes come in that order."""

    count: Array
    #: An index in ENDINGS.
    ending: Array
    nodes: Nodes

    @cached_property
    def first(self) -> Array:
        """The node at the station of each ray, in flat order, and then the number of nodes."""
        return np.concatenate([[0], self.count.cumsum(dtype=np.int64)])

    @cached_property
    def last(self) -> Array:
        """The node at the far end of each ray."""
        return self.first[1:] - 1

    @cached_property
    def frequency_bin(self) -> Array:
        """Of each ray."""
        return np.arange(self.count.size) // self.count[0, 0].size % self.count.shape[1]
