"""Refusing a grid that will not fit, before any of it is made."""

from contextlib import suppress
from pathlib import Path

import psutil

from wavecast.config.schema import Config
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.launch import launched

_PROGRAM = 300e6  # Python, the compiler and the threads' scratch space
_PER_CELL = 100  # maps, land included

ONE_RANK_ONLY = "implicit, stationary, diffracting and ray runs use threads, and are not divided"


def is_divisible(config: Config) -> bool:
    """Whether MPI ranks can share a grid."""
    numerics = config.numerics
    return numerics.solver == "explicit" and not (numerics.diffraction or config.time.stationary)


def spectra_held(config: Config) -> float:
    """For each sea point of a grid, by the rank that holds most."""
    if is_divisible(config):
        return 1 / launched()[1]
    return {"explicit": 1, "implicit": 3, "rays": 0}[config.numerics.solver]


def memory_needed(*grids: tuple[float, float, SpectralGrid]) -> float:
    """Bytes at the peak of a run, from each grid's cells, sea points and bins.

    Beside its spectrum, a point has up to ten numbers for each frequency.
    """
    return _PROGRAM + sum(
        _PER_CELL * cells + points * (4 * bins.frequencies * (bins.directions + 10) + 400)
        for cells, points, bins in grids
    )


def memory_available() -> float:
    """Bytes free on the machine, or less if a container, batch system or ulimit says so."""
    limits = [psutil.virtual_memory().available + psutil.Process().memory_info().rss]
    groups = [Path("/sys/fs/cgroup"), Path("/sys/fs/cgroup/memory")]
    with suppress(OSError):
        own = groups[0] / Path("/proc/self/cgroup").read_text().split(":")[-1].strip().lstrip("/")
        groups += [own, *own.parents]
    for group in groups:
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(int((group / name).read_text()))
    with suppress(AttributeError):  # Linux and the BSDs only
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def format_bytes(count: float) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:.0f} MB"


def require_memory(needed: float, what: str) -> None:
    if needed > (available := memory_available()):
        raise InputError(
            f"{what} is too large: it needs about {format_bytes(needed)} of memory, and "
            f"{format_bytes(available)} is available. Use a coarser `grid.resolution`, a smaller "
            "area or fewer spectral bins"
        )
