"""Write docs/config.md from the schema and the table of schemes."""

import inspect
import typing
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from wavecast.config.physics import Physics
from wavecast.config.schema import Config
from wavecast.physics.packages import PACKAGES, SCHEMES
from wavecast.settings import Settings
from wavecast.times import format_duration

PAGE = Path(__file__).parent.parent / "docs" / "config.md"

INTRODUCTION = """\
# Config reference

<!-- Written by `make docs` from the schema. Edit the code, not this page. -->

A config is YAML. `wavecast init` writes an example, and `wavecast check` prints one with every
default filled in.

- Units are SI. Times are UTC unless they carry an offset.
- Durations read `90s`, `10min`, `3h` or `4d`.
- Directions are those that waves and wind come from, in degrees clockwise from north.
- Depth is positive down. Longitudes may run −180..180 or 0..360.
- A relative path, in `--set` too, is relative to the config file.
- Wherever a data file is named, a glob or a list works too.
- `--set KEY=VALUE` overrides a dotted key with a YAML value, and `KEY=` removes it. An item of a
  list goes by its name or its number from 0.
"""

TERMS = """\
Each term takes `on`, `off`, a scheme's name, or a mapping of parameters with an optional `scheme`.
The package fills in the rest:
"""


def paragraph(model: type) -> str:
    return " ".join((inspect.getdoc(model) or "").split())


def groups_in(annotation: Any) -> list[type[Settings]]:
    """The groups of keys that a field may hold."""
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return [annotation]
    return [group for part in typing.get_args(annotation) for group in groups_in(part)]


def default_of(field: FieldInfo) -> str:
    value = field.default
    if field.is_required():
        return "required"
    if field.default_factory or value in (None, (), Path()):
        return ""
    if isinstance(value, timedelta):
        value = format_duration(value)
    elif isinstance(value, tuple):
        value = f"[{', '.join(value)}]"
    elif isinstance(value, bool):
        value = str(value).lower()
    elif isinstance(value, float):
        value = f"{value:g}"
    return f"`{value}`"


def table(model: type[Settings]) -> Iterator[str]:
    yield "| Key | Default | Meaning |\n|---|---|---|"
    for name, field in model.model_fields.items():
        if field.description:
            meaning = field.description
            if typing.get_origin(field.annotation) is typing.Literal:
                meaning += f" ({', '.join(f'`{c}`' for c in typing.get_args(field.annotation))})"
            yield f"| `{field.alias or name}` | {default_of(field)} | {meaning} |"
    yield ""


def setting(item: tuple[str, Any]) -> str:
    key, value = item
    if key == "scheme":
        return str(value)
    return f"{key}: {value:g}" if isinstance(value, float) else f"{key}: {value}"


def physics() -> Iterator[str]:
    yield TERMS
    yield f"| Package | {' | '.join(f'`{term}`' for term in SCHEMES)} |"
    yield "|---" * (len(SCHEMES) + 1) + "|"
    for name, package in PACKAGES.items():
        choices = [package.get(term, {"scheme": "off"}) for term in SCHEMES]
        if "drag" not in Physics(package=name).schemes:
            choices[list(SCHEMES).index("drag")] = {"scheme": "the input's own"}
        cells = (", ".join(map(setting, choice.items())) for choice in choices)
        yield f"| `{name}` | {' | '.join(cells)} |"
    yield ""
    for term, schemes in SCHEMES.items():
        for scheme in schemes:
            yield f"### `physics.{term}: {scheme.name}`\n\n{paragraph(scheme)}\n"
            yield from table(scheme)


def sections(model: type[Settings], key: str, seen: set[type]) -> Iterator[str]:
    seen.add(model)
    yield f"## `{key}`\n\n{paragraph(model)}\n" if key else "## Top level\n"
    yield from table(model)
    if key == "physics":
        yield from physics()
        return
    for name, field in model.model_fields.items():
        for group in groups_in(field.annotation):
            if group not in seen:
                yield from sections(group, f"{key}.{name}".lstrip("."), seen)


def page() -> str:
    return "\n".join([INTRODUCTION, *sections(Config, "", set())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
