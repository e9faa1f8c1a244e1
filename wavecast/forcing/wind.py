"""The wind at the sea points, at any time."""

from datetime import datetime
from typing import Protocol

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.wind import STRONGEST_WIND, Wind, components
from wavecast.errors import InputError
from wavecast.forcing.timeline import Timeline, moment


class WindSource(Protocol):
    def at(self, time: datetime) -> Wind:
        """One value for each sea point, or one for all."""

    def check(self, start: datetime, end: datetime) -> str:
        """Refuse a run that this cannot serve. Say what was understood."""


def over(background: Wind, part: Array, cover: Array) -> Wind:
    """A wind laid over another. `part` is its [speed, u, v], already multiplied by its cover."""
    rest = (1 - cover) * background.speed
    speed, u, v = part
    return Wind.heading(speed + rest, u + rest * background.east, v + rest * background.north)


class ConstantWind:
    def __init__(self, speed: float, direction: float) -> None:
        self._wind = Wind.heading(np.array([speed]), *components(np.ones(1), direction))

    def at(self, time: datetime) -> Wind:
        return self._wind

    def check(self, start: datetime, end: datetime) -> str:
        speed, direction = self._wind.speed[0], self._wind.direction[0]
        return f"{speed:g} m/s from {direction:g}°" if speed else "none"


class RecordedWind:
    """A timeline of [speed, u, v], times a factor. With a background, a fourth row is its cover."""

    def __init__(
        self,
        timeline: Timeline,
        description: str,
        factor: float,
        background: WindSource | None = None,
    ) -> None:
        self._timeline, self._description = timeline, description
        self._factor, self._background = factor, background

    def at(self, time: datetime) -> Wind:
        record = self._timeline.at(time)
        if self._background:
            return over(self._background.at(time), self._factor * record[:3], record[3])
        return Wind.heading(self._factor * record[0], record[1], record[2])

    def check(self, start: datetime, end: datetime) -> str:
        """Reads every record that the run needs, so that a bad one is found before it starts."""
        timeline = self._timeline
        speeds = (self._factor * timeline.record(n)[0] for n in timeline.needed(start, end))
        lows, highs = zip(*((speed.min(), speed.max()) for speed in speeds), strict=True)
        if max(highs) > STRONGEST_WIND:
            raise InputError(f"{timeline.name}: gives {max(highs):.0f} m/s, beyond any real wind")
        span = f"{moment(timeline.times[0])} to {moment(timeline.times[-1])}"
        behind = f"; elsewhere {self._background.check(start, end)}" if self._background else ""
        speed_range = f"{min(lows):.1f} to {max(highs):.1f} m/s in the run"
        return f"{timeline.name}: {self._description}; {span}; {speed_range}{behind}"


class AnalysisThenForecast:
    """One wind up to and including a time, and another after it."""

    def __init__(self, analysis: WindSource, forecast: WindSource, change: datetime) -> None:
        self._analysis, self._forecast, self._change = analysis, forecast, change

    def at(self, time: datetime) -> Wind:
        return (self._analysis if time <= self._change else self._forecast).at(time)

    def check(self, start: datetime, end: datetime) -> str:
        parts = []
        if start <= self._change:
            parts.append(self._analysis.check(start, min(end, self._change)))
        if end > self._change:
            parts.append(self._forecast.check(max(start, self._change), end))
        return ", then ".join(parts)
