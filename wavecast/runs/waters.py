"""From the `current`, `water_level` and `ice` keys to what supplies them."""

import logging
import math
from datetime import datetime

import numpy as np

from wavecast.config.schema import Config
from wavecast.config.water import CurrentSettings, IceSettings, LevelSettings
from wavecast.domain.constants import GRAVITY
from wavecast.domain.grid import Grid
from wavecast.domain.water import Surroundings
from wavecast.domain.wind import components
from wavecast.errors import InputError
from wavecast.forcing.water import CURRENT, ICE, LEVEL, Kind, WaterSource

log = logging.getLogger(__name__)

_NOTABLE_BLOCKING = 3.0  # [s]. A current that stops longer waves than this gets a warning


class Waters:
    def __init__(self, config: Config, grid: Grid) -> None:
        self._config, self._size = config, grid.size
        self._level = config.water_level and _scalar(LEVEL, config.water_level, grid)
        self._current = config.current and _current(config.current, grid)
        self._ice = config.ice and _scalar(ICE, config.ice, grid)
        self._sources = [s for s in (self._level, self._current, self._ice) if s]
        self.steady = all(source.steady for source in self._sources)

    def check(self, start: datetime, end: datetime) -> dict[str, str]:
        """Refuse a run that these cannot serve. Say what was understood, by key."""
        found = {source.kind.key: source.check(start, end) for source in self._sources}
        level, keys = self._level, self._config.water_level
        if level and keys and level.highest > keys.shore:
            raise InputError(
                f"{level.name}: reaches {level.highest:.4g} m, above `water_level.highest` "
                f"({keys.highest:g} m). Raise that, or check the file's datum and units"
            )
        if self._current:
            period = 8 * math.pi * self._current.highest / GRAVITY
            if period > _NOTABLE_BLOCKING:
                log.warning(
                    "current: reaches %.2g m/s, which blocks opposing waves of up to %.2g s, and "
                    "longer ones in shallow water. Blocked waves steepen, and their energy is then "
                    "taken as lost to breaking", self._current.highest, period,
                )  # fmt: skip
        return found

    def at(self, time: datetime) -> Surroundings:
        level, current, ice = (
            np.broadcast_to(record := source.at(time), (len(record), self._size))
            if source
            else None
            for source in (self._level, self._current, self._ice)
        )
        if ice is not None and (keys := self._config.ice):
            span = max(keys.closed_above - keys.open_below, 1e-9)
            ice = np.clip([ice[0], (keys.closed_above - ice[0]) / span], 0, 1)
        return Surroundings(None if level is None else level[0], current, ice)


def _scalar(kind: Kind, keys: LevelSettings | IceSettings, grid: Grid) -> WaterSource:
    if keys.file:
        return WaterSource.from_files(kind, keys.file, [keys.variable], grid, keys.date_hints)
    return WaterSource.constant(kind, [keys.value or 0.0])


def _current(keys: CurrentSettings, grid: Grid) -> WaterSource:
    if keys.file:
        names = [name if isinstance(name, str) else None for name in (keys.u, keys.v)]
        relative = keys.components == "grid" if keys.components else None
        return WaterSource.from_files(CURRENT, keys.file, names, grid, keys.date_hints, relative)
    if keys.speed is None:
        return WaterSource.constant(CURRENT, [float(keys.u or 0), float(keys.v or 0)])
    if keys.direction is not None:
        log.warning(
            "current.direction: is taken as where the current comes from, as for wind. "
            "`towards` gives where it flows to"
        )
    origin = (keys.towards or 0.0) + 180 if keys.direction is None else keys.direction
    return WaterSource.constant(CURRENT, [float(c) for c in components(keys.speed, origin)])
