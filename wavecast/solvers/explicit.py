"""The explicit solver: in each step, propagate, turn, then integrate the source terms."""

from collections.abc import Mapping
from functools import partial
from typing import Protocol

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Program
from wavecast.compiled.threads import Team
from wavecast.compiled.vectormath import ZERO, f32
from wavecast.domain.block import LANES, Gathered, in_blocks
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid, Side
from wavecast.physics.integrator import Diagnosis, Sources, SourceWorker
from wavecast.solvers.numerics import Numerics
from wavecast.solvers.sweep import COURANT, Sweep
from wavecast.solvers.turning import turning, turning_rates


class Inflow(Protocol):
    """Spectra that enter through the sides of the grid."""

    @property
    def fed(self) -> Mapping[Side, Array]: ...

    def impose(self, energy: Array) -> None: ...


class NonFiniteError(ArithmeticError):
    """The spectrum at a point holds NaN or infinity."""

    def __init__(self, point: int) -> None:
        super().__init__(point)
        self.point = point


def crossing_rates(grid: Grid, medium: Medium) -> Array:
    """The most cells that each frequency crosses in a second.

    Rows poleward of 60° count as if they lay at 60°: they take extra sub-steps of their own.
    """
    along_x, along_y = grid.widths
    narrowest = np.minimum(along_x * np.maximum(1, 0.5 / grid.narrowing), along_y)
    return (medium.cg / single(narrowest)[:, None]).max(axis=0).astype(float)


class _Worker:
    """One thread's block, and the programs that run on it."""

    def __init__(self, energy: Array, sources: Sources, rates: Array, seconds: Array) -> None:
        lanes = np.zeros(LANES, np.uint64)
        block = Gathered(energy, lanes)
        self.sources = SourceWorker(sources, block)
        #: The lowest point found not finite, or the number of points.
        self.broken = np.full(1, len(energy), np.uint64)
        check = partial(_find_broken, block.values, lanes, zeros(LANES), self.broken)
        turn = turning(rates, sources.spectrum, seconds, block) if rates.any() else []
        advance = self.sources.advance if sources.active else []
        self.settle = Program(lanes, [block.load, *self.sources.settle])
        self.first_pass = Program(lanes, [block.load, *turn, *advance, check, block.store])
        self.later_pass = Program(lanes, [block.load, *advance, check, block.store])


class ExplicitSolver:
    """Advances energy[point, freq, dir] in place."""

    def __init__(
        self,
        grid: Grid,
        energy: Array,
        sources: Sources,
        numerics: Numerics,
        inflow: Inflow,
        team: Team,
    ) -> None:
        spectrum, medium = sources.spectrum, sources.medium
        self._energy, self._sources, self._inflow, self._team = energy, sources, inflow, team
        self._points = np.arange(grid.size)
        self._crossing = crossing_rates(grid, medium)
        third_order = numerics.propagation == "third-order"
        self._sweeps = [
            Sweep(
                grid, axis, spectrum, medium.cg, third_order, numerics.smoothing, inflow.fed, team
            )
            for axis in range(len(grid.axes))
        ]
        rates = turning_rates(grid, spectrum, medium, numerics.refraction)
        self._seconds = zeros(1)
        self._workers = [_Worker(energy, sources, rates, self._seconds) for _ in range(team.size)]

    def settle(self) -> None:
        """Bring the schemes' memory into balance with the initial sea."""
        if self._sources.memory:
            self._run([worker.settle for worker in self._workers], self._points)

    def advance(self, seconds: float) -> None:
        """Take one step, with the wind that the sources, and the spectra that the inflow, hold."""
        self._propagate(seconds)
        self._sources.begin_step(seconds)
        self._seconds[0] = seconds
        self._run([worker.first_pass for worker in self._workers], self._points)
        while len(unfinished := self._sources.unfinished()):
            self._run([worker.later_pass for worker in self._workers], unfinished)

    def diagnose(self, points: Array, with_terms: bool) -> Diagnosis:
        return self._workers[0].sources.diagnose(points, with_terms)

    def _propagate(self, seconds: float) -> None:
        """Each frequency takes the sub-steps that its own speed needs.

        Low frequencies are the fast ones, so those that need an n-th sub-step always form the
        start of a point's row.
        """
        parts = np.ceil(self._crossing * seconds / COURANT)
        parts = np.maximum.accumulate(parts[::-1])[::-1]
        for done in range(int(parts[0])):
            lengths = single(seconds / parts[parts > done])
            for sweep in self._sweeps:
                sweep.advance(self._energy, lengths)
            self._inflow.impose(self._energy)

    def _run(self, programs: list[Program], points: Array) -> None:
        """Run each worker's program on its share of the points."""
        blocks = in_blocks(points)
        size = -(-len(blocks) // self._team.batches)
        batches = (blocks[first : first + size] for first in range(0, len(blocks), size))
        self._team.share(lambda number, batch: programs[number].run(batch), batches)
        broken = min(int(worker.broken[0]) for worker in self._workers)
        if broken < len(self._points):
            raise NonFiniteError(broken)


@kernel
def _find_broken(energy: Array, lanes: Array, checksum: Array, broken: Array) -> None:
    for p in range(LANES):
        checksum[p] = ZERO
    for f in range(energy.shape[0]):
        for d in range(energy.shape[1]):
            for p in range(LANES):
                checksum[p] += energy[f, d, p]
    for p in range(LANES):
        if not checksum[p] < f32(np.inf):
            broken[0] = min(broken[0], lanes[p])
