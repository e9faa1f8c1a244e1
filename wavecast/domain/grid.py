"""The spatial grid: two axes, a depth for each cell, and the numbering of its sea points."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.constants import EARTH_RADIUS
from wavecast.domain.interpolation import Axis, Weights

Kind = Literal["sphere", "plane", "profile", "point"]
Side = Literal["west", "east", "south", "north"]
SIDES: tuple[Side, ...] = ("west", "east", "south", "north")

#: The names of each kind's axes, x first.
AXIS_NAMES: dict[Kind, tuple[str, ...]] = {
    "sphere": ("lon", "lat"),
    "plane": ("x", "y"),
    "profile": ("x",),
    "point": (),
}

METRES_PER_DEGREE = EARTH_RADIUS * np.pi / 180


@dataclass(frozen=True)
class Grid:
    """A rectilinear grid, in degrees on a sphere and metres otherwise.

    Axes ascend, and one that the kind lacks is the single value 0. depth_map[y, x] is NaN on
    land, and negative on ground that a tide may cover. Only sea points are numbered, row by row
    from the south-west.
    """

    kind: Kind
    x: Axis
    y: Axis
    depth_map: Array
    #: blocked_map[axis, y, x]: the share of each cell's width that small islands shade.
    blocked_map: Array | None = None
    #: Where the depths came from, in words.
    source: str = ""
    #: wall_map[axis, y, x]: the share of the energy that structures let on to the next cell.
    wall_map: Array | None = None

    @property
    def axes(self) -> dict[str, Axis]:
        """The axes that this kind has, by name, x first."""
        return dict(zip(AXIS_NAMES[self.kind], (self.x, self.y), strict=False))

    @property
    def sides(self) -> tuple[Side, ...]:
        """The edges through which waves can enter."""
        along_x: tuple[Side, ...] = ("west", "east") if self.axes and not self.x.periodic else ()
        return (*along_x, "south", "north") if len(self.axes) == 2 else along_x

    @property
    def unit(self) -> float:
        """Metres in one unit of y, and of x before any narrowing."""
        return METRES_PER_DEGREE if self.kind == "sphere" else 1.0

    @property
    def position_names(self) -> tuple[str, ...]:
        """What a site's two coordinates are called, even along an axis that the grid lacks."""
        return AXIS_NAMES["sphere" if self.kind == "sphere" else "plane"]

    @cached_property
    def sea(self) -> Array:
        return np.isfinite(self.depth_map)

    @cached_property
    def size(self) -> int:
        return int(self.sea.sum())

    @cached_property
    def number(self) -> Array:
        """number[y, x] of each sea point, and −1 on land."""
        return np.where(self.sea, self.sea.cumsum().reshape(self.sea.shape) - 1, -1)

    @cached_property
    def row(self) -> Array:
        return np.nonzero(self.sea)[0]

    @cached_property
    def column(self) -> Array:
        return np.nonzero(self.sea)[1]

    @cached_property
    def depth(self) -> Array:
        return self.depth_map[self.sea]

    @cached_property
    def positions(self) -> tuple[Array, Array]:
        return self.x.values[self.column], self.y.values[self.row]

    @cached_property
    def narrowing(self) -> Array:
        """cos(latitude) of each point on a sphere, else 1."""
        if self.kind == "sphere":
            return np.cos(np.radians(self.positions[1]))
        return np.ones(self.size)

    @cached_property
    def widths(self) -> tuple[Array, Array]:
        """The size of each point's cell [m] along x and y; infinite along an axis it lacks."""
        along_x = self.unit * self.x.widths[self.column] * self.narrowing
        return along_x, self.unit * self.y.widths[self.row]

    def rows(self, first: int, last: int) -> "Grid":
        """A band of this grid."""
        if last - first == len(self.y):
            return self
        depth, blocked, walls = (
            None if field is None else field[..., first:last, :]
            for field in (self.depth_map, self.blocked_map, self.wall_map)
        )
        assert depth is not None
        return Grid(self.kind, self.x, self.y.part(first, last), depth, blocked, self.source, walls)

    def neighbours(self, axis: int, step: int) -> Array:
        """The point one cell along x (axis 0) or y (axis 1); a point itself where it has none."""
        return self._neighbours[axis, step]

    @cached_property
    def _neighbours(self) -> dict[tuple[int, int], Array]:
        return {(axis, step): self._moved(axis, step) for axis in (0, 1) for step in (-1, 1)}

    def _moved(self, axis: int, step: int) -> Array:
        index = [self.column, self.row]
        length = self.sea.shape[1 - axis]
        moved = index[axis] + step
        wraps = axis == 0 and self.x.periodic
        index[axis] = moved % length if wraps else np.clip(moved, 0, length - 1)
        found = self.number[index[1], index[0]]
        return np.where(found < 0, np.arange(self.size), found)

    def transparency(self, axis: int) -> Array:
        """The share of the energy that gets through each point's cell along x (0) or y (1).

        Beside land it is 1, because what the source shows there is mostly the coast itself.
        """
        if self.blocked_map is None:
            return np.ones(self.size)
        sea = np.pad(self.sea, 1, "edge")
        offshore = sea[:-2, 1:-1] & sea[2:, 1:-1] & sea[1:-1, :-2] & sea[1:-1, 2:]
        return 1 - (self.blocked_map[axis] * offshore)[self.sea]

    def transmission(self, axis: int) -> Array:
        """The share of the energy that structures let from each point to the next along an axis."""
        return np.ones(self.size) if self.wall_map is None else self.wall_map[axis][self.sea]

    def edge(self, side: Side, inset: int = 0) -> Array:
        """The sea points on one side, or `inset` rows in from it."""
        numbers = self.number.T if side in ("west", "east") else self.number
        line = numbers[inset if side in ("west", "south") else -1 - inset]
        return line[line >= 0]

    def rim(self, sides: Collection[Side], rows: int = 1) -> Array:
        """The sea points of the outer rows, each once, anticlockwise and outermost first."""
        way: dict[Side, int] = {"south": 1, "east": 1, "north": -1, "west": -1}
        lines = [
            self.edge(s, n)[:: way[s]].tolist() for n in range(rows) for s in way if s in sides
        ]
        return np.array(list(dict.fromkeys(point for line in lines for point in line)), int)

    def nearest(self, x: float, y: float) -> tuple[int, float]:
        """The nearest sea point, and its distance in the axes' units."""
        east, north = self.positions[0] - x, self.positions[1] - y
        if self.kind == "sphere":
            east = ((east + 180) % 360 - 180) * self.narrowing
        distance = np.hypot(east, north * (len(self.axes) == 2))
        return int(distance.argmin()), float(distance.min())

    def contains(self, x: Array, y: Array) -> Array:
        return self.x.covers(x) & self.y.covers(y)

    def weights(self, x: Array, y: Array) -> Weights:
        """Bilinear weights on the sea points round each position. On land they are all 0."""
        cells = Weights.bilinear(self.x, self.y, x, y).among(self.sea.ravel())
        return Weights(np.maximum(self.number.ravel()[cells.index], 0), cells.weight)

    def to_map(self, values: Array) -> Array:
        """Values at sea points, laid out on the axes that this kind has, with NaN on land."""
        full = np.full(self.sea.shape, np.nan, values.dtype)
        full[self.sea] = values
        return full.reshape(self.sea.shape[2 - len(self.axes) :])

    def place(self, x: float, y: float) -> str:
        """A position in words."""
        parts = [f"{name} {value:.7g}" for name, value in zip(self.axes, (x, y), strict=False)]
        return ", ".join(parts) or "the single point"

    def place_of(self, point: int | np.integer) -> str:
        return self.place(self.positions[0][point], self.positions[1][point])


def describe_extent(axes: dict[str, Axis]) -> str:
    """The span of some axes in words."""
    return ", ".join(f"{n} {a.values[0]:.7g} to {a.values[-1]:.7g}" for n, a in axes.items())
