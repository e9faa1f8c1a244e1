"""Gridded forcing in GRIB 1 and 2, through ecCodes."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.mesh import Mesh, mesh_of
from wavecast.errors import InputError
from wavecast.formats.gridded import GriddedFile, Quantity
from wavecast.formats.text import read_bytes
from wavecast.times import format_time, to_seconds

_GEOMETRIES: dict[str, tuple[Mesh, Array | None]] = {}  # the last one, by its checksum


def is_grib(path: Path) -> bool:
    """A bulletin's header may come first."""
    start = read_bytes(path, 128)
    return b"GRIB" in start and start[start.index(b"GRIB") + 7 :][:1] in (b"\x01", b"\x02")


def _messages(path: Path, offset: int = 0) -> Generator[Any, None, None]:
    """Each field from a place in the file on. NCEP may pack u and v into one message."""
    import eccodes

    eccodes.codes_grib_multi_support_on()
    with path.open("rb") as file:
        file.seek(offset)
        try:
            while (handle := eccodes.codes_grib_new_from_file(file)) is not None:
                with closing(_Field(eccodes, handle)) as field:
                    yield field
        except eccodes.GribInternalError as error:
            raise InputError(f"{path}: is damaged or cut short ({error})") from None
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)


class _Field:
    def __init__(self, eccodes: Any, handle: Any) -> None:
        self._eccodes, self._handle = eccodes, handle

    def get(self, key: str) -> Any:
        defined = self._eccodes.codes_is_defined(self._handle, key)
        return self._eccodes.codes_get(self._handle, key) if defined else None

    def array(self, key: str, path: Path) -> Array:
        try:
            values = self._eccodes.codes_get_double_array(self._handle, key)
        except self._eccodes.GribInternalError as error:
            raise InputError(f"{path}: {self.name} cannot be decoded ({error})") from None
        masked = key == "values" and (
            self.get("bitmapPresent") or self.get("missingValueManagementUsed")
        )
        return np.where(values == self.get("missingValue"), np.nan, values) if masked else values

    @property
    def name(self) -> str:
        name = self.get("shortName")
        at_ten_metres = (self.get("typeOfLevel"), self.get("level")) == ("heightAboveGround", 10)
        return f"10{name}" if name in ("u", "v") and at_ten_metres else name

    def close(self) -> None:
        self._eccodes.codes_release(self._handle)


def open_grib(path: Path, wanted: Sequence[Quantity], given: Sequence[str | None]) -> GriddedFile:
    choices = [(name,) if name else q.grib_names for q, name in zip(wanted, given, strict=True)]
    offsets: dict[str, dict[datetime, int]] = {}
    units, seen, relative = {}, set(), False
    for field in _messages(path):
        seen.add(name := field.name)
        if any(name in names for names in choices):
            stamp = f"{field.get('validityDate'):08d}{field.get('validityTime'):04d}"
            time = datetime.strptime(stamp, "%Y%m%d%H%M")
            if time in offsets.setdefault(name, {}):
                raise InputError(
                    f"{path}: has {name} twice for {format_time(time)}. Keep one level, forecast "
                    "or ensemble member"
                )
            offsets[name][time], units[name] = int(field.get("offset")), field.get("units")
            relative = bool(field.get("uvRelativeToGrid"))
    names = [next((name for name in names if name in offsets), "") for names in choices]
    if "" in names:
        key, missing = wanted[names.index("")].key, choices[names.index("")][0]
        raise InputError(
            f"{path}: has no {missing}. Set `{key}` to one of: {', '.join(sorted(seen))}"
        )
    times = sorted(offsets[names[0]])
    if any(sorted(offsets[name]) != times for name in names):
        raise InputError(f"{path}: {' and '.join(names)} are not given for the same times")

    def load(name: str, record: int, take: Callable[[_Field], Any]) -> Any:
        with closing(_messages(path, offsets[name][times[record]])) as fields:
            return take(next(field for field in fields if field.name == name))

    def read(record: int, cells: Array) -> Array:
        def values(field: _Field) -> Array:
            places = _geometry(field, path)[1]
            return field.array("values", path)[cells if places is None else places[cells]]

        return np.array([load(name, record, values) for name in names])

    return GriddedFile(
        path,
        tuple(names),
        tuple(units[name] for name in names),
        np.array([to_seconds(time) for time in times]),
        lambda record: load(names[0], record, lambda field: _geometry(field, path)[0]),
        read,
        relative,
    )


def _geometry(field: _Field, path: Path) -> tuple[Mesh, Array | None]:
    checksum = field.get("md5GridSection")
    if checksum not in _GEOMETRIES:
        columns, rows = (field.get(a) or field.get(b) or 0 for a, b in (("Ni", "Nx"), ("Nj", "Ny")))
        if columns * rows != field.get("numberOfDataPoints") or field.get("alternativeRowScanning"):
            raise InputError(f"{path}: is on a {field.get('gridType')} grid. Ask for a regular one")
        shape = (columns, rows) if field.get("jPointsAreConsecutive") else (rows, columns)
        lon, lat = (field.array(key, path).reshape(shape) for key in ("longitudes", "latitudes"))
        _GEOMETRIES.clear()
        _GEOMETRIES[checksum] = mesh_of(lon, lat)
    return _GEOMETRIES[checksum]
