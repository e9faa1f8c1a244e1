"""The wind of one or more tracked storms, alone or blended into a background."""

import logging
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np

from wavecast.domain.grid import Grid
from wavecast.domain.mesh import unit_vectors
from wavecast.domain.wind import Wind
from wavecast.errors import InputError, NotThereError
from wavecast.forcing.cyclone import Cyclone, Vortex
from wavecast.forcing.timeline import files_name, moment
from wavecast.forcing.wind import WindSource, over
from wavecast.formats.dates import DateHints
from wavecast.formats.tracks import Fix, read_tracks
from wavecast.settings import suggest
from wavecast.times import format_time, to_seconds

log = logging.getLogger(__name__)

_UNRESOLVED = 150e3  # beyond this [m], a reanalysis has a storm better than a symmetric profile
_NEAR = 1500e3  # a storm that never comes this close [m] gives the grid no wind to speak of
_SAME_STORM = 150e3


class TrackWind:
    def __init__(
        self,
        paths: Sequence[Path],
        chosen: Sequence[str],
        hints: DateHints,
        grid: Grid,
        vortex: Vortex,
        factor: float,
        background: WindSource | None,
        blend_radius: float | None,
    ) -> None:
        self._name = files_name(paths)
        if grid.kind != "sphere":
            raise InputError(f"{self._name}: a track needs a grid with lon and lat")
        self._tracks = [(p, *storm) for p in paths for storm in read_tracks(p, hints).items()]
        words = {word for _, name, _ in self._tracks for word in (name, *name.split())}
        for word in chosen:
            if word.upper() not in map(str.upper, words):
                raise InputError(
                    f"{self._name}: has no storm '{word}'. {suggest(word, sorted(words)[:40])}"
                )
        wanted = {word.upper() for word in chosen}
        if wanted:
            self._tracks = [
                t for t in self._tracks if wanted & {t[1].upper(), *t[1].upper().split()}
            ]
        self._vortex, self._factor = vortex, factor
        self._background, self._blend_radius = background, blend_radius
        self._places = unit_vectors(*grid.positions)
        self._east = unit_vectors(grid.positions[0] + 90, np.zeros(grid.size))
        self._storms: list[Cyclone] = []

    def check(self, start: datetime, end: datetime) -> str:
        """Picks the storms that live during the run, so it comes before `at`."""
        first, last = to_seconds(start), to_seconds(end)
        live = [t for t in self._tracks if _span(t[2])[0] <= last and first <= _span(t[2])[1]]
        if not live:
            times = [time for _, _, fixes in self._tracks for time in _span(fixes)]
            covers = (
                f"It covers {moment(min(times))} to {moment(max(times))}"
                if times
                else "It is empty"
            )
            raise NotThereError(
                f"{self._name}: has no storm between {format_time(start)} and "
                f"{format_time(end)}. {covers}"
            )
        self._storms = []
        for path, name, fixes in live:
            try:
                self._storms.append(Cyclone(name, fixes, self._vortex))
            except ValueError as error:
                if len(live) == 1:
                    raise InputError(f"{path}: storm {name} {error}") from None
                log.warning("%s: storm %s is left out: it %s", path, name, error)
        if not self._storms:
            raise InputError(f"{self._name}: none of its storms can be used")
        self._warn_of_gaps(first, last)
        self._refuse_twins()
        storms = "; ".join(
            f"{s.name}, {moment(s.times[0])} to {moment(s.times[-1])}, up to "
            f"{self._factor * s.vmax.max():.1f} m/s as a 10-minute mean"
            + ", radius of maximum wind estimated"
            * s.estimated_radius
            for s in self._storms
        )
        behind = f"; blended into {self._background.check(start, end)}" if self._background else ""
        return f"{self._name}: {storms}{behind}"

    def _warn_of_gaps(self, first: float, last: float) -> None:
        storms, stride = self._storms, -(-len(self._places) // 2000)
        places, east = self._places[::stride], self._east[::stride]
        moments = ((s, time) for s in storms for time in np.clip(s.times, first, last))
        if all(storm.at(time, places, east)[1].min() > _NEAR for storm, time in moments):
            log.warning("%s: no storm comes within %.0f km of the grid", self._name, _NEAR / 1e3)
        reached = first
        for begins, ends in [*sorted((s.times[0], s.times[-1]) for s in storms), (last, last)]:
            if begins > reached and not self._background:
                log.warning(
                    "%s: has no storm from %s to %s, so there is no wind then",
                    self._name, moment(reached), moment(begins),
                )  # fmt: skip
            reached = max(reached, ends)

    def _refuse_twins(self) -> None:
        """Two agencies' tracks of one storm would give twice the wind."""
        for n, storm in enumerate(self._storms):
            for other in self._storms[:n]:
                shared = storm.times[
                    (storm.times >= other.times[0]) & (storm.times <= other.times[-1])
                ]
                if len(shared) > 1 and np.median(storm.distance_to(other, shared)) < _SAME_STORM:
                    raise InputError(
                        f"{self._name}: {other.name} and {storm.name} are the same storm. Give one "
                        "of them, or choose with `wind.storms`"
                    )

    def at(self, time: datetime) -> Wind:
        seconds = to_seconds(time)
        live = (s for s in self._storms if s.times[0] <= seconds <= s.times[-1])
        fields = (storm.at(seconds, self._places, self._east) for storm in live)
        if self._background is None:
            u, v = self._factor * sum((wind for wind, _, _ in fields), np.zeros((2, 1)))
            return Wind.heading(np.hypot(u, v), u, v)
        blended = self._background.at(time)
        # A wind that is the same everywhere does not hold the storm's outer part. Cutting that
        # off would leave a small storm, and waves that are too low.
        holds_storm = self._blend_radius or np.ptp(blended.speed) > 1e-6
        for wind, r, rmax in fields:
            part = self._factor * np.array([np.hypot(*wind), *wind])
            core = self._blend_radius or max(rmax, min(2 * rmax, _UNRESOLVED))
            cover = np.cos(np.pi / 2 * np.clip(r / core - 1, 0, 1)) ** 2 * (r < 2 * core)
            if not holds_storm:
                cover = np.maximum(cover, part[0] ** 4 / (part[0] ** 4 + blended.speed**4 + 1e-30))
            blended = over(blended, cover * part, cover)
        return blended


def _span(fixes: Sequence[Fix]) -> tuple[float, float]:
    return min(fix.time for fix in fixes), max(fix.time for fix in fixes)
