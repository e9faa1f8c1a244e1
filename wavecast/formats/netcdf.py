"""Opening netCDF files, and making sense of their variables and times."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import cftime
import netCDF4
import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats.classic import classic_length
from wavecast.formats.text import read_bytes
from wavecast.times import to_seconds

Variable = Any  # netCDF4.Variable


def is_netcdf(path: Path) -> bool:
    return read_bytes(path, 4) in (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


@contextmanager
def opened(path: Path) -> Iterator[netCDF4.Dataset]:
    """A file open for reading. Whatever the library cannot read becomes an InputError."""
    if not is_netcdf(path):
        raise InputError(f"{path}: is not a netCDF file")
    try:
        with netCDF4.Dataset(path) as dataset:
            # The library reads the missing part of a classic file as zeros, without a word.
            if dataset.file_format.startswith("NETCDF3") and (
                path.stat().st_size < classic_length(path)
            ):
                raise InputError(f"{path}: the file is cut short. Copy or download it again")
            yield dataset
    except (OSError, RuntimeError, UnicodeDecodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: is damaged or cut short ({cause})") from None


def close(dataset: netCDF4.Dataset) -> None:
    """Flush and close a file that is open for writing.

    When the library's own `close` fails, as on a full disk, it leaves the file marked open, closes
    it again when it is collected, and crashes. So errors are taken from the flush.
    """
    try:
        dataset.sync()
    finally:
        dataset._close(False)


@contextmanager
def to_write(path: Path, mode: Literal["w", "a"]) -> Iterator[netCDF4.Dataset]:
    dataset = netCDF4.Dataset(path, mode)
    try:
        yield dataset
    finally:
        close(dataset)


def require_version(dataset: netCDF4.Dataset, path: Path, newest: int) -> None:
    """Refuse a file that a later wavecast wrote in a format that this one does not know."""
    if hasattr(dataset, "wavecast_version") and getattr(dataset, "format_version", 1) > newest:
        raise InputError(
            f"{path}: is in format {dataset.format_version}, from wavecast "
            f"{dataset.wavecast_version}. This version reads up to format {newest}: upgrade it"
        )


def attribute(variable: Variable, name: str) -> str:
    """An attribute as lower-case text; empty if there is none."""
    return str(getattr(variable, name, "")).strip().lower()


def values(variable: Variable, index: Any = Ellipsis) -> Array:
    """Unpacked float64, with NaN where a value is missing."""
    limits = {"valid_min", "valid_max", "valid_range"} & set(variable.ncattrs())
    if hasattr(variable, "scale_factor") and limits:
        # CF wants the limits in packed units, and the library masks by them. Many files have
        # them unpacked, so they are not trusted.
        variable.set_auto_maskandscale(False)
        packed = np.asarray(variable[index])
        marks = [getattr(variable, name, ()) for name in ("_FillValue", "missing_value")]
        missing = np.isin(
            packed, np.hstack([*marks, netCDF4.default_fillvals[packed.dtype.str[1:]]])
        )
        unpacked = packed * float(variable.scale_factor) + float(getattr(variable, "add_offset", 0))
        return np.where(missing, np.nan, unpacked.astype(float))
    return np.ma.filled(np.ma.asarray(variable[index], float), np.nan)


def find_variable(
    dataset: netCDF4.Dataset,
    path: Path,
    given: str | None,
    standard_names: Sequence[str],
    usual_names: Sequence[str],
    key: str,
) -> Variable:
    """The variable that the config names, else by standard name, else by a usual name."""
    variables = dataset.variables
    if given in variables:
        return variables[given]
    if given is None:
        standard = [
            v for v in variables.values() if attribute(v, "standard_name") in standard_names
        ]
        for name in usual_names:
            for variable in standard or variables.values():
                if variable.name.lower() == name:
                    return variable
        if len(standard) == 1:
            return standard[0]
    problem = f"has no variable '{given}'" if given else "does not show which variable to read"
    raise InputError(f"{path}: {problem}. Set `{key}` to one of: {', '.join(variables)}")


def read_times(variable: Variable, path: Path) -> Array:
    """A CF time variable, in seconds since 1970. A date such as 30 February is NaN."""
    calendar = attribute(variable, "calendar") or "standard"
    numbers = np.atleast_1d(values(variable))
    if not np.isfinite(numbers).all():
        raise InputError(f"{path}: `{variable.name}` has missing values")
    try:
        dates = cftime.num2date(numbers, variable.units, calendar)
    except (ValueError, OverflowError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path}: `{variable.name}`, with units '{getattr(variable, 'units', '')}' in the "
            f"{calendar} calendar, does not give dates: {error}"
        ) from None
    times = np.full(len(dates), np.nan)
    for n, date in enumerate(dates):
        with suppress(ValueError):
            times[n] = to_seconds(datetime.fromisoformat(date.isoformat()))
    if np.isnan(times).all() and len(times):
        raise InputError(f"{path}: `{variable.name}` has no real date ({calendar} calendar)")
    # Times kept as fractions of a day miss the second by a hair.
    return times.round(3)
