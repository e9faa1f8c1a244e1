"""From the names of output variables to their values. Only what is asked for is computed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.config.schema import Config
from wavecast.domain import kinematics, surf
from wavecast.domain.dispersion import Medium
from wavecast.domain.grid import Grid
from wavecast.domain.parameters import PARAMETERS, wave_parameters
from wavecast.domain.partitions import PARTS, partition
from wavecast.domain.spectrum import SpectralGrid
from wavecast.domain.wind import Wind
from wavecast.errors import InputError
from wavecast.formats.variables import GROUPS, PROFILE_VARIABLES

_CHUNK = 1024  # points at a time, which bounds the scratch memory


@dataclass(frozen=True)
class Sea:
    """Spectra energy[point, freq, dir], and their surroundings at the same points."""

    energy: Array
    spectrum: SpectralGrid
    medium: Medium
    #: Called only if a variable needs the wind.
    wind: Callable[[], Wind]
    #: The highest wave over the depth; infinite where waves do not break.
    breaker_index: float
    #: current[2, point], if there is one.
    current: Array | None = None

    def values(self, names: Sequence[str], first: int = 0, total: int = 0) -> dict[str, Array]:
        """Any variables but `ustar`, which is the physics' own, and `setup`.

        These may be the points from `first` on, of `total`. Then the chunks are still those of the
        whole, padded, because a matrix product rounds each row by where it stands.
        """
        size = len(self.energy)
        found = {name: np.empty(size) for name in names}
        recipes = dict.fromkeys(_RECIPES[name] for name in names)
        for start in range(-(first % _CHUNK), size, _CHUNK):
            stop = min(start + _CHUNK, (total or size) - first)
            inside = slice(max(start, 0), min(stop, size))
            padded = np.arange(start, stop).clip(0, size - 1)
            chunk = _Chunk(self, inside if start >= 0 and stop <= size else padded)
            for recipe in recipes:
                for name, value in recipe(chunk).items():
                    if name in found:
                        found[name][inside] = value[inside.start - start : inside.stop - start]
        return found

    def setup(self, grid: Grid, wet: Array | bool = True) -> Array:
        """The wave set-up, if these are all the points of a profile."""
        sxx = grid.to_map(self.values(["sxx"])["sxx"])
        depth = grid.to_map(np.where(wet, self.medium.depth.astype(float), np.nan))
        return surf.wave_setup(sxx, depth)[grid.column]

    @cached_property
    def present_wind(self) -> Wind:
        return self.wind()


def breaker_index(config: Config) -> float:
    return getattr(config.physics.schemes.get("breaking"), "gamma", np.inf)


def require_variables(config: Config, grid: Grid) -> None:
    """Refuse the variables that this kind of grid cannot give."""
    for key, product in (("fields", config.output.fields), ("points", config.output.points)):
        for name in (product and product.variables) or ():
            if name in PROFILE_VARIABLES and grid.kind != "profile":
                raise InputError(
                    f"output.{key}.variables: `{name}` needs a profile (a grid with x alone), and "
                    f"this grid is a {grid.kind}. Ask for `radiation_stress`, which drives it"
                )


@dataclass(frozen=True)
class _Chunk:
    """Some of a sea's points, with what several variables share."""

    sea: Sea
    points: slice | Array

    @property
    def energy(self) -> Array:
        return self.sea.energy[self.points]

    @property
    def medium(self) -> Medium:
        whole = self.sea.medium
        return Medium(whole.depth[self.points], whole.k[self.points], whole.cg[self.points])

    @property
    def wind(self) -> Wind:
        return self.sea.present_wind.of(self.points, len(self.sea.energy))

    @cached_property
    def parameters(self) -> dict[str, Array]:
        return self.parameters_of(self.energy)

    @cached_property
    def parts(self) -> Array:
        return partition(self.energy, self.sea.spectrum, self.medium.k, self.wind)

    def parameters_of(self, energy: Array) -> dict[str, Array]:
        return wave_parameters(energy, self.sea.spectrum.frequency, self.sea.spectrum.direction)


_Recipe = Callable[[_Chunk], dict[str, Array]]


def _linear(function: Callable[[Array, SpectralGrid, Medium], dict[str, Array]]) -> _Recipe:
    return lambda chunk: function(chunk.energy, chunk.sea.spectrum, chunk.medium)


def _breaking(chunk: _Chunk) -> dict[str, Array]:
    highest = chunk.sea.breaker_index * chunk.medium.depth
    return {"qb": surf.breaking_fraction(chunk.parameters["hs"], highest)}


def _maximum(chunk: _Chunk) -> dict[str, Array]:
    hs, tm02 = chunk.parameters["hs"], chunk.parameters["tm02"]
    return {"hmax": surf.expected_maximum(hs, tm02, chunk.medium.depth)}


def _absolute(chunk: _Chunk) -> dict[str, Array]:
    sea, hs = chunk.sea, chunk.parameters["hs"]
    current = np.zeros((2, len(hs))) if sea.current is None else sea.current[:, chunk.points]
    periods = kinematics.absolute_periods(chunk.energy, sea.spectrum, chunk.medium, current)
    return {name: np.where(hs > 0, period, np.nan) for name, period in periods.items()}


def _part(part: str, chunk: _Chunk) -> dict[str, Array]:
    own = chunk.parameters_of(chunk.energy * (chunk.parts == PARTS.index(part)))
    return {f"{name}_{part}": value for name, value in own.items()}


_TOGETHER: dict[tuple[str, ...], _Recipe] = {
    PARAMETERS: lambda chunk: chunk.parameters,
    ("dpt",): lambda chunk: {"dpt": chunk.medium.depth},
    ("wspd", "wdir"): lambda chunk: {"wspd": chunk.wind.speed, "wdir": chunk.wind.direction},
    ("qb",): _breaking,
    ("tm01_abs", "tm02_abs"): _absolute,
    ("hmax",): _maximum,
    ("ubot",): _linear(kinematics.bottom_velocity),
    GROUPS["radiation_stress"]: _linear(kinematics.radiation_stress),
    GROUPS["energy_flux"]: _linear(kinematics.energy_flux),
    GROUPS["stokes_drift"]: _linear(kinematics.stokes_drift),
    **{tuple(f"{name}_{part}" for name in PARAMETERS): partial(_part, part) for part in PARTS},
}
_RECIPES = {name: recipe for names, recipe in _TOGETHER.items() for name in names}
