"""wavecast, a third-generation spectral ocean-wave model."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from wavecast.errors import InputError, RunError, TryAgainError, WavecastError
from wavecast.times import parse_time
from wavecast.version import __version__

__all__ = [
    "InputError",
    "RunError",
    "TryAgainError",
    "WavecastError",
    "__version__",
    "cycle",
    "run",
]

_Source = str | PathLike[str] | Mapping[str, Any]

# The functions import what they need, so that `import wavecast` and `--help` load no numba.


def run(
    config: _Source,
    overrides: Iterable[str] = (),
    *,
    threads: int | None = None,
    resume: bool = False,
) -> Path:
    """Do what `wavecast run` does, and return the folder of results.

    `config` is a file, or a mapping whose paths are relative to the working directory.
    `overrides` are KEY=VALUE, as for `--set`. A wrong config or input raises InputError, a later
    failure RunError, and SIGTERM TryAgainError. Messages go to the `wavecast` logger.
    """
    from wavecast.runs.start import start_run

    return start_run(config, overrides, threads, resume)


def cycle(
    config: _Source,
    overrides: Iterable[str] = (),
    *,
    at: datetime | str | None = None,
    threads: int | None = None,
    cold: bool = False,
) -> Path:
    """Do what `wavecast cycle` does, and return the cycle's folder. Arguments are as for `run`."""
    from wavecast.runs.start import start_cycle

    return start_cycle(config, overrides, None if at is None else parse_time(at), threads, cold)
