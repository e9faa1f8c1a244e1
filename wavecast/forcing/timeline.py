"""Records at given times, of which only the two round the present are held."""

import logging
from collections.abc import Callable, Sequence
from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.errors import InputError, NotThereError
from wavecast.times import EPOCH, format_time, from_seconds, to_seconds

log = logging.getLogger(__name__)

_SLACK = 0.5  # seconds by which records may fall short of a run, through rounding
_GAP = 1.9  # times the usual interval


def moment(seconds: float) -> str:
    return format_time(from_seconds(seconds))


def files_name(names: Sequence[object]) -> str:
    """What to call a series of files in a message."""
    return str(names[0]) + (f" and {len(names) - 1} more" if len(names) > 1 else "")


class Timeline:
    """Linear interpolation in time. read(n) gives the record at times[n], in any order of times.

    Where a time is repeated, as when files overlap, the last record counts.
    """

    def __init__(self, name: str, times: Array, read: Callable[[int], Array]) -> None:
        if not len(times):
            raise InputError(f"{name}: has no records")
        self.name, self._read = name, read
        real = np.flatnonzero(np.isfinite(times))[::-1]
        self.times, places = np.unique(times[real], return_index=True)
        self._places = real[places]
        #: The real times just before dates that a model's calendar has and the world's lacks.
        self._before_unreal = times[:-1][np.isfinite(times[:-1]) & np.isnan(times[1:])]
        self._held: dict[int, Array] = {}

    def covers(self, start: datetime, end: datetime) -> bool:
        first, last = self.times[0] - _SLACK, self.times[-1] + _SLACK
        return bool(first <= to_seconds(start) and to_seconds(end) <= last)

    def needed(self, start: datetime, end: datetime) -> range:
        """The records that a run uses. Refuses a run that they do not span, and reports gaps."""
        times = self.times
        if len(times) == 1 and start == end and (start == EPOCH or not times[0]):
            return range(1)
        if len(times) == 1 and not times[0]:
            raise InputError(f"{self.name}: has no time axis with units of `… since …`")
        if start == end == EPOCH:
            raise InputError(
                f"{self.name}: changes in time, so a stationary run must choose a moment, as in "
                f"`time: {{stationary: true, start: {moment(times[0])}}}`"
            )
        if not self.covers(start, end):
            late = times[0] - _SLACK > to_seconds(start)
            error = NotThereError(
                f"{self.name}: {'starts after' if late else 'ends before'} the run does. It covers "
                f"{moment(times[0])} to {moment(times[-1])}, and the run is {format_time(start)} "
                f"to {format_time(end)}"
            )
            if times[-1] + _SLACK < to_seconds(end):
                error.short_by = end - from_seconds(times[-1])
            raise error
        first = max(0, int(np.searchsorted(times, to_seconds(start), "right")) - 1)
        last = min(len(times) - 1, int(np.searchsorted(times, to_seconds(end))))
        for time in np.intersect1d(self._before_unreal, times[first:last]):
            raise InputError(f"{self.name}: has dates after {moment(time)} that do not exist")
        intervals = np.diff(times)
        if len(intervals) > 3:
            # Forecasts thin out with lead time, so a gap must also outlast a neighbour.
            beside = np.pad(intervals, 1, "reflect")
            usual = np.maximum(np.median(intervals), np.minimum(beside[:-2], beside[2:]))
            if len(gaps := first + np.flatnonzero((intervals > _GAP * usual)[first:last])):
                worst = gaps[intervals[gaps].argmax()]
                log.warning(
                    "%s: has a gap from %s to %s (%d in all). It is interpolated across",
                    self.name, moment(times[worst]), moment(times[worst + 1]), len(gaps),
                )  # fmt: skip
        return range(first, last + 1)

    def record(self, number: int) -> Array:
        if number not in self._held:
            self._held = {n: held for n, held in self._held.items() if abs(n - number) == 1}
            self._held[number] = self._read(int(self._places[number]))
        return self._held[number]

    def locate(self, time: datetime) -> tuple[int, float]:
        """The record at or before a time, and the share of the way to the next."""
        times = self.times
        seconds = min(max(to_seconds(time), times[0]), times[-1])
        before = int(np.searchsorted(times, seconds, "right")) - 1
        if seconds == times[before]:
            return before, 0.0
        return before, float((seconds - times[before]) / (times[before + 1] - times[before]))

    def at(self, time: datetime) -> Array:
        before, share = self.locate(time)
        if not share:
            return self.record(before)
        return (1 - share) * self.record(before) + share * self.record(before + 1)
