"""A grid and its nests, moving through time together."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from wavecast.compiled.ranks import ALONE, Ranks
from wavecast.compiled.threads import Team
from wavecast.errors import RunError
from wavecast.formats.restart import GridState, Restart, restart_name, write_restart
from wavecast.runs.case import Case
from wavecast.runs.clock import step_ends
from wavecast.runs.inputs import from_restart
from wavecast.runs.model import Model
from wavecast.runs.output import Recorder


class Family:
    """Nesting is one-way: after each of a grid's steps, its nests catch up with it."""

    def __init__(
        self,
        case: Case,
        team: Team,
        origin: datetime,
        resumed: Restart | None,
        ranks: Ranks = ALONE,
    ) -> None:
        """Steps end at whole multiples of their length after `origin`."""
        self._origin, self._ranks = origin, ranks
        if resumed:
            with ranks.together():
                initial = from_restart(resumed, case.label, case.grid, case.spectrum)
            self.model = Model(case, team, initial, resumed.time, ranks)
        else:
            self.model = Model(case, team, case.initial, case.config.time.start, ranks)
        self.recorder = Recorder(self.model)
        self.feed_nests()
        self._nests = [Family(nest, team, origin, resumed, ranks) for nest in case.nests]

    def members(self) -> Iterator["Family"]:
        yield self
        for nest in self._nests:
            yield from nest.members()

    def step_ends(
        self, end: datetime, stops: tuple[datetime, ...] = (), every: timedelta | None = None
    ) -> Iterator[datetime]:
        """Where this grid's steps end, from now to `end`. The caller may add stops and a beat."""
        case = self.model.case
        time = case.config.time
        beats = [(self._origin, case.step)]
        beats += [(time.start, beat) for beat in (*self.recorder.intervals, every) if beat]
        change = (time.forecast_from,) if time.forecast_from else ()
        return step_ends(self.model.time, end, beats, (*stops, *change))

    def step(self, end: datetime) -> None:
        """One step of this grid, and all that its nests need to follow."""
        self.model.advance(end)
        self.recorder.write_due()
        self.feed_nests()
        for nest in self._nests:
            for moment in nest.step_ends(end):
                nest.step(moment)

    def write_restart(self) -> Path:
        """One file holds every grid. Each nest's folder gets a link to it."""
        path = self.model.case.config.output.directory / restart_name(self.model.time)
        states = []
        for model in (member.model for member in self.members()):
            case, share = model.case, model.share
            memory = {name: share.whole(v[share.own]) for name, v in model.sources.memory.items()}
            states.append(
                GridState(case.label, case.grid, case.spectrum, share.pieces(model.energy), memory)
            )
        with self._ranks.together():
            try:
                if self._ranks.lead:
                    self._write(path, states)
            finally:
                for state in states:  # here the other ranks send, even if the lead has failed
                    deque(state.energy, 0)
        return path

    def _write(self, path: Path, states: list[GridState]) -> None:
        for member in self.members():
            member.recorder.secure()
        write_restart(path, self.model.time, self._origin, self.model.case.config.to_yaml(), states)
        for nest in list(self.members())[1:]:
            link = nest.model.case.config.output.directory / path.name
            with suppress(OSError):  # not every file system has links
                link.unlink(missing_ok=True)
                os.link(path, link)

    def close(self, finished: bool) -> None:
        """After a failure, closes what it can and raises nothing more."""
        for member in self.members():
            with suppress(*() if finished else (RunError,)):
                member.recorder.close(finished)

    def feed_nests(self) -> None:
        for nest in self.model.case.nests:
            if nest.from_parent:
                rim = self.model.sample(nest.from_parent.points)
                nest.from_parent.capture(self.model.time, rim["energy"], rim["wet"])
