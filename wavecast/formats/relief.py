"""What every source of depths offers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Kind
from wavecast.domain.interpolation import Axis


@dataclass(frozen=True)
class Relief:
    """Depths on their own axes, read a window at a time."""

    name: str
    kind: Kind
    x: Axis
    y: Axis
    #: read(rows, columns) is depth[rows, columns] in metres, positive down; NaN where unknown.
    read: Callable[[Array, Array], Array]

    @classmethod
    def held(cls, name: str, kind: Kind, x: Axis, y: Axis, depth: Array) -> "Relief":
        """Depths that are already in memory."""
        return cls(name, kind, x, y, lambda rows, columns: depth[np.ix_(rows, columns)])
