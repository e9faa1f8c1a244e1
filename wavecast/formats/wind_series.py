"""Wind at one place, in a CSV file."""

from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.wind import STRONGEST_WIND, components
from wavecast.formats.table import Table


def read_wind_series(path: Path, names: tuple[str, str] | None) -> tuple[Array, Array, Array]:
    """Times [s since 1970], u and v. Rows without a wind are left out."""
    table = Table.read(path)
    u_name, v_name = (name.lower() for name in names or ("u10", "v10"))
    if table.has("time", u_name, v_name):
        u, v = (table.numbers(name, allow_missing=True) for name in (u_name, v_name))
    elif table.has("time", "speed", "direction") and not names:
        speed, direction = (table.numbers(n, allow_missing=True) for n in ("speed", "direction"))
        if len(wrong := np.flatnonzero((speed < 0) | (abs(direction) > 360))):
            row = wrong[0]
            raise table.error(row, f"{speed[row]:g} m/s from {direction[row]:g}° is not a wind")
        u, v = components(speed, np.where(speed == 0, 0, direction))
    else:
        raise table.lacking(f"time,{u_name},{v_name} or time,speed,direction")
    speed, times = np.hypot(u, v), table.times()
    # 99 is the commonest mark for a missing speed.
    if len(wrong := np.flatnonzero((speed > STRONGEST_WIND) | (speed.round(6) == 99))):
        message = f"{speed[wrong[0]]:g} m/s is not a wind. Leave a missing value empty"
        raise table.error(wrong[0], message)
    order = np.argsort(times, kind="stable")
    order = order[np.isfinite(speed[order])]
    clash = (np.diff(times[order]) == 0) & (np.hypot(np.diff(u[order]), np.diff(v[order])) > 0)
    if clash.any():
        raise table.error(order[clash.argmax() + 1], "this time is repeated, with another wind")
    return times[order], u[order], v[order]
