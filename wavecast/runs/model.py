"""One grid's sea, moving through time."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.ranks import ALONE, Ranks
from wavecast.compiled.threads import Team
from wavecast.domain.parameters import PARAMETERS, wave_parameters
from wavecast.domain.water import Water
from wavecast.domain.wind import Wind
from wavecast.errors import RunError
from wavecast.forcing.boundary import Boundary
from wavecast.physics.integrator import Diagnosis, Sources
from wavecast.runs.case import Case
from wavecast.runs.inputs import Initial
from wavecast.runs.memory import is_divisible
from wavecast.solvers.common import NonFiniteError
from wavecast.solvers.convergence import Convergence, Outcome
from wavecast.solvers.explicit import ExplicitSolver
from wavecast.solvers.implicit import ImplicitSolver
from wavecast.solvers.share import Share
from wavecast.times import format_time

#: A wind sea grows from nothing, and for this many iterations may hide under a swell.
_LEAST_ITERATIONS_IN_WIND = 30


class Model:
    """The state is `time`, `energy` and the sources' memory, and nothing else.

    Its points are those of this rank's `share`, which without MPI is the whole grid.
    """

    def __init__(
        self, case: Case, team: Team, initial: Initial, time: datetime, ranks: Ranks = ALONE
    ) -> None:
        config, numerics = case.config, case.config.numerics
        self.case, self.time, self._ranks = case, time, ranks
        self.share = share = Share(case.grid, ranks, is_divisible(config))
        self._implicit = numerics.solver == "implicit"
        with ranks.together():
            self.energy = zeros(share.grid.size, *case.spectrum.shape)
            now = case.waters.at(time).of(share.span)
            self.water = Water(share.grid, case.spectrum, config.grid.minimum_depth, now)
            self.sources = Sources(config.physics.schemes, numerics.sources, self.water)
            self._boundary = Boundary(case.grid, case.spectrum, [*case.feeds.values()], share.span)
            known = initial.fill(self.energy, share.span)
            self.energy[~self.water.open] = 0
            self._set_boundary(time)
            self._set_wind(time)
        parts = self.water, self.energy, self.sources, numerics, self._boundary, team
        self._solver = ImplicitSolver(*parts) if self._implicit else ExplicitSolver(*parts, share)
        if known.keys() >= self.sources.memory.keys():
            for name, values in self.sources.memory.items():
                values[:] = known[name]
        else:
            self._solver.settle()

    def advance(self, end: datetime) -> None:
        """Take one step, under the wind at its middle and in the water at its end."""
        seconds, waters = (end - self.time).total_seconds(), self.case.waters
        with self._ranks.together():
            if not waters.steady:
                self.water.update(waters.at(end).of(self.share.span), seconds)
                self.energy[~self.water.open] = 0
                self.sources.refresh()
            self._set_wind(self.time + (end - self.time) / 2)
            if self._implicit:
                self._set_boundary(end)
        # The solver can fail only after its last exchange, so no rank is left waiting in one.
        with self._ranks.together(), self._explaining_failure(f"at {format_time(end)}"):
            if not self.share.idle:
                if not waters.steady:
                    self._solver.refresh()
                self._solver.advance(seconds)
            self.time = end
            self._set_boundary(end)

    def converge(self) -> Generator[Outcome, None, None]:
        """Iterate to the steady sea, or until the iterations run out, and say how each went."""
        settings, open_points = (
            self.case.config.numerics.convergence,
            np.flatnonzero(self.water.open),
        )
        if not len(open_points):
            yield Outcome(0, 1.0, True, 0)
            return
        self._set_wind(self.time)
        self._set_boundary(self.time)
        windy = self.sources.active and self.sources.columns["wind_speed"].any()
        test = Convergence(settings, _LEAST_ITERATIONS_IN_WIND if windy else 2, open_points)
        states = self._solver.iterations(self.case.step.total_seconds())
        with self._explaining_failure("while iterating"), closing(states):
            for _ in range(settings.max_iterations):
                yield (outcome := test.update(next(states)))
                if outcome.converged:
                    break
        self._boundary.impose(self.energy)

    @contextmanager
    def _explaining_failure(self, when: str) -> Iterator[None]:
        try:
            yield
        except NonFiniteError as error:
            grid, label = self.share.grid, self.case.label
            raise RunError(
                f"The spectrum{f' of nest {label}' if label else ''} is not finite {when}, "
                f"{grid.place_of(error.point)} (depth {self.water.medium.depth[error.point]:.4g} "
                "m). Check the physics parameters, or try a shorter time.step"
            ) from None

    def _set_boundary(self, time: datetime) -> None:
        if self.case.feeds:
            self._boundary.set_time(time, self.sources.most_variance())
            self._boundary.impose(self.energy)

    def _set_wind(self, time: datetime) -> None:
        wind, current = self._wind_at(time), self.case.config.current
        if current and self.case.config.wind:
            wind = wind.relative_to(current.relative_wind * self.water.current)
        self.sources.set_wind(wind)

    def _wind_at(self, time: datetime) -> Wind:
        return self.case.wind.at(time).of(self.share.span, self.share.total)

    def wind(self) -> Wind:
        """The present wind at every point."""
        return self._wind_at(self.time)

    def sample(
        self, points: Array, with_sources: bool = False, with_terms: bool = False
    ) -> dict[str, Array]:
        """On every rank, the state at some ascending points of the whole grid.

        It is `energy`, `depth`, `current` and `wet`; and if asked, `ustar` and each term by name.
        """

        def at(own: Array) -> dict[str, Array]:
            water = self.water
            found = {
                "energy": self.energy[own],
                "depth": water.medium.depth[own],
                "current": water.current.T[own],
                "wet": water.wet[own],
            }
            if with_sources:
                diagnosis = self.diagnose(own, with_terms)
                found |= {"ustar": diagnosis.ustar} | diagnosis.terms
            return found

        return self.share.collect(points, at)

    def diagnose(self, points: Array, with_terms: bool = False) -> Diagnosis:
        """The present friction velocity and source terms at some points."""
        self._set_wind(self.time)
        return self._solver.diagnose(points, with_terms)

    def parameters(self) -> dict[str, Array]:
        """Heights, periods and directions at every sea point."""
        spectrum = self.case.spectrum
        parts = [
            wave_parameters(
                self.energy[first : first + 4096], spectrum.frequency, spectrum.direction
            )
            for first in range(0, len(self.energy), 4096)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in PARAMETERS}
