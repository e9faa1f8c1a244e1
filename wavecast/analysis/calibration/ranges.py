"""The keys to fit, and their bounds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import yaml

from wavecast.config.schema import Config
from wavecast.errors import InputError
from wavecast.settings import suggest

#: A range whose ends are at least this factor apart is searched on a log scale.
_LOG_FROM = 4

#: A value within this share of its range from an end is at that bound.
_AT_BOUND = 0.01

Values = tuple[float, ...]  # one for each range


@dataclass(frozen=True)
class Range:
    """The search sees each range as 0 to 1."""

    key: str
    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 and self.high >= _LOG_FROM * self.low

    def value(self, share: float) -> float:
        """Rounded, so that the table of trials and the fitted config hold what was run."""
        if self.logarithmic:
            value = self.low * (self.high / self.low) ** share
            resolution = value
        else:
            resolution = self.high - self.low
            value = self.low + resolution * share
        rounded = round(float(value), 4 - math.floor(math.log10(resolution)))
        return min(max(rounded, self.low), self.high)

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def bound_at(self, value: float) -> str | None:
        share = self.share(value)
        return "lower" if share < _AT_BOUND else "upper" if share > 1 - _AT_BOUND else None


def assignments(ranges: Sequence[Range], values: Values) -> list[str]:
    """As for --set."""
    return [f"{r.key}={value!r}" for r, value in zip(ranges, values, strict=True)]


def brief(ranges: Sequence[Range], values: Values) -> str:
    ends = [span.key.rpartition(".")[2] for span in ranges]
    names = ends if len(set(ends)) == len(ends) else [span.key for span in ranges]
    return " ".join(f"{name}={value:g}" for name, value in zip(names, values, strict=True))


def parse_ranges(texts: Sequence[str], config: Config) -> list[Range]:
    """From KEY=LOW:HIGH. The end of a key, such as C_ds, will do if only one key ends so."""
    known = numbers_of(config)
    ranges: dict[str, Range] = {}
    for text in texts:
        key, _, bounds = (part.strip() for part in text.partition("="))
        try:
            low, high = map(float, bounds.split(":"))
        except ValueError:
            low = high = math.nan
        if not key or not math.isfinite(high - low):
            raise InputError(
                f"--vary {text}: write KEY=LOW:HIGH, as in physics.whitecapping.C_ds=1e-4:1e-3"
            )
        if low >= high:
            raise InputError(f"--vary {text}: the lower bound must be below the upper")
        if key.partition(".")[0] not in Config.model_fields:
            key = _completed(key, [k for k in known if not k.startswith("nests.")], text)
        if key in ranges:
            raise InputError(f"--vary {text}: {key} is given twice")
        ranges[key] = Range(key, low, high)
    return list(ranges.values())


def _completed(end: str, keys: Sequence[str], text: str) -> str:
    matches = [key for key in keys if key.endswith(f".{end}")]
    if len(matches) > 1:
        raise InputError(f"--vary {text}: could mean {' or '.join(matches)}. Give the whole key")
    if not matches:
        names = dict.fromkeys(key.rpartition(".")[2] for key in keys)
        raise InputError(f"--vary {text}: the config has no such number. {suggest(end, names)}")
    return matches[0]


def numbers_of(config: Config) -> dict[str, float]:
    """Each real number of a resolved config, by its dotted key."""
    found = dict(_numbers(yaml.safe_load(config.model_copy(update={"nests": ()}).to_yaml()), ""))
    for number, nest in enumerate(config.nests):
        for key, value in numbers_of(nest).items():
            found[f"nests.{nest.name}.{key}"] = found[f"nests.{number}.{key}"] = value
    return found


def _numbers(node: Any, key: str) -> Iterator[tuple[str, float]]:
    if isinstance(node, float):
        yield key, node
    elif isinstance(node, dict):
        for name, child in node.items():
            yield from _numbers(child, f"{key}.{name}".lstrip("."))
