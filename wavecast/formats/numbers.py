"""Numbers, angles and units, as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array

KNOT, NAUTICAL_MILE = 1852 / 3600, 1852.0

#: For each kind of quantity: patterns for its units, and the factor to SI.
_UNITS = {
    "speed": (
        (r"(m|met(er|re)s?)(/|per)?(s|sec|second)(-1)?|mps", 1.0),
        (r"kn|kts?|knots?", KNOT),
        (r"km/?h(r|our)?(-1)?|kph", 1 / 3.6),
        (r"mph", 0.44704),
        (r"cm/?s(-1)?", 0.01),
    ),
    "length": (
        (r"m|met(er|re)s?", 1.0),
        (r"km|kilomet(er|re)s?", 1000.0),
        (r"cm", 0.01),
        (r"mm", 0.001),
        (r"ft|feet|foot", 0.3048),
        (r"nm|nmi|nmile", NAUTICAL_MILE),
    ),
    "fraction": ((r"1|fraction|proportion|\(0-1\)|0-1|dimensionless", 1.0), (r"%|percent", 0.01)),
    "period": ((r"s|secs?|seconds?", 1.0),),
    "angle": ((r"(°|deg(r|rees?)?)_?(t|n|e|true|north|east)?,?(from)?|from", 1.0),),
}

_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_BEARINGS = {name: 22.5 * n for n, name in enumerate(_COMPASS.split())}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_HEMISPHERE = re.compile(
    r"([NSEW]?) ?(\d[\d.,]*) ?°? ?(?:(\d[\d.,]*) ?['′] ?)?(?:(\d[\d.,]*) ?(?:\"|′′|'') ?)?([NSEW]?)"
)


def unit_factor(unit: str, kind: str) -> float | None:
    """What multiplies a value in this unit to give SI. None if it is no unit of that kind."""
    plain = re.sub(r"[ *^.·]", "", unicodedata.normalize("NFKC", unit).lower().replace("−", "-"))
    return next((factor for pattern, factor in _UNITS[kind] if re.fullmatch(pattern, plain)), None)


def is_unit(word: str) -> bool:
    return any(unit_factor(word, kind) for kind in _UNITS if kind != "fraction")


@dataclass(frozen=True)
class Notation:
    """Which decimal marks a file is seen to use. That settles a number such as 1,234."""

    comma: bool
    point: bool

    @classmethod
    def of(cls, cells: Iterable[str], semicolons: bool) -> "Notation":
        text = "\n".join(cells)
        clear = r"^[+-]?(?:(?:0|\d{4,})MARK\d+|\d*MARK(?:\d{1,2}|\d{4,}))(?:[eE][+-]?\d+)?$"
        comma, point = (
            bool(re.search(clear.replace("MARK", mark), text, re.MULTILINE))
            for mark in (",", r"\.")
        )
        bare_points = re.search(r"^[+-]?\d+\.\d+$", text, re.MULTILINE)
        return cls(comma or (semicolons and not bare_points), point)

    def number(self, text: str) -> float:
        """Raises ValueError, with the reason."""
        plain = unicodedata.normalize("NFKC", text).replace("–", "-").removeprefix("'")
        plain = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", plain)
        grouped = re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*([.,]\d*)?", plain)
        if grouped and (grouped[2] or grouped[3]):
            plain = plain.replace(grouped[1], "")
        elif grouped and grouped[1] == "," and self.point and not self.comma:
            plain = plain.replace(",", "")
        elif grouped and not self.point and (grouped[1] == ".") == self.comma:
            raise ValueError(f"'{text}' is ambiguous: is '{grouped[1]}' the decimal mark?")
        plain = plain.replace(",", ".")
        if not _PLAIN.fullmatch(plain) or not math.isfinite(value := float(plain)):
            raise ValueError(f"'{text}' is not a number")
        return value

    def angle(self, text: str) -> float:
        """Also a point of the compass, 72.5W or 72°30'W."""
        plain = unicodedata.normalize("NFKC", text.replace("º", "°")).upper()
        if plain in _BEARINGS:
            return _BEARINGS[plain]
        match = _HEMISPHERE.fullmatch(plain.removeprefix("-"))
        if not match or not (match[1] or match[3] or match[5]):
            return self.number(plain.removesuffix("°").strip())
        parts = [self.number(part or "0") for part in match.group(2, 3, 4)]
        negative = plain.startswith("-") or (match[1] or match[5]) in ("S", "W")
        return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if negative else 1)


def hectopascals(pressure: Array) -> Array:
    """Sea-level pressure, whose size tells pascals from hectopascals."""
    return np.where(pressure > 5e4, pressure / 100, pressure)
