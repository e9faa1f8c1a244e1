"""Telling whether a run has been made before."""

import hashlib
from pathlib import Path
from typing import Any

import yaml

from wavecast.config.schema import Config
from wavecast.version import __version__

#: A file up to this size [bytes] is known by its contents, and a larger one by its size and date.
_LARGEST_READ = 50e6


def identity(config: Config) -> str:
    """A digest of the version, the resolved config and its files, wherever those and it lie."""
    tree = yaml.safe_load(config.to_yaml())
    del tree["name"], tree["output"]["directory"]
    return hashlib.sha256(repr((__version__, _with_contents(tree))).encode()).hexdigest()[:16]


def _with_contents(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _with_contents(child) for key, child in node.items()}
    if isinstance(node, list):
        return [_with_contents(child) for child in node]
    if isinstance(node, str) and (path := Path(node)).is_absolute() and path.is_file():
        status = path.stat()
        if status.st_size > _LARGEST_READ:
            return path.name, status.st_size, status.st_mtime_ns
        return hashlib.sha256(path.read_bytes()).hexdigest()
    return node
