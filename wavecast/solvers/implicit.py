"""The implicit solver: propagation and sources in one system, solved by directional sweeps.

An iteration evaluates the sources at every point, and then sweeps. A time step is backward Euler,
iterated until the sea stops changing. A stationary sea is a step of infinite length.
"""

import itertools
import math
from collections.abc import Callable, Generator
from functools import partial

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.jit import kernel
from wavecast.compiled.program import Program
from wavecast.compiled.threads import Team
from wavecast.compiled.vectormath import ONE, TINY, ZERO, at_least, at_most, f32
from wavecast.domain.block import LANES, Gathered
from wavecast.domain.spectrum import moment_weights
from wavecast.domain.water import Water
from wavecast.physics.balance import SLOWEST, balance
from wavecast.physics.integrator import Diagnosis, Sources, SourceWorker
from wavecast.solvers import relaxation, spectral_system
from wavecast.solvers.common import Inflow, NonFiniteError, run_blocks, share_points
from wavecast.solvers.convergence import change_to_come, unsteadiness
from wavecast.solvers.diffraction import Diffraction
from wavecast.solvers.kinematics import Kinematics, headings
from wavecast.solvers.numerics import Numerics
from wavecast.solvers.stencil import Route, Stencil, alongshore_leak, routes

#: After this many iterations, each is drawn part of the way to the mean of the last few. That calms
#: one that circles round the steady sea (selective frequency damping; Åkervik et al. 2006).
_PATIENCE, _PULL, _MEMORY = 100, f32(0.3), f32(10.0)


class _Worker:
    """One thread's block and scratch space."""

    def __init__(self, solver: "ImplicitSolver", sources: Sources) -> None:
        lanes = np.zeros(LANES, np.uint64)
        block, before = (Gathered(solver.energy, lanes) for _ in range(2))
        latest, gain, loss = (Gathered(a, lanes) for a in (solver.latest, solver.gain, solver.loss))
        self.sources = terms = SourceWorker(sources, block)
        linear = balance(
            terms.block,
            sources.integration,
            solver.pace,
            before.values,
            gain.values,
            loss.values,
        )
        load = [latest.load, partial(_swap_axes, latest.values, block.values), before.load]
        store = [gain.store, loss.store, terms.store]
        self.settle = Program(lanes, [block.load, *terms.settle])
        self.linearise = Program(lanes, [*load, *terms.evaluate, *linear, *store])
        space = spectral_system.scratch(sources.spectrum)
        self.scratch = np.zeros(space.shape[1], np.uint32), space
        self.density = zeros(sources.spectrum.frequencies)


class ImplicitSolver:
    """Advances energy[point, freq, dir] in place."""

    def __init__(
        self,
        water: Water,
        energy: Array,
        sources: Sources,
        numerics: Numerics,
        inflow: Inflow,
        team: Team,
    ) -> None:
        grid, spectrum = water.grid, water.spectrum
        self._water, self._sources, self._inflow, self._team = water, sources, inflow, team
        self._settings = numerics.convergence
        self.energy = energy
        #: The iterate, and the linearised sources, as [point, dir, freq].
        self.latest, self.gain = zeros(2, grid.size, spectrum.directions, spectrum.frequencies)
        self.loss, self.pace = zeros(grid.size, spectrum.frequencies), zeros(1)
        self._held, self._leak = inflow.held(), zeros(grid.size)
        self._kinematics = Kinematics(water, numerics.refraction)
        self._diffraction = Diffraction(water, self._kinematics) if numerics.diffraction else None
        self._stencil = Stencil(water, numerics.higher_order, self._held.sum(axis=1) > 0)
        self._heading, self._sigma = headings(spectrum), single(spectrum.sigma)
        weights = [moment_weights(spectrum.frequency, order) for order in (0, 2)]
        self._moments = single(weights) * f32(spectrum.direction_step)
        self._workers = [_Worker(self, sources) for _ in range(team.size)]
        self._find_open()

    def refresh(self) -> None:
        """Take in a change of the water."""
        self._kinematics.refresh()
        self._stencil.refresh()
        if not np.array_equal(self._open, np.flatnonzero(self._water.open)):
            self._find_open()

    def _find_open(self) -> None:
        self._open = np.flatnonzero(self._water.open)
        self._routes = routes(self._water.grid, self._open, self._team.size)

    def settle(self) -> None:
        """Bring the schemes' memory into balance with the initial sea."""
        if self._sources.memory:
            run_blocks(self._team, [worker.settle for worker in self._workers], self._open)

    def advance(self, seconds: float) -> None:
        """Take one step. The inflow holds the spectra at its end."""
        self._begin(1 / seconds)
        if self._diffraction:
            self._diffraction.update(self.energy)
        state, change = self._iterate(), 0.0
        for _ in range(self._settings.max_per_step - 1 if len(self._open) else 0):
            before, state = state, self._iterate()
            earlier, change = change, float(unsteadiness([before, state]).mean())
            if change_to_come(earlier, change) <= self._settings.tolerance:
                break
        self._finish()

    def iterations(self, _seconds: float) -> Generator[Array, None, None]:
        """Iterate towards the steady sea, and give [Hs, Tm02] at the open points each time.

        `energy` takes the last iterate when the caller closes this.
        """
        self._begin(0.0)
        self._leak = alongshore_leak(self._water)
        mean = self.energy.reshape(self.latest.shape)  # free until the end
        try:
            for count in itertools.count():
                if count == _PATIENCE:
                    mean[:] = self.latest
                elif count > _PATIENCE:
                    self._each_range(lambda _, part: _calm(self.latest[part], mean[part]))
                yield self._iterate()
                if self._diffraction:
                    self._diffraction.approach(self.latest.swapaxes(1, 2))
        finally:
            self._finish()

    def diagnose(self, points: Array, with_terms: bool) -> Diagnosis:
        return self._workers[0].sources.diagnose(points, with_terms)

    def _begin(self, pace: float) -> None:
        self.pace[0] = pace
        self._inflow.impose(self.energy)
        self._each_range(lambda _, part: _swap_bins(self.energy[part], self.latest[part]))
        if not self._sources.active:
            self.loss[:] = pace + SLOWEST
            np.multiply(self.latest, self.loss[0, 0], out=self.gain)

    def _finish(self) -> None:
        self._each_range(lambda _, part: _swap_bins(self.latest[part], self.energy[part]))

    def _iterate(self) -> Array:
        if self._sources.active:
            run_blocks(self._team, [worker.linearise for worker in self._workers], self._open)
        for route in self._routes:
            for front in route.fronts:
                self._team.share(partial(self._sweep, route), front)
        sources, spectrum = self._sources, self._water.spectrum
        state = zeros(len(self.energy), 2)
        cutoff, most = sources.columns["cutoff"], sources.most_variance()
        tail = f32(spectrum.ratio**-sources.tail_power), f32(1 / math.log(spectrum.ratio))
        self._each_range(
            lambda worker, part: _bound_and_measure(
                self._held[part], self._sigma, cutoff[part], *tail, most[part], self._moments,
                self._workers[worker].density, self.latest[part], state[part],
            )
        )  # fmt: skip
        if not (finite := np.isfinite(state).all(axis=1)).all():
            raise NonFiniteError(int(finite.argmin()))
        return state[self._open].T

    def _sweep(self, route: Route, worker: int, tile: tuple[int, int]) -> None:
        stencil, kinematics, medium = self._stencil, self._kinematics, self._water.medium
        relaxation.sweep(
            route.points[slice(*tile)], route.east, route.north, stencil.upwave, stencil.weights,
            self._heading, self._sigma, medium.k, medium.cg, kinematics.rates, kinematics.flow,
            self._held, self.gain, self.loss, self._leak,
            *self._workers[worker].scratch, self.latest,
        )  # fmt: skip

    def _each_range(self, work: Callable[[int, slice], None]) -> None:
        self._team.share(work, (slice(*r) for r in share_points(self._team, len(self.energy))))


def _calm(latest: Array, mean: Array) -> None:
    for first in range(0, len(latest), LANES):
        apart = latest[first : first + LANES] - mean[first : first + LANES]
        mean[first : first + LANES] += apart / _MEMORY
        latest[first : first + LANES] -= _PULL * apart


@kernel
def _swap_axes(source: Array, target: Array) -> None:
    for d in range(source.shape[0]):
        for f in range(source.shape[1]):
            for p in range(LANES):
                target[f, d, p] = source[d, f, p]


@kernel
def _swap_bins(source: Array, target: Array) -> None:
    for p in range(source.shape[0]):
        for i in range(source.shape[1]):
            for j in range(source.shape[2]):
                target[p, j, i] = source[p, i, j]


@kernel
def _bound_and_measure(
    held: Array,
    sigma: Array,
    cutoff: Array,
    tail_ratio: float,
    bins_per_log: float,
    most_variance: Array,
    weights: Array,
    density: Array,
    energy: Array,
    state: Array,
) -> None:
    """Impose the tail and the depth's limit on the height, and find Hs and Tm02.

    The tail sets in over one bin, so that a cut-off near a bin does not make the iteration swing.
    """
    directions, frequencies = energy.shape[1:]
    for p in range(len(energy)):
        place = np.log(cutoff[p] / sigma[0]) * bins_per_log - f32(0.5)
        for f in range(max(int(at_most(place, f32(frequencies))) + 1, 2), frequencies):
            share = at_most(f32(f) - place, ONE)
            for d in range(directions):
                imposed = tail_ratio * energy[p, d, f - 1]
                energy[p, d, f] += ZERO if held[p, d] else share * (imposed - energy[p, d, f])
        density[:] = ZERO
        for d in range(directions):
            for f in range(frequencies):
                density[f] += energy[p, d, f]
        m0 = m2 = ZERO
        for f in range(frequencies):
            m0 += weights[0, f] * density[f]
            m2 += weights[1, f] * density[f]
        if m0 > most_variance[p]:
            for d in range(directions):
                for f in range(frequencies):
                    energy[p, d, f] *= ONE if held[p, d] else most_variance[p] / m0
        state[p, 0] = f32(4.0) * np.sqrt(at_most(m0, most_variance[p]))
        state[p, 1] = np.sqrt(m0 / at_least(m2, TINY))
