"""Whether two resolved configs are the same run."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from wavecast.config.physics import Physics
from wavecast.solvers.numerics import Numerics

#: These may change when a run is resumed.
_FREE = {"time.end", "time.duration", "output.directory", "output.restart", "name"}


def first_difference(earlier: str, present: str) -> str | None:
    """The first key that differs. Files may have moved, and a list of them may have grown."""
    return _difference(_completed(yaml.safe_load(earlier)), yaml.safe_load(present), "")


def _completed(tree: Any) -> Any:
    """A config from an earlier release, with the defaults of the keys added since."""
    if not isinstance(tree, dict):
        return tree
    for key, group in (("physics", Physics), ("numerics", Numerics)):
        with suppress(KeyError, ValidationError):
            tree[key] = group.model_validate(tree[key]).model_dump(mode="json", exclude_none=True)
    for nest in tree.get("nests", ()):
        _completed(nest)
    return tree


def _file_names(value: Any) -> set[str] | None:
    items = value if isinstance(value, list) else [value]
    if items and all(isinstance(item, str) and os.path.isabs(item) for item in items):  # noqa: PTH117
        return {Path(item).name for item in items}
    return None


def _difference(earlier: Any, present: Any, key: str) -> str | None:
    if key in _FREE or earlier == present:
        return None
    before, now = _file_names(earlier), _file_names(present)
    if before and now:
        return None if before <= now else key
    if isinstance(earlier, list) and isinstance(present, list) and len(earlier) == len(present):
        earlier, present = dict(enumerate(earlier)), dict(enumerate(present))
    if isinstance(earlier, dict) and isinstance(present, dict):
        for name in {**earlier, **present}:
            below = f"{key}.{name}".lstrip(".")
            if found := _difference(earlier.get(name), present.get(name), below):
                return found
        return None
    return key or "the whole config"
