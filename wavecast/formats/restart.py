"""Restart files: the whole state of a grid and its nests, in netCDF-4 with checksums.

Format 1 has the attributes `format_version` and `config`, the variables `time` and `step_origin`,
and a group `grid_N` for each grid. A group has the attributes `label` and `kind`, and the variables
x, y, depth(y, x), freq, dir, energy(point, freq, dir) and memory_NAME(point). Points are the sea
cells, row by row.
"""

import logging
import math
import re
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError, RunError
from wavecast.formats import netcdf
from wavecast.formats.atomic import replacing
from wavecast.times import from_seconds, to_seconds
from wavecast.version import __version__

log = logging.getLogger(__name__)

FORMAT_VERSION = 1

_CONTENT = "wavecast restart"
_MEMORY = "memory_"
_POINTS_AT_ONCE = 1024
_SAME_DEPTH = 1e-4  # relative


def restart_name(time: datetime) -> str:
    """Seconds appear only if the time has them."""
    return f"restart_{time:%Y%m%dT%H%M}{f'{time:%S}' if time.second else ''}.nc"


def restarts_in(folder: Path) -> list[Path]:
    """Latest first."""
    found = folder.glob("restart_*.nc")
    named = [path for path in found if re.fullmatch(r"restart_\d{8}T\d{4}(\d\d)?", path.stem)]
    return sorted(named, key=lambda path: path.stem, reverse=True)


def is_restart(path: Path) -> bool:
    if not netcdf.is_netcdf(path):
        return False
    with netcdf.opened(path) as dataset:
        return getattr(dataset, "content", "") == _CONTENT


@dataclass(frozen=True)
class GridState:
    """`label` is the nest's path of names, and empty for the outer grid."""

    label: str
    grid: Grid
    spectrum: SpectralGrid
    #: energy[point, freq, dir], some points at a time and in order.
    energy: Iterator[Array]
    memory: dict[str, Array]


def _description(grid: Grid, spectrum: SpectralGrid) -> dict[str, tuple[tuple[str, ...], Array]]:
    """What must be the same for a state to fit."""
    return {
        "x": (("x",), grid.x.values),
        "y": (("y",), grid.y.values),
        "depth": (("y", "x"), grid.depth_map),
        "freq": (("freq",), spectrum.frequency),
        "dir": (("dir",), spectrum.direction),
    }


def write_restart(
    path: Path, time: datetime, step_origin: datetime, config: str, states: Sequence[GridState]
) -> None:
    needed = sum(4 * state.grid.size * math.prod(state.spectrum.shape) for state in states)
    if (free := shutil.disk_usage(path.parent).free) < needed:
        raise RunError(
            f"{path}: cannot be written: the disk is full ({free:,} bytes free, {needed:,} needed)"
        )
    with replacing(path) as draft, netcdf.to_write(draft, "w") as dataset:
        dataset.setncatts(
            {
                "Conventions": "CF-1.8",
                "content": _CONTENT,
                "format_version": np.int32(FORMAT_VERSION),
                "wavecast_version": __version__,
                "config": config,
            }
        )
        for name, moment in (("time", time), ("step_origin", step_origin)):
            variable = dataset.createVariable(name, "f8")
            variable.units = "seconds since 1970-01-01"
            variable[...] = to_seconds(moment)
        for number, state in enumerate(states):
            group = dataset.createGroup(f"grid_{number}")
            group.setncatts({"label": state.label, "kind": state.grid.kind})
            arrays = _description(state.grid, state.spectrum)
            arrays |= {_MEMORY + name: (("point",), v) for name, v in state.memory.items()}
            shape = state.grid.size, *state.spectrum.shape
            arrays["energy"] = ("point", "freq", "dir"), np.broadcast_to(np.float32(0), shape)
            for name, (dimensions, array) in arrays.items():
                for dimension, size in zip(dimensions, array.shape, strict=True):
                    if dimension not in group.dimensions:
                        group.createDimension(dimension, size)
                parts = -(-len(array) // _POINTS_AT_ONCE)
                chunk = (-(-len(array) // parts), *array.shape[1:])
                variable = group.createVariable(
                    name,
                    array.dtype,
                    dimensions,
                    fletcher32=True,
                    chunksizes=chunk,
                    fill_value=False,
                )
                first = 0
                for piece in state.energy if name == "energy" else [array]:
                    variable[first : first + len(piece)] = piece
                    first += len(piece)
            group["energy"].units = "m2 s rad-1"


@dataclass(frozen=True)
class Restart:
    path: Path
    time: datetime
    #: Steps end at whole multiples of their length after this.
    step_origin: datetime
    config: str
    labels: tuple[str, ...]

    @classmethod
    def open(cls, path: Path) -> "Restart":
        with netcdf.opened(path) as dataset:
            if getattr(dataset, "content", "") != _CONTENT:
                raise InputError(f"{path}: is not a wavecast restart file")
            netcdf.require_version(dataset, path, FORMAT_VERSION)
            time, origin = (from_seconds(dataset[name][...]) for name in ("time", "step_origin"))
            labels = tuple(group.label for group in dataset.groups.values())
            return cls(path, time, origin, dataset.config, labels)

    def find(self, label: str, grid: Grid, spectrum: SpectralGrid) -> "StoredState | None":
        """The state that fits a grid, under any label. None if there is none of its own label."""
        with netcdf.opened(self.path) as dataset:
            groups = sorted(dataset.groups.values(), key=lambda group: group.label != label)
            for group in groups:
                if not _difference(group, grid, spectrum):
                    return StoredState(self.path, group.name)
            if groups[0].label != label:
                return None
            where = f" in nest {label}" if label else ""
            difference = _difference(groups[0], grid, spectrum)
            if dataset.wavecast_version == "0.1.0" and _has_a_cliff(groups[0], grid, spectrum):
                log.warning(
                    "%s: version 0.1.0 ended this profile in a cliff, which is now a slope. Its "
                    "spectra are carried over, and new cells take the nearest", self.path,
                )  # fmt: skip
                sea = np.flatnonzero(np.isfinite(netcdf.values(groups[0]["depth"])[0]))
                nearest = abs(grid.column[:, None] - sea).argmin(axis=1)
                return StoredState(self.path, groups[0].name, nearest)
        raise InputError(f"{self.path}: was written for another grid: {difference} differ{where}")


def _has_a_cliff(group: netCDF4.Group, grid: Grid, spectrum: SpectralGrid) -> bool:
    """Whether a stored profile differs only on land, and on a flat stretch that adjoins land."""
    if grid.kind != "profile" or _difference(group, grid, spectrum, but="depth"):
        return False
    stored = netcdf.values(group["depth"])[0]
    land = np.isnan(stored)
    stretch = np.cumsum(~np.isclose(stored, np.roll(stored, 1), _SAME_DEPTH))
    ashore = np.isin(stretch, stretch[np.convolve(land, [1, 1, 1])[1:-1] > 0])
    same = np.isclose(stored, grid.depth_map[0], _SAME_DEPTH)
    return bool(same.any() and (ashore | same).all())


def _difference(group: netCDF4.Group, grid: Grid, spectrum: SpectralGrid, but: str = "") -> str:
    words = {"depth": "the depths or the coast", "freq": "the frequencies", "dir": "the directions"}
    for name, (_, wanted) in _description(grid, spectrum).items():
        if name == but:
            continue
        stored = netcdf.values(group[name])
        if stored.shape == wanted.shape and name == "x" and grid.kind == "sphere":
            stored += 360 * np.round((wanted[0] - stored[0]) / 360)
        tolerance = _SAME_DEPTH if name == "depth" else 1e-9
        fits = stored.shape == wanted.shape and np.allclose(stored, wanted, tolerance, 1e-6, True)
        if not fits or group.kind != grid.kind:
            return words.get(name, "the axes")
    return ""


@dataclass(frozen=True)
class StoredState:
    path: Path
    group: str
    #: The stored point for each of the grid's, if they are not the same.
    points: Array | None = None

    def read(self, energy: Array | None, span: slice) -> dict[str, Array]:
        """Fill `energy` with some points, or just verify them, and return the schemes' memory."""
        with netcdf.opened(self.path) as dataset:
            group = dataset[self.group]
            group.set_auto_mask(False)

            def at(name: str, wanted: slice) -> Array:
                variable = group[name]
                return variable[wanted] if self.points is None else variable[:][self.points[wanted]]

            for first in range(span.start, span.stop, _POINTS_AT_ONCE):
                part = at("energy", slice(first, min(first + _POINTS_AT_ONCE, span.stop)))
                if not (np.isfinite(part) & (part >= 0)).all():
                    raise InputError(f"{self.path}: holds energy that is negative or not finite")
                if energy is not None:
                    energy[first - span.start :][: len(part)] = part
            remembered = (name for name in group.variables if name.startswith(_MEMORY))
            return {name.removeprefix(_MEMORY): at(name, span) for name in remembered}
