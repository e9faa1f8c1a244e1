"""A profile in a CSV file with the columns x and depth."""

from pathlib import Path

import numpy as np

from wavecast.domain.interpolation import Axis
from wavecast.errors import InputError
from wavecast.formats.relief import Relief
from wavecast.formats.table import Table


def read_relief(path: Path, positive: str | None) -> Relief:
    table = Table.read(path)
    if not table.has("x", "depth"):
        raise table.lacking("x,depth")
    x, depth = table.numbers("x"), table.numbers("depth", allow_missing=True)
    order = np.argsort(x, kind="stable")
    if len(repeats := np.flatnonzero(np.diff(x[order]) == 0)):
        raise table.error(
            order[repeats[0] + 1], "this x is repeated. A profile has one depth at each"
        )
    if len(x) < 2:
        raise InputError(f"{path}: a profile needs at least two rows")
    depth = depth[order][None] * (-1 if positive == "up" else 1)
    return Relief.held(str(path), "profile", Axis(x[order]), Axis(np.zeros(1)), depth)
