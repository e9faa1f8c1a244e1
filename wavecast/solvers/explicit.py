"""The explicit solver: in each step, propagate, turn, then integrate the source terms."""

from collections.abc import Generator
from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Program
from wavecast.compiled.simd import WIDTH, add_to, put, sum_of_rows
from wavecast.compiled.threads import Team
from wavecast.compiled.vectormath import ZERO, f32
from wavecast.domain.block import LANES, Gathered, in_blocks
from wavecast.domain.grid import Grid
from wavecast.domain.spectrum import moment_weights
from wavecast.domain.water import Water
from wavecast.physics.integrator import Diagnosis, Sources, SourceWorker
from wavecast.solvers.common import Inflow, NonFiniteError, run_blocks
from wavecast.solvers.diffraction import Diffraction
from wavecast.solvers.kinematics import Kinematics
from wavecast.solvers.numerics import Numerics
from wavecast.solvers.share import Share
from wavecast.solvers.shifting import shifting
from wavecast.solvers.sweep import COURANT, Sweep, fastest
from wavecast.solvers.turning import turning

_STEPS_IN_AN_ITERATION = 20  # when marching to a stationary sea
_FEW = 4 * LANES  # points for each thread


def narrowest_widths(grid: Grid) -> Array:
    """Rows poleward of 60° count as if they lay at 60°: they take extra sub-steps of their own."""
    along_x, along_y = grid.widths
    return single(np.minimum(along_x * np.maximum(1, 0.5 / grid.narrowing), along_y))


class _Worker:
    """One thread's block, and the programs that run on it."""

    def __init__(
        self,
        water: Water,
        energy: Array,
        sources: Sources,
        kinematics: Kinematics,
        turns: bool,
        seconds: Array,
    ) -> None:
        lanes = np.zeros(LANES, np.uint64)
        block, flow = Gathered(energy, lanes), Gathered(kinematics.flow, lanes)
        self.sources = SourceWorker(sources, block)
        #: The lowest point found not finite, or the number of points.
        self.broken = np.full(1, len(energy), np.uint64)
        check = partial(_find_broken, block.values, lanes, zeros(LANES), self.broken)
        move = []
        if turns or water.shifts:
            move = turning(kinematics.rates, flow.values, water.spectrum, seconds, block)
        if water.shifts:
            move = [flow.load, *move, *shifting(water, flow.values, seconds, block)]
        advance = self.sources.advance if sources.active else []
        self.settle = Program(lanes, [block.load, *self.sources.settle])
        self.first_pass = Program(lanes, [block.load, *move, *advance, check, block.store])
        self.later_pass = Program(lanes, [block.load, *advance, check, block.store])


class ExplicitSolver:
    """Advances energy[point, freq, dir] in place."""

    def __init__(
        self,
        water: Water,
        energy: Array,
        sources: Sources,
        numerics: Numerics,
        inflow: Inflow,
        team: Team,
        share: Share,
    ) -> None:
        self._water, self._energy, self._sources = water, energy, sources
        self._inflow, self._team, self._share = inflow, team, share
        self._sweeps = [
            Sweep(water, axis, numerics, inflow.fed, team) for axis in range(len(water.grid.axes))
        ]
        self._kinematics = kinematics = Kinematics(water, numerics.refraction)
        self._diffraction = Diffraction(water, kinematics) if numerics.diffraction else None
        turns = numerics.diffraction or bool(kinematics.rates.any())
        self._seconds = zeros(1)
        self._workers = [
            _Worker(water, energy, sources, kinematics, turns, self._seconds)
            for _ in range(team.size)
        ]
        self._survey()

    def refresh(self) -> None:
        """Take in a change of the water."""
        self._kinematics.refresh()
        for sweep in self._sweeps:
            sweep.refresh()
        self._survey()

    def _survey(self) -> None:
        water = self._water
        self._open = self._share.owned(water.open)
        speed = fastest(water.medium.cg, abs(water.current).max(axis=0))
        #: The most cells that each frequency crosses in a second.
        crossing = (speed / narrowest_widths(water.grid)[:, None]).max(axis=0).astype(float)
        self._crossing = np.max(self._share.working.everyones(crossing), axis=0)

    def settle(self) -> None:
        """Bring the schemes' memory into balance with the initial sea."""
        if self._sources.memory:
            self._run([worker.settle for worker in self._workers], self._open)

    def advance(self, seconds: float) -> None:
        """Take one step, with the wind that the sources, and the spectra that the inflow, hold."""
        if self._diffraction:
            self._diffraction.update(self._energy)
        self._propagate(seconds)
        self._sources.begin_step(seconds, self._open)
        self._seconds[0] = seconds
        self._run([worker.first_pass for worker in self._workers], self._open)
        left, size = self._sources.unfinished(self._open), self._team.size
        while len(left) > _FEW * size:
            self._run([worker.later_pass for worker in self._workers], left)
            left = self._sources.unfinished(left)
        if len(left):
            self._team.share(self._see_through, (left[n::size] for n in range(size)))
            self._require_finite()

    def _see_through(self, worker: int, points: Array) -> None:
        """A few points can need many sub-steps. These are too short for threads to meet after."""
        while len(points := self._sources.unfinished(points)):
            self._workers[worker].later_pass.run(in_blocks(points))

    def iterations(self, seconds: float) -> Generator[Array, None, None]:
        """March towards the steady sea, and give [Hs, Tm02] at the open points now and then."""
        spectrum = self._water.spectrum
        weights = np.transpose([moment_weights(spectrum.frequency, order) for order in (0, 2)])
        while True:
            for _ in range(_STEPS_IN_AN_ITERATION):
                self.advance(seconds)
                self._inflow.impose(self._energy)
            density = self._energy.sum(axis=2)[self._open] * spectrum.direction_step
            m0, m2 = (density @ weights).T
            yield np.array([4 * np.sqrt(m0), np.sqrt(m0 / (m2 + 1e-30))])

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
            along_x, share = self._sweeps[0], self._share
            along_x.advance(self._energy, lengths, share.rims)
            finish_exchange = share.exchange(self._energy[:, : len(lengths)])
            along_x.advance(self._energy, lengths, [share.interior])
            finish_exchange()
            for along_y in self._sweeps[1:]:
                along_y.advance(self._energy, lengths, [slice(0, len(self._energy))])
            self._inflow.impose(self._energy)

    def _run(self, programs: list[Program], points: Array) -> None:
        run_blocks(self._team, programs, points)
        self._require_finite()

    def _require_finite(self) -> None:
        broken = min(int(worker.broken[0]) for worker in self._workers)
        if broken < len(self._energy):
            raise NonFiniteError(broken)


@kernel
def _find_broken(energy: Array, lanes: Array, checksum: Array, broken: Array) -> None:
    for p in range(0, LANES, WIDTH):
        put(checksum, (p,), ZERO)
    for f in range(energy.shape[0]):
        for p in range(0, LANES, WIDTH):
            add_to(checksum, (p,), sum_of_rows(energy, f, p))
    for p in range(LANES):
        if not checksum[p] < f32(np.inf):
            broken[0] = min(broken[0], lanes[p])
