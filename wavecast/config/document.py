"""A config as plain mappings, lists and strings, with the line that each key came from.

Every scalar stays a string until the schema gives it a type. So `5e-4` becomes a number, station
`044025` keeps its zero, and `off` and `10:30` mean what they say, whatever YAML 1.1 makes of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from wavecast.errors import InputError
from wavecast.formats.text import read_text
from wavecast.settings import SHORT_FORM

Location = tuple[str | int, ...]

LARGEST_FILE = 2**20  # bytes
DEEPEST_NESTING = 40
MOST_VALUES = 200_000  # once aliases are expanded

#: Setting one of these keys from the command line replaces the other.
_ALTERNATIVES = {"end": "duration", "duration": "end"}


@dataclass
class Document:
    """The tree, what to call it in messages, and the folder that its paths are relative to."""

    tree: dict[str, Any]
    name: str
    folder: Path
    origins: dict[Location, str] = field(default_factory=dict)

    @classmethod
    def from_file(cls, path: Path) -> "Document":
        origins: dict[Location, str] = {}
        tree = _Reader(str(path), origins).read(read_text(path, LARGEST_FILE))
        if not isinstance(tree, dict):
            raise InputError(f"{path}: a config is a mapping of keys. `wavecast init` writes one")
        if tree.get("name") is None:
            tree["name"] = path.stem
        return cls(tree, str(path), path.absolute().parent, origins)

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> "Document":
        return cls(_copied(mapping), "config", Path.cwd())

    def copy(self) -> "Document":
        return Document(_copied(self.tree), self.name, self.folder, dict(self.origins))

    def override(self, assignment: str, source: str = "") -> None:
        """Apply KEY=VALUE, where KEY is dotted and VALUE is YAML. Errors will name `source`."""
        source = source or f"--set {assignment}"
        dotted, equals, text = assignment.partition("=")
        keys = dotted.strip().split(".")
        if not equals or not all(keys):
            raise InputError(f"{source}: write KEY=VALUE, as in time.step=5min")
        node: Any = self.tree
        location: Location = ()
        for depth, word in enumerate(keys, 1):
            key: Any = _key_within(node, word, source)
            location = (*location, key)
            child = node[key] if isinstance(node, list) else node.get(key)
            if depth == len(keys):
                node[key] = _Reader(source, {}).read(text)
                if isinstance(node, dict):
                    node.pop(_ALTERNATIVES.get(word, ""), None)
                self.origins = {k: v for k, v in self.origins.items() if k[:depth] != location}
                self.origins[location] = source
                return
            if child is None:
                self.origins[location] = source
                child = node[key] = {}
            elif not isinstance(child, dict | list):
                child = node[key] = {SHORT_FORM: child}
            node = child

    def error(self, location: Location, message: str) -> InputError:
        """With the file and line of a key, or of the nearest one above it that was written."""
        above = (location[:length] for length in range(len(location), 0, -1))
        origin = next((self.origins[key] for key in above if key in self.origins), self.name)
        return InputError(": ".join(filter(None, [origin, ".".join(map(str, location)), message])))


def dump(tree: Mapping[str, Any]) -> str:
    """YAML that reads back as the same tree."""
    return yaml.safe_dump(
        dict(tree), sort_keys=False, default_flow_style=None, allow_unicode=True, width=100
    )


def _copied(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _copied(item) for key, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list | tuple) else value


def _key_within(node: Any, word: str, source: str) -> str | int:
    """In a list, an item is chosen by its name or by its number from 0."""
    if isinstance(node, dict):
        return word
    for number, item in enumerate(node):
        if isinstance(item, dict) and item.get("name") == word:
            return number
    if word.isdecimal() and int(word) < len(node):
        return int(word)
    raise InputError(f"{source}: the list has no item '{word}'. Give a name, or a number from 0")


class _Reader:
    def __init__(self, name: str, origins: dict[Location, str]) -> None:
        self._name, self._origins = name, origins
        self._values = 0

    def read(self, text: str) -> Any:
        try:
            root = yaml.compose(text, yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            line = f":{mark.line + 1}" if mark else ""
            context = f" ({error.context})" if error.context else ""
            if "'\\t'" in str(error.problem):
                context = ". Use spaces, not tabs"
            raise InputError(
                f"{self._name}{line}: not valid YAML: {error.problem}{context}"
            ) from None
        except yaml.YAMLError as error:
            raise InputError(f"{self._name}: not valid YAML: {error}") from None
        except RecursionError:
            raise InputError(f"{self._name}: nested over {DEEPEST_NESTING} deep") from None
        return None if root is None else self._convert(root, ())

    def _at(self, node: yaml.Node) -> str:
        return f"{self._name}:{node.start_mark.line + 1}"

    def _convert(self, node: yaml.Node, location: Location) -> Any:
        self._values += 1
        if len(location) > DEEPEST_NESTING:
            raise InputError(f"{self._at(node)}: nested over {DEEPEST_NESTING} deep")
        if self._values > MOST_VALUES:
            raise InputError(f"{self._at(node)}: over {MOST_VALUES} values, counting aliases")
        self._origins.setdefault(location, self._at(node))
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*location, n)) for n, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, location)
        return None if node.tag.endswith(":null") else node.value

    def _mapping(self, node: yaml.MappingNode, location: Location) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = key_node.value
            if not isinstance(key, str):
                raise InputError(f"{self._at(key_node)}: a key must be a word. Quote any braces")
            if key in own:
                first = self._origins[(*location, key)]
                raise InputError(f"{self._at(key_node)}: key '{key}' is repeated from {first}")
            self._origins[(*location, key)] = self._at(key_node)
            own[key] = self._convert(value_node, (*location, key))
        bases = own.pop("<<", [])
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise InputError(f"{self._at(node)}: `<<` merges mappings only")
            merged = base | merged
        return merged | own
