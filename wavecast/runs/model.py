"""One grid's sea, moving through time."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from datetime import datetime

import numpy as np

from wavecast.compiled.arrays import Array, zeros
from wavecast.compiled.threads import Team
from wavecast.domain.parameters import PARAMETERS, wave_parameters
from wavecast.domain.wind import Wind
from wavecast.errors import RunError
from wavecast.forcing.boundary import Boundary
from wavecast.physics.integrator import Diagnosis, Sources
from wavecast.runs.case import Case
from wavecast.runs.inputs import Initial
from wavecast.solvers.common import NonFiniteError
from wavecast.solvers.convergence import Convergence, Outcome
from wavecast.solvers.explicit import ExplicitSolver
from wavecast.solvers.implicit import ImplicitSolver
from wavecast.times import format_time

#: A wind sea grows from nothing, and for this many iterations may hide under a swell.
_LEAST_ITERATIONS_IN_WIND = 30


class Model:
    """The state is `time`, `energy` and the sources' memory, and nothing else."""

    def __init__(self, case: Case, team: Team, initial: Initial, time: datetime) -> None:
        config, numerics = case.config, case.config.numerics
        self.case, self.time = case, time
        self.energy = zeros(case.grid.size, *case.spectrum.shape)
        self.water = case.water(time)
        self.sources = Sources(config.physics.schemes, numerics.sources, self.water)
        self._boundary = Boundary(case.grid, case.spectrum, [*case.feeds.values()])
        self._implicit = numerics.solver == "implicit"
        self._solver = (ImplicitSolver if self._implicit else ExplicitSolver)(
            self.water, self.energy, self.sources, numerics, self._boundary, team
        )
        known = initial.fill(self.energy)
        self.energy[~self.water.open] = 0
        self._set_boundary(time)
        if known.keys() >= self.sources.memory.keys():
            for name, values in self.sources.memory.items():
                values[:] = known[name]
        else:
            self._set_wind(time)
            self._solver.settle()

    def advance(self, end: datetime) -> None:
        """Take one step, under the wind at its middle and in the water at its end."""
        seconds = (end - self.time).total_seconds()
        if not self.case.waters.steady:
            self.water.update(self.case.waters.at(end), seconds)
            self.energy[~self.water.open] = 0
            self.sources.refresh()
            self._solver.refresh()
        self._set_wind(self.time + (end - self.time) / 2)
        if self._implicit:
            self._set_boundary(end)
        with self._explaining_failure(f"at {format_time(end)}"):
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
            grid, label = self.case.grid, self.case.label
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
        wind, current = self.case.wind.at(time), self.case.config.current
        if current and self.case.config.wind:
            wind = wind.relative_to(current.relative_wind * self.water.current)
        self.sources.set_wind(wind)

    def wind(self) -> Wind:
        """The present wind at every sea point."""
        wind = self.case.wind.at(self.time)
        size = self.case.grid.size
        return Wind(*(np.broadcast_to(part, size) for part in (wind.speed, wind.east, wind.north)))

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
