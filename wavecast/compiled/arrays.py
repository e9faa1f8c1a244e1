"""Arrays laid out for kernels."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: An array of any shape and type. Docstrings give the axes, as in energy[point, freq, dir].
Array = NDArray[Any]

_CACHE_LINE = 64


def zeros(*shape: int) -> Array:
    """float32 zeros that start on a cache line, so that no vector load straddles two."""
    size = 4 * math.prod(shape)
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE
    return raw[start : start + size].view(np.float32).reshape(shape)


def single(values: Any) -> Array:
    """A contiguous float32 copy."""
    return np.array(values, np.float32, order="C")
