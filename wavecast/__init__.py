"""wavecast, a third-generation spectral ocean-wave model."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from wavecast.errors import InputError, RunError, WavecastError
from wavecast.version import __version__

__all__ = ["InputError", "RunError", "WavecastError", "__version__", "run"]


def run(
    config: str | PathLike[str] | Mapping[str, Any],
    overrides: Iterable[str] = (),
    *,
    threads: int | None = None,
) -> Path:
    """Do what `wavecast run` does, and return the folder of results.

    `config` is a file, or a mapping whose paths are relative to the working directory.
    `overrides` are KEY=VALUE, as for `--set`. A wrong config or input raises InputError, and a
    later failure RunError. Messages go to the `wavecast` logger.
    """
    # Imported here so that `import wavecast` and `wavecast --help` load no numba.
    from wavecast.config.load import load_config
    from wavecast.runs import loop

    return loop.run(load_config(config, overrides), threads)
