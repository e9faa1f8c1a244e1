"""trials.csv: every trial so far, with its errors in trials/, so that none is run twice."""

import csv
import hashlib
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from wavecast.analysis.calibration.ranges import Values
from wavecast.analysis.calibration.targets import cost
from wavecast.compiled.arrays import Array
from wavecast.formats.atomic import replacing, writing

log = logging.getLogger(__name__)

TABLE_FILE = "trials.csv"
FORMAT_VERSION = 1


class TrialTable:
    """`setup` is a digest of all else that a cost depends on. Each row has it, after the version.

    A table of another set-up is put aside, and is taken up again if that set-up comes back.
    """

    def __init__(self, folder: Path, keys: Sequence[str], setup: str) -> None:
        self.path, self._keys = folder / TABLE_FILE, keys
        self._setup = f"v{FORMAT_VERSION}-{setup}"
        self._rows: list[dict[str, str]] = []
        #: None is a failure. A search that resumes tries it again.
        self.errors: dict[Values, Array | None] = {}
        with writing(self.path):
            self._take_up()
            self.path.with_suffix("").mkdir(exist_ok=True)
        for row in _read(self.path):
            with suppress(KeyError, TypeError, ValueError, OSError, EOFError):  # it is run again
                values = tuple(float(row[key]) for key in keys)
                self.errors[values] = np.load(self._errors_file(values))
                self._rows.append(row)

    def _errors_file(self, values: Values) -> Path:
        digest = hashlib.sha256(repr(values).encode()).hexdigest()[:12]
        return self.path.with_suffix("") / f"{self._setup}-{digest}.npy"

    def _take_up(self) -> None:
        owner = next((row.get("setup") for row in _read(self.path)), None)
        if self.path.exists() and owner != self._setup:
            known = owner and owner.replace("-", "").isalnum()
            aside = self._aside(str(owner if known else self.path.stat().st_mtime_ns))
            self.path.replace(aside)
            log.info("The earlier trials had another set-up. They are kept in %s", aside)
        if not self.path.exists() and self._aside(self._setup).exists():
            self._aside(self._setup).replace(self.path)

    def _aside(self, setup: str) -> Path:
        return self.path.with_stem(f"{self.path.stem}-{setup}")

    def add(self, values: Values, errors: Array | None, notes: Mapping[str, float | None]) -> None:
        self.errors[values] = errors
        if errors is not None:
            with replacing(self._errors_file(values)) as draft, draft.open("wb") as binary:
                np.save(binary, errors)
        row = dict(zip(self._keys, map(repr, values), strict=True))
        for name, figure in {"cost": cost(errors), **notes}.items():
            row[name] = "" if errors is None else f"{figure:.6g}"
        self._rows.append(row | {"setup": self._setup})
        with replacing(self.path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, self._rows[-1], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(self._rows)


def _read(path: Path) -> list[dict[str, str]]:
    with (
        suppress(FileNotFoundError, csv.Error),
        path.open(encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        return list(csv.DictReader(file))
    return []
