"""Wind at one place, in a table or an NDBC file."""

import logging
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.wind import STRONGEST_WIND, components, to_ten_metres
from wavecast.errors import InputError
from wavecast.formats.columns import understand
from wavecast.formats.dates import DateHints
from wavecast.formats.ndbc import is_ndbc, read_ndbc
from wavecast.formats.table import TIME_KEYS, Table
from wavecast.formats.text import read_text

log = logging.getLogger(__name__)

_BUOY_HEIGHT = 5.0  # of the anemometer on most of NDBC's buoys [m]


def read_wind_series(
    path: Path, names: tuple[str, str] | None, height: float | None, hints: DateHints
) -> tuple[Array, Array, Array]:
    """Times [s since 1970], and u and v at 10 m. Rows without a wind are left out."""
    text = read_text(path)
    if is_ndbc(text):
        records = read_ndbc(path, text)
        if not records.values.keys() >= {"speed", "direction"}:
            raise InputError(f"{path}: has no wind")
        if height is None:
            height = _BUOY_HEIGHT
            log.warning(
                "%s: does not give its anemometer's height, so %g m is assumed. Set `wind.height`",
                path, height,
            )  # fmt: skip
        times, lines = records.times, records.lines
        u, v = _from_polar(records.values["speed"], records.values["direction"], path, lines)
    else:
        u_name, v_name = (understand(name)[0] for name in names or ("u10", "v10"))
        table = Table(path, TIME_KEYS, text)
        lines = table.lines
        if table.has_times() and table.has(u_name, v_name):
            u, v = (table.numbers(name, "speed", allow_missing=True) for name in (u_name, v_name))
        elif table.has_times() and table.has("speed", "direction") and not names:
            speed = table.numbers("speed", "speed", allow_missing=True)
            u, v = _from_polar(speed, table.numbers("direction", "angle", True), path, lines)
        else:
            raise table.lacking(f"time,{u_name},{v_name} or time,speed,direction")
        times = table.times(hints)

    def refuse(rows: Array, message: str) -> None:
        if len(rows):
            raise InputError(f"{path}:{lines[rows[0]]}: {message}")

    speed = np.hypot(u, v)
    marks = np.isin(speed.round(6), (99, 99.9, 99.99))  # the commonest marks for "missing"
    impossible = np.flatnonzero((speed > STRONGEST_WIND) | marks)
    refuse(impossible, "this speed is not a real wind. Leave a missing value empty")
    order = np.argsort(times, kind="stable")
    order = order[np.isfinite(speed[order])]
    clash = (np.diff(times[order]) == 0) & (np.hypot(np.diff(u[order]), np.diff(v[order])) > 0)
    refuse(order[1:][clash], "this time is repeated, with another wind")
    factor = to_ten_metres(height or 10.0)
    return times[order], factor * u[order], factor * v[order]


def _from_polar(
    speed: Array, direction: Array, path: Path, lines: list[int]
) -> tuple[Array, Array]:
    for row in np.flatnonzero((speed < 0) | (abs(direction) > 360)):
        raise InputError(
            f"{path}:{lines[row]}: {speed[row]:g} m/s from {direction[row]:g}° is not a wind. "
            "Leave a missing value empty"
        )
    return components(speed, np.where(speed == 0, 0, direction))
