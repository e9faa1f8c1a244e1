"""Gathering files of observations, under the names that a run has for their stations."""

import glob
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError
from wavecast.formats.dates import DateHints
from wavecast.formats.observations import QUANTITIES, Observations, read_observations


@dataclass(frozen=True)
class Buoys:
    """Files or globs. `station` names the one that all their rows belong to."""

    files: Sequence[Path]
    station: str | None = None
    hints: DateHints = field(default_factory=DateHints)

    def read(self, stations: Collection[str]) -> Observations:
        """A row that stands twice counts once."""
        paths = [
            Path(name)
            for file in self.files
            for name in ([] if file.exists() else sorted(glob.glob(str(file)))) or [str(file)]  # noqa: PTH207
        ]
        parts = [read_observations(path, self.hints) for path in paths]
        names = np.concatenate(
            [self._names(*pair, stations) for pair in zip(paths, parts, strict=True)]
        )
        times = np.concatenate([part.times for part in parts])
        values = {
            name: np.concatenate([p.values.get(name, np.full(len(p.times), np.nan)) for p in parts])
            for name in QUANTITIES
            if any(name in part.values for part in parts)
        }
        codes = np.unique(names, return_inverse=True)[1]
        rows = np.nan_to_num(np.column_stack([times, codes, *values.values()]), nan=-1)
        kept = np.sort(np.unique(rows, axis=0, return_index=True)[1])
        return rows_of(Observations(times, names, values), kept)

    def _names(self, path: Path, part: Observations, stations: Collection[str]) -> list[str]:
        """A file of one buoy may hold the run's name for it within its own, or in its file's."""
        written: list[str] = part.stations.tolist()
        own = written[0]
        if len(set(written)) > 1:
            if self.station:
                raise InputError(f"--station: {path} holds several stations, and names them itself")
            return written
        if self.station or own in stations:
            return [self.station or own] * len(written)
        within = [s for s in stations if _mentions(own, s) or _mentions(path.name, s)]
        if len(within) != 1 and not own:
            # NDBC names a file after its buoy. Otherwise, a run's only station is meant.
            named = re.match(r"(\d{5})(?!\d)", path.name)
            other_buoy = named and any(re.fullmatch(r"\d{5}", station) for station in stations)
            within = [named[1]] if named and other_buoy else list(stations)
            if len(within) != 1:
                raise InputError(
                    f"{path}: does not say which station it is for. Set --station to one of: "
                    f"{', '.join(sorted(stations))}"
                )
        return [within[0] if len(within) == 1 else own] * len(written)


def rows_of(observed: Observations, chosen: Array) -> Observations:
    values = {quantity: column[chosen] for quantity, column in observed.values.items()}
    return Observations(observed.times[chosen], observed.stations[chosen], values)


def _mentions(text: str, name: str) -> bool:
    """As a whole word or number: 45004h2012.txt mentions 45004, and not 4500."""
    before, after = (r"\d" if letter.isdigit() else r"[^\W_]" for letter in (name[0], name[-1]))
    pattern = rf"(?<!{before}){re.escape(name)}(?!{after})"
    return len(name) > 2 and re.search(pattern, text, re.IGNORECASE) is not None
