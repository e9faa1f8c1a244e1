"""One grid's sea, moving through time."""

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
from wavecast.solvers.explicit import ExplicitSolver, NonFiniteError
from wavecast.times import format_time


class Model:
    """The state is `time`, `energy` and the sources' memory, and nothing else."""

    def __init__(self, case: Case, team: Team, initial: Initial, time: datetime) -> None:
        config, schemes = case.config, case.config.physics.schemes
        self.case, self.time = case, time
        self.energy = zeros(case.grid.size, *case.spectrum.shape)
        self.sources = Sources(schemes, config.numerics.sources, case.spectrum, case.medium)
        breaker_index = getattr(schemes.get("breaking"), "gamma", np.inf)
        self._boundary = Boundary(case.grid, case.spectrum, [*case.feeds.values()], breaker_index)
        self._solver = ExplicitSolver(
            case.grid, self.energy, self.sources, config.numerics, self._boundary, team
        )
        known = initial.fill(self.energy)
        self._set_boundary()
        if known.keys() >= self.sources.memory.keys():
            for name, values in self.sources.memory.items():
                values[:] = known[name]
        else:
            self.sources.set_wind(self.wind())
            self._solver.settle()

    def advance(self, end: datetime) -> None:
        """Take one step, under the wind at its middle."""
        self.sources.set_wind(self.case.wind.at(self.time + (end - self.time) / 2))
        try:
            self._solver.advance((end - self.time).total_seconds())
        except NonFiniteError as error:
            grid, label = self.case.grid, self.case.label
            raise RunError(
                f"The spectrum{f' of nest {label}' if label else ''} is not finite at "
                f"{format_time(end)}, {grid.place_of(error.point)} "
                f"(depth {grid.depth[error.point]:.4g} m). Check the physics parameters, or try a "
                "shorter time.step"
            ) from None
        self.time = end
        self._set_boundary()

    def _set_boundary(self) -> None:
        self._boundary.set_time(self.time)
        self._boundary.impose(self.energy)

    def wind(self) -> Wind:
        """The present wind at every sea point."""
        wind = self.case.wind.at(self.time)
        size = self.case.grid.size
        return Wind(*(np.broadcast_to(part, size) for part in (wind.speed, wind.east, wind.north)))

    def diagnose(self, points: Array, with_terms: bool = False) -> Diagnosis:
        """The present friction velocity and source terms at some points."""
        self.sources.set_wind(self.wind())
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
