"""The folders of forecast cycles, and the JSON files that mark them finished."""

import json
import re
from datetime import datetime
from pathlib import Path
from typing import Any

from wavecast.errors import InputError
from wavecast.formats.atomic import replacing
from wavecast.formats.text import read_text
from wavecast.times import parse_time

FORMAT_VERSION = 1

#: In each finished cycle's folder, and a copy of the newest beside the folders.
STATUS_FILE = "status.json"

_NAME = "%Y%m%dT%H%M"


def cycle_folder(directory: Path, cycle: datetime) -> Path:
    return directory / cycle.strftime(_NAME)


def cycles_in(directory: Path) -> dict[datetime, Path]:
    """Every cycle's folder, finished or not, earliest first."""
    named = (p for p in sorted(directory.glob("*T*")) if re.fullmatch(r"\d{8}T\d{4}", p.name))
    return {datetime.strptime(path.name, _NAME): path for path in named if path.is_dir()}


def finished_cycles(directory: Path) -> dict[datetime, Path]:
    return {t: path for t, path in cycles_in(directory).items() if (path / STATUS_FILE).exists()}


def write_status(folder: Path, status: dict[str, Any]) -> None:
    with replacing(folder / STATUS_FILE) as draft:
        text = json.dumps({"format_version": FORMAT_VERSION} | status, indent=2)
        draft.write_text(text + "\n", "utf-8")


def last_finished(directory: Path) -> datetime | None:
    """The newest cycle that ever finished here, even if its folder has since been lost."""
    cycles = list(finished_cycles(directory))
    path = directory / STATUS_FILE
    if path.exists():
        try:
            status = json.loads(read_text(path))
            if status["format_version"] > FORMAT_VERSION:
                raise InputError(f"{path}: is from a later version of wavecast. Upgrade it")
            cycles.append(parse_time(status["cycle"]))
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"{path}: is damaged. Remove it; the next cycle writes it again"
            ) from None
    return max(cycles, default=None)
