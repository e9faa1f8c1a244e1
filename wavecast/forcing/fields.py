"""Gridded files' records, one after another, interpolated to chosen positions."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.domain.interpolation import Weights
from wavecast.domain.mesh import Curvilinear, Mesh, unit_vectors
from wavecast.errors import InputError
from wavecast.forcing.timeline import files_name, moment
from wavecast.formats import netcdf
from wavecast.formats.gridded import GriddedFile, Quantity
from wavecast.formats.gridded_grib import is_grib, open_grib
from wavecast.formats.gridded_netcdf import open_netcdf

_STRAIGHT = np.radians(1.0)  # a mesh turned less than this needs no word on its components
_REACH = 2.5  # cells of a file's mesh, from which a gap may be filled


def is_gridded(path: Path) -> bool:
    return netcdf.is_netcdf(path) or is_grib(path)


class Sample(NamedTuple):
    """values[variable, cell] at the mesh's `cells`, and the weights from those to the positions."""

    file: GriddedFile
    when: str
    mesh: Mesh
    cells: Array
    values: Array
    weights: Weights
    inside: Array


class FieldSeries:
    def __init__(
        self,
        paths: Sequence[Path],
        wanted: Sequence[Quantity],
        given: Sequence[str | None],
        grid: Grid,
    ) -> None:
        self.files = [(open_grib if is_grib(p) else open_netcdf)(p, wanted, given) for p in paths]
        self.name = files_name(paths) + self.files[0].remark
        self.times = np.concatenate([file.times for file in self.files])
        self.first_mesh = self.files[0].mesh(0)
        self._starts = np.cumsum([0, *(len(file.times) for file in self.files)])
        self._grid = grid
        #: Where the fields are wanted. Set it before the first record, if not at the sea points.
        self.positions = grid.positions
        self._located: tuple[Mesh, Array, Weights, Array] | None = None

    @property
    def description(self) -> str:
        file = self.files[0]
        units = file.units[0] or "no units stated"
        return f"{' and '.join(file.names)} [{units}] on {self.first_mesh.extent}"

    def sample(self, number: int) -> Sample:
        place = int(np.searchsorted(self._starts, number, "right")) - 1
        file, record = self.files[place], int(number - self._starts[place])
        mesh = file.mesh(record)
        if self._located is None or not mesh.same_as(self._located[0]):
            self._require_comparable(file, mesh)
            weights, inside = mesh.locate(*self.positions)
            self._located = mesh, *weights.compact(), inside
        mesh, cells, weights, inside = self._located
        return Sample(
            file, moment(file.times[record]), mesh, cells, file.read(record, cells), weights, inside
        )

    def _require_comparable(self, file: GriddedFile, mesh: Mesh) -> None:
        kinds = mesh.kind, self._grid.kind
        if np.isfinite(mesh.spacing) and kinds[0] != kinds[1] and kinds != ("profile", "plane"):
            raise InputError(f"{file.path}: is on {mesh.extent}, but the grid is a {kinds[1]}")

    def uncovered(self, sample: Sample, point: int | np.integer, remedy: str = "") -> InputError:
        return InputError(
            f"{sample.file.path}: does not cover the grid. At {sample.when} it has "
            f"{sample.mesh.extent}, and there is sea at {self._grid.place_of(point)}{remedy}"
        )


def east_and_north(sample: Sample, values: Array, grid_relative: bool | None, key: str) -> Array:
    """A vector's values[2, cell], turned from the mesh's axes if they follow those."""
    file, mesh = sample.file, sample.mesh
    relative = file.grid_relative if grid_relative is None else grid_relative
    if not isinstance(mesh, Curvilinear) or relative is False:
        return values
    angle = mesh.rotation[sample.cells]
    if relative is None:
        if abs(angle).max() < _STRAIGHT:
            return values
        raise InputError(
            f"{file.path}: its grid is turned by up to {np.degrees(abs(angle).max()):.0f}°, "
            f"and it does not say whether the {key} follows it. "
            f"Set `{key}.components` to grid or earth"
        )
    u, v = values
    return np.array([u * np.cos(angle) - v * np.sin(angle), v * np.cos(angle) + u * np.sin(angle)])


def nearest_served(grid: Grid, served: Array, lacking: Array, mesh: Mesh) -> tuple[Array, Array]:
    """For each of the points `lacking`, the nearest of `served`, and whether that is too far."""
    from scipy.spatial import KDTree

    if not len(served):
        return lacking, np.ones(len(lacking), bool)
    spherical = grid.kind == "sphere"
    places = np.degrees(unit_vectors(*grid.positions)) if spherical else np.stack(grid.positions, 1)
    distance, nearest = KDTree(places[served]).query(places[lacking])
    return served[nearest], distance > _REACH * mesh.spacing
