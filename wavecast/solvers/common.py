"""What the grid solvers share."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Protocol

from wavecast.compiled.arrays import Array
from wavecast.compiled.program import Program
from wavecast.compiled.threads import Team
from wavecast.domain.block import in_blocks
from wavecast.domain.grid import Side


class Inflow(Protocol):
    """Spectra that enter through the sides of the grid."""

    @property
    def fed(self) -> Mapping[Side, Array]: ...

    def held(self) -> Array:
        """[point, dir]: which bins `impose` sets."""

    def impose(self, energy: Array) -> None: ...


class NonFiniteError(ArithmeticError):
    """The spectrum at a point holds NaN or infinity."""

    def __init__(self, point: int) -> None:
        super().__init__(point)
        self.point = point


def share_points(team: Team, count: int) -> list[tuple[int, int]]:
    """Ranges that cover `count` items, as tasks for a team."""
    return list(pairwise(sorted({round(count * cut) for cut in team.cuts})))


def run_blocks(team: Team, programs: Sequence[Program], points: Array) -> None:
    """Run each worker's program on its share of the points."""
    blocks = in_blocks(points)
    batches = (blocks[first:last] for first, last in share_points(team, len(blocks)))
    team.share(lambda number, batch: programs[number].run(batch), batches)
