"""The config of one forecast cycle, and which cycle the winds allow."""

import glob
import logging
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from wavecast.config.cycle import CycleSettings, filled_in, has_placeholder
from wavecast.config.document import Document
from wavecast.config.load import output_directory, validate, validate_part
from wavecast.config.schema import SURROUNDINGS, Config
from wavecast.errors import NotThereError
from wavecast.formats.cycle_status import cycle_folder
from wavecast.formats.restart import Restart
from wavecast.runs.grids import grid_of
from wavecast.runs.inputs import boundary_feeds
from wavecast.runs.waters import Waters
from wavecast.runs.winds import wind_source
from wavecast.settings import as_list
from wavecast.times import EPOCH, format_time

log = logging.getLogger(__name__)

_EARLIEST = datetime(1940, 1, 1)  # where reanalyses begin


class CyclePlan:
    """A config with a `cycle` key."""

    def __init__(self, document: Document) -> None:
        tree = document.tree
        if tree.get("cycle") is None:
            raise document.error((), "has no `cycle` key. `wavecast run` runs such a config")
        self.settings: CycleSettings = validate_part(
            document, CycleSettings, tree["cycle"], ("cycle",)
        )
        self._time = validate_part(document, dict, tree.get("time") or {}, ("time",))
        for key in self._time.keys() & {"start", "end", "duration", "forecast_from", "stationary"}:
            raise document.error(("time", key), "each cycle sets this itself. Remove it")
        self.directory = output_directory(document)
        if has_placeholder(self.directory):
            raise document.error(
                ("output", "directory"), "each cycle gets a folder within it already"
            )
        self._document = document

    def config(
        self,
        cycle: datetime,
        state: Restart | None = None,
        with_forecast: bool = True,
        from_calm: bool = False,
    ) -> Config:
        """One cycle as an ordinary run. Without the forecast, it ends where the next one starts."""
        document, settings = self._document, self.settings
        tree = self._filled_in(document.tree, cycle) | {"cycle": None}
        end = cycle + (settings.forecast if with_forecast else max(settings.handover, timedelta(0)))
        tree["time"] = self._time | {
            "start": cycle - settings.look_back,
            "end": end,
            "forecast_from": cycle,
        }
        output = validate_part(document, dict, tree.get("output") or {}, ("output",))
        restart = output["restart"] if isinstance(output.get("restart"), dict) else {}
        tree["output"] = output | {
            "directory": cycle_folder(self.directory, cycle),
            "restart": restart | {"at": [cycle + settings.handover]},
        }
        for label, grid in _grids(tree, ""):
            if end == cycle and isinstance(grid.get("wind"), dict):
                grid["wind"].pop("forecast", None)
            if from_calm or (state and label in state.labels):
                grid["initial"] = state.path if state and not label else None
        return validate(replace(document, tree=tree))

    def align(self, time: datetime, known: datetime | None) -> datetime:
        """The last cycle at or before a time, in step with a known cycle."""
        anchor = known or EPOCH + self.settings.offset
        return time - (time - anchor) % self.settings.every

    def latest(self, after: datetime | None) -> datetime | None:
        """The latest cycle up to now whose winds are there. None if none follows `after`."""
        every, tree = self.settings.every, self._document.tree
        dated = list(_dated_paths({key: value for key, value in tree.items() if key != "initial"}))
        cycle = self.align(datetime.now(UTC).replace(tzinfo=None), after)
        reason = None
        while cycle > (after or _EARLIEST):
            if all(self._matches(pattern, cycle) for pattern in dated):
                config = self.config(cycle, from_calm=True)
                try:
                    _require_forcing(config)
                    return cycle
                except NotThereError as error:
                    reason = reason or f"Cycle {format_time(cycle)} cannot run yet: {error}"
                    if not dated:  # the files are the same for every cycle: skip to where they end
                        if error.short_by is None:
                            raise
                        cycle = self.align(cycle - error.short_by, after) + every
            cycle -= every
        if after is None:
            raise NotThereError(reason or f"No cycle has all its files: {', '.join(dated)}")
        if reason:
            log.info("%s", reason)
        return None

    def _matches(self, pattern: str, cycle: datetime) -> bool:
        """A quick look, for skipping the many cycles that have no files."""
        name = str(Path(self._filled_in(pattern, cycle)).expanduser())
        return any(glob.iglob(name, root_dir=self._document.folder, recursive=True))  # noqa: PTH207

    def _filled_in(self, value: Any, cycle: datetime) -> Any:
        try:
            return filled_in(value, cycle)
        except ValueError as error:
            raise self._document.error((), f"a path's {{cycle}} is wrong: {error}") from None


def _require_forcing(config: Config) -> None:
    spectrum, time = config.spectrum.grid(), config.time
    grid = grid_of(config)
    wind_source(config.wind, grid, time.forecast_from).check(time.start, time.stop)
    Waters(config, grid).check(time.start, time.stop)
    boundary_feeds(config, grid, spectrum)
    for nest in config.nests:
        if nest.nests or any(
            getattr(nest, k) != getattr(config, k) for k in ("wind", *SURROUNDINGS)
        ):
            _require_forcing(nest)


def _grids(tree: dict[str, Any], label: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """The keys of a grid and of each nest within it, as written."""
    yield label, tree
    for nest in as_list(tree.get("nests")):
        if isinstance(nest, dict):
            yield from _grids(nest, f"{label}/{nest.get('name')}".lstrip("/"))


def _dated_paths(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _dated_paths(item)
    elif has_placeholder(value):
        yield value
