"""The recent past of the wind or the boundary, which the waves now arriving have met."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array, zeros

#: Records that are worked out side by side. The record is the axis along which loops vectorise.
BATCH = 128


@dataclass(frozen=True)
class Beat:
    """Record n is n × steps steps of `step` seconds after the start."""

    step: float
    steps: int
    records: range

    @property
    def batch(self) -> int:
        return min(BATCH, len(self.records))

    def batches(self) -> list[range]:
        return [self.records[n : n + BATCH] for n in range(0, len(self.records), BATCH)]


class History:
    """table[row, back, column] holds what was read `back` steps before a record.

    Column `lead` is the first record of the present batch. Before the start, all is 0.
    """

    def __init__(self, rows: int, beat: Beat, reach: float, read: Callable[[float], Array]) -> None:
        """read(seconds since the start) gives every row. `reach` [s] is the longest look back."""
        self._beat, self._read, self._next = beat, read, 0
        self.lead = min(math.ceil(reach / beat.step / beat.steps) + 1, beat.records[-1] + 1)
        self.shape = rows, beat.steps, self.lead + beat.batch
        self.table = zeros(0, 0, 0)

    def move_to(self, records: range) -> None:
        """Take the next batch."""
        beat = self._beat
        if self._next:
            for row in self.table:  # one at a time, because numpy copies what overlaps
                row[:, : self.lead] = row[:, beat.batch :]
        else:
            self.table = zeros(*self.shape)
        for record in range(self._next, records.stop):
            column = self.lead + record - records.start
            for back in reversed(range(beat.steps if record else 1)):
                self.table[:, back, column] = self._read((record * beat.steps - back) * beat.step)
        self._next = records.stop

    def before(self, seconds: Array, records: range) -> Array:
        """[row, record]: each row's value, its own number of seconds before each record."""
        back, rows = seconds[:, None] / self._beat.step, np.arange(len(seconds))[:, None]
        whole, lanes = back.astype(int), np.arange(len(records))

        def at(steps: Array) -> Array:
            earlier, within = np.divmod(steps, self._beat.steps)
            return self.table[rows, within, np.maximum(self.lead + lanes - earlier, 0)]

        values = at(whole)
        values += (at(whole + 1) - values) * (back - whole).astype(np.float32)
        # A ray of no length comes out a hair long.
        return values * (back <= (records.start + lanes) * self._beat.steps + 1e-4)
