"""The cases, and a store of finished runs, so that none is made twice."""

import json
import shutil
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import NamedTuple

import yaml

import wavecast
from wavecast.analysis.buoys import Buoys
from wavecast.analysis.identity import identity
from wavecast.analysis.verify import Verdict, verify
from wavecast.config.load import Source, load_config

ROOT = Path(__file__).resolve().parents[2]
CONFIGS, SHARED = ROOT / "configs", ROOT.parent / "shared"
CASES = SHARED / "cases"
STORE = ROOT / "out" / "validation"
BUOY_BAND = (0.03, 0.485)  # Hz, of NDBC's buoys

#: Written last, so that it marks a run as finished.
_RECORD = "run.json"


class Run(NamedTuple):
    folder: Path
    #: Of one processor, compiling apart.
    seconds: float


@cache
def _stored() -> dict[str, Path]:
    """Each config is resolved anew, so a run outlasts the arrival of a key that it does not use."""
    found = {}
    for path in sorted(STORE.glob(f"*/{_RECORD}")):
        with suppress(wavecast.InputError):
            config = yaml.safe_load(json.loads(path.read_text("utf-8"))["config"])
            found[identity(load_config(config))] = path.parent
    return found


def run(source: Source, *overrides: str) -> Run:
    config = load_config(source, overrides)
    key = identity(config)
    if key not in _stored():
        print("Running", config.name, *overrides, flush=True)
        folder = STORE / f"{config.name}-{key}"
        shutil.rmtree(folder, ignore_errors=True)
        with tempfile.TemporaryDirectory() as scratch:  # compiles what the run needs
            brief = "time.duration=10min", "output.fields.every=10min", "output.points.every=10min"
            wavecast.run(source, [*overrides, *brief, f"output.directory={scratch}"], threads=1)
        began = time.process_time()
        wavecast.run(source, [*overrides, f"output.directory={folder}"], threads=1)
        record = {"seconds": time.process_time() - began, "config": config.to_yaml()}
        (folder / _RECORD).write_text(json.dumps(record), "utf-8")
        _stored()[key] = folder
    folder = _stored()[key]
    return Run(folder, json.loads((folder / _RECORD).read_text("utf-8"))["seconds"])


def physics(name: str) -> str:
    """The override for a package, or for `calibrated`."""
    if name != "calibrated":
        return f"physics={{package: {name}}}"
    config = yaml.safe_load((CONFIGS / "alves-banner-calibrated.yaml").read_text("utf-8"))
    return f"physics={json.dumps(config['physics'])}"


class Hindcast(NamedTuple):
    config: str
    observed: str
    since: datetime
    exclude: Sequence[str] = ()
    overrides: Sequence[str] = ()

    def run(self, package: str, *overrides: str) -> Run:
        path = CONFIGS / "cases" / f"{self.config}.yaml"
        return run(path, physics(package), *self.overrides, *overrides)

    def verdicts(self, made: Run, band: tuple[float, float] | None = None) -> list[Verdict]:
        """For the outer grid, and then the nest."""
        buoys = Buoys([CASES / self.observed])
        return verify([made.folder], buoys, self.since, self.exclude, band)


def superior(year: int, coarse: bool = False) -> Hindcast:
    if year == 2012:
        return Hindcast("superior", "superior/observed.csv", datetime(2012, 10, 1, 23, 50))
    config = "coarse/" * coarse + f"superior-{year}"
    since = datetime(year, 8, 31, 23, 50) + timedelta(days=1)
    return Hindcast(config, f"superior/observed_{year}.csv", since)


SANDY = Hindcast("sandy", "sandy/observed.csv", datetime(2012, 10, 28), ["44020"])
AERE = Hindcast("aere", "aere/observed.csv", datetime(2004, 8, 22), (), ["time.step=10min"])
AERE_JTWC = AERE._replace(overrides=[*AERE.overrides, f"wind.track={CASES}/aere/bwp*.dat"])
