"""The grids that forcing comes on, and where a position lies on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import AXIS_NAMES, Kind, describe_extent
from wavecast.domain.interpolation import Axis, Weights


@dataclass(frozen=True, eq=False)
class Rectilinear:
    """Cells are numbered row by row, along the ascending axes."""

    kind: Kind
    x: Axis
    y: Axis

    def same_as(self, other: object) -> bool:
        return isinstance(other, Rectilinear) and all(
            np.array_equal(a.values, b.values) for a, b in ((self.x, other.x), (self.y, other.y))
        )

    @property
    def extent(self) -> str:
        axes = dict(zip(AXIS_NAMES[self.kind], (self.x, self.y), strict=False))
        return describe_extent(axes) or "one point"

    @property
    def spacing(self) -> float:
        return float(min(np.median(self.x.widths), np.median(self.y.widths)))

    def locate(self, x: Array, y: Array) -> tuple[Weights, Array]:
        """Bilinear weights, and which positions are on the mesh."""
        inside = self.x.covers(x) & self.y.covers(y)
        if self.kind != "profile" and (len(self.x) == 1) != (len(self.y) == 1):
            inside[:] = False  # one row of a map says nothing of the next
        return Weights.bilinear(self.x, self.y, x, y), inside


def unit_vectors(lon: Array | float, lat: Array | float) -> Array:
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


@dataclass(frozen=True, eq=False)
class Curvilinear:
    """lon[row, column] and lat[row, column]. Cells are numbered row by row."""

    lon: Array
    lat: Array
    kind: Kind = "sphere"

    def same_as(self, other: object) -> bool:
        return isinstance(other, Curvilinear) and all(
            np.array_equal(a, b) for a, b in ((self.lon, other.lon), (self.lat, other.lat))
        )

    @property
    def extent(self) -> str:
        lon = (self.lon - self.lon.flat[0] + 180) % 360 - 180 + self.lon.flat[0]
        spans = (f"{values.min():.5g} to {values.max():.5g}" for values in (lon, self.lat))
        return "a curvilinear grid within lon {}, lat {}".format(*spans)

    @property
    def spacing(self) -> float:
        return float(np.degrees(np.median(np.linalg.norm(np.diff(self._nodes, axis=0), axis=-1))))

    @cached_property
    def _nodes(self) -> Array:
        return unit_vectors(self.lon, self.lat)

    @cached_property
    def rotation(self) -> Array:
        """The angle [radian] from east, anticlockwise, to the direction of the rows, by cell."""
        along = np.gradient(self._nodes, axis=1)
        east = unit_vectors(self.lon + 90, np.zeros_like(self.lat))
        north = np.cross(self._nodes, east)
        return np.arctan2((along * north).sum(axis=-1), (along * east).sum(axis=-1)).ravel()

    def locate(self, x: Array, y: Array) -> tuple[Weights, Array]:
        """From the nearest node, Newton's method inverts the bilinear map of a cell."""
        from scipy.spatial import KDTree

        nodes, targets = self._nodes, unit_vectors(x, y)
        shape = np.array(nodes.shape[:2])
        nearest = KDTree(nodes.reshape(-1, 3)).query(targets)[1]
        place = np.stack(np.divmod(nearest, shape[1]), axis=1).astype(float)
        for _ in range(8):
            cell = np.clip(place.astype(int), 0, shape - 2)
            (j, i), (t, s) = cell.T, (place - cell).T[:, :, None]
            a, b, c, d = nodes[j, i], nodes[j, i + 1], nodes[j + 1, i], nodes[j + 1, i + 1]
            below, above = a + s * (b - a), c + s * (d - c)
            slopes = np.stack([above - below, (1 - t) * (b - a) + t * (d - c)], axis=1)
            found = below + t * (above - below)
            miss = targets * np.linalg.norm(found, axis=1, keepdims=True) - found
            normal = slopes @ slopes.swapaxes(1, 2) + 1e-20 * np.eye(2)
            change = np.linalg.solve(normal, slopes @ miss[:, :, None])[:, :, 0]
            place = np.clip(place + change, -1, shape)
        on_mesh = ((place > -0.01) & (place < shape - 0.99)).all(axis=1)
        inside = on_mesh & (np.linalg.norm(miss, axis=1) < 0.01 * np.radians(self.spacing))
        rows, columns = (Axis(np.arange(float(size))) for size in shape)
        return Weights.bilinear(columns, rows, place[:, 1], place[:, 0]), inside


Mesh = Rectilinear | Curvilinear


def mesh_of(lon: Array, lat: Array) -> tuple[Mesh, Array | None]:
    """The simplest mesh for some 2-D coordinates, and its cells' places in them if they differ."""
    cells = np.arange(lon.size).reshape(lon.shape)
    for x, y, places in ((lon, lat, cells), (lon.T, lat.T, cells.T)):
        if np.ptp(x, axis=0).max() < 1e-5 and np.ptp(y, axis=1).max() < 1e-5:
            across, columns = Axis.ordered(np.unwrap(x[0], period=360), True)
            up, rows = Axis.ordered(y[:, 0], False)
            return Rectilinear("sphere", across, up), places[np.ix_(rows, columns)].ravel()
    return Curvilinear(lon, lat), None
