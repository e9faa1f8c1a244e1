"""One rank's share of a grid: a band of whole rows, with a halo of its neighbours' rows."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.compiled.ranks import Ranks
from wavecast.domain.grid import Grid

_HALO = 2  # rows, which the third-order stencil reaches
_POINTS_AT_ONCE = 1024
_SWEEP_COST = 0.17  # one sweep, as a share of a step


def bands(grid: Grid, most: int) -> list[int]:
    """The rows that bound up to `most` bands, with nearly the same number of sea points in each.

    A point near a pole counts for more, by its extra sub-steps along x.
    """
    work = 1 + _SWEEP_COST * (np.ceil(0.5 / grid.narrowing) - 1)
    before = np.concatenate([[0], np.bincount(grid.row, work, len(grid.y)).cumsum()])
    for count in range(min(most, len(grid.y) // _HALO), 1, -1):
        rows = [0]
        for left in range(count, 1, -1):
            wanted = before[rows[-1]] + (before[-1] - before[rows[-1]]) / left
            rows.append(max(int(abs(before - wanted).argmin()), rows[-1] + _HALO))
            if rows[-1] > len(grid.y) - _HALO:
                break
        else:
            if np.diff(before[[*rows, len(grid.y)]]).all():
                return [*rows, len(grid.y)]
    return [0, len(grid.y)]


class Share:
    """`grid` is the band with its halo, and its points are `span` of the whole grid's.

    Of those, `own` are this rank's. A rank that is left over holds one row and owns nothing.
    """

    def __init__(self, whole: Grid, ranks: Ranks, divisible: bool) -> None:
        rows = bands(whole, ranks.size if divisible else 1)
        before = np.concatenate([[0], whole.sea.sum(axis=1).cumsum()]).tolist()
        self.ranks, self.total = ranks, whole.size
        #: The ranks that own points.
        self.working = ranks.first(len(rows) - 1)
        self.idle = ranks.rank >= len(rows) - 1
        self._starts = [before[row] for row in rows]
        low, high = (whole.row[0],) * 2 if self.idle else rows[ranks.rank : ranks.rank + 2]
        bottom, top = max(low - _HALO, 0), min(high + _HALO, len(whole.y))
        self.grid = whole.rows(bottom, top)
        self.span = slice(before[bottom], before[top])

        def points(first: int, last: int) -> slice:
            return slice(before[first] - before[bottom], before[last] - before[bottom])

        self.own = points(low, high)
        self._neighbours = []  # each: its rank, the points that it needs, and those that it gives
        if not self.idle and low > 0:
            self._neighbours.append((ranks.rank - 1, points(low, low + _HALO), points(bottom, low)))
        if not self.idle and high < len(whole.y):
            self._neighbours.append((ranks.rank + 1, points(high - _HALO, high), points(high, top)))
        inner = low + _HALO * (low > 0), high - _HALO * (high < len(whole.y))
        #: Of `own`: the points that no neighbour needs, and then the rest.
        self.interior = points(inner[0], max(inner))
        self.rims = [
            slice(self.own.start, self.interior.start),
            slice(self.interior.stop, self.own.stop),
        ]

    def owned(self, chosen: Array) -> Array:
        """The numbers of this rank's own points, among chosen[point]."""
        return self.own.start + np.flatnonzero(chosen[self.own])

    def exchange(self, values: Array) -> Callable[[], None]:
        """Start filling the halo of values[point, ...]. The result finishes that."""
        link = self.working.communicator
        sent = [np.ascontiguousarray(values[needed]) for _, needed, _ in self._neighbours]
        given = [np.empty(values[halo].shape, values.dtype) for _, _, halo in self._neighbours]
        requests = []
        for (rank, _, _), outgoing, incoming in zip(self._neighbours, sent, given, strict=True):
            requests += [link.Irecv(incoming, rank), link.Isend(outgoing, rank)]

        def finish() -> None:
            for request in requests:
                request.Wait()
            for (_, _, halo), incoming in zip(self._neighbours, given, strict=True):
                values[halo] = incoming
            sent.clear()

        return finish

    def collect(
        self, points: Array, sample: Callable[[Array], dict[str, Array]]
    ) -> dict[str, Array]:
        """On every rank, what `sample` gives at some ascending points of the whole grid."""
        local = points - self.span.start
        mine = local[(local >= self.own.start) & (local < self.own.stop)]
        parts = [part for part in self.ranks.everyones(sample(mine) if len(mine) else {}) if part]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def whole(self, own_values: Array) -> Array:
        """On the lead, the values at all points. Elsewhere, none."""
        return np.concatenate([own_values[:0], *self.ranks.to_lead(own_values)])

    def pieces(self, values: Array) -> Iterator[Array]:
        """On the lead, values[point, ...] of the whole grid, a few points at a time and in order.

        Elsewhere it yields nothing, but sends them. Every rank must run it to its end.
        """
        link = self.ranks.communicator
        for rank, (start, stop) in enumerate(pairwise(self._starts)):
            for first in range(start, stop, _POINTS_AT_ONCE):
                local = first - self.span.start
                count = min(_POINTS_AT_ONCE, stop - first)
                if rank == self.ranks.rank == 0:
                    yield values[local : local + count]
                elif rank == self.ranks.rank:
                    link.Ssend(values[local : local + count], 0)
                elif self.ranks.lead:
                    link.Recv(piece := np.empty((count, *values.shape[1:]), values.dtype), rank)
                    yield piece
