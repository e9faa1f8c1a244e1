"""Integrating the source terms at every point, block by block."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.denormals import flushed_denormals
from wavecast.compiled.program import call_each
from wavecast.domain.block import Gathered, in_blocks
from wavecast.domain.water import Water
from wavecast.domain.wind import Wind
from wavecast.physics.block import Block
from wavecast.physics.ice import SURFACE_TERMS, under_ice
from wavecast.physics.scheme import Scheme
from wavecast.physics.stepping import SHORTEST, Integration, stepping
from wavecast.physics.tail import Tail

#: Terms that set the scene for the others and change no energy themselves.
_AUXILIARY = ("drag", "tail")

#: Evaluations that bring a scheme's memory into balance with a given spectrum and wind.
_SETTLING = 12


@dataclass(frozen=True)
class Diagnosis:
    """The sources at some points, as they stand: ustar[point], terms[name][point, freq, dir]."""

    ustar: Array
    terms: dict[str, Array]


class Sources:
    """The chosen schemes, and what they keep for each point."""

    def __init__(
        self, schemes: Mapping[str, Scheme], integration: Integration, water: Water
    ) -> None:
        self.schemes, self.integration, self.water = schemes, integration, water
        self.spectrum, self.medium = water.spectrum, water.medium
        tail = schemes.get("tail")
        self.tail_power = tail.power if isinstance(tail, Tail) else 5.0
        self.active = any(term not in _AUXILIARY for term in schemes)
        remembered = {name: v for scheme in schemes.values() for name, v in scheme.memory.items()}
        names = ["depth", "wind_speed", "wind_east", "wind_north", "ice", "cutoff"]
        names += ["time_left", "shortest_step", *remembered]
        #: All values that are one number for each point, side by side, to be gathered at once.
        self.table = zeros(water.grid.size, len(names))
        self.columns = dict(zip(names, self.table.T, strict=True))
        self.columns["cutoff"][:] = np.inf
        self.refresh()
        for name, value in remembered.items():
            self.columns[name][:] = value
        #: The part of the model's state that is not the spectrum.
        self.memory = {name: self.columns[name] for name in remembered}

    def refresh(self) -> None:
        """Take in a change of the water."""
        self.columns["depth"][:], self.columns["ice"][:] = self.medium.depth, self.water.ice

    def most_variance(self) -> Array:
        """What each point allows [m²]: H_rms = γ h if waves break, and 0 if it is closed."""
        index = getattr(self.schemes.get("breaking"), "gamma", np.inf)
        return single(np.where(self.water.open, (index * self.medium.depth) ** 2 / 8, 0))

    def set_wind(self, wind: Wind) -> None:
        self.columns["wind_speed"][:] = wind.speed
        self.columns["wind_east"][:] = wind.east
        self.columns["wind_north"][:] = wind.north

    def begin_step(self, seconds: float, points: Array) -> None:
        self.columns["time_left"][points] = seconds if self.active else 0.0
        self.columns["shortest_step"][:] = seconds * SHORTEST

    def unfinished(self, points: Array) -> Array:
        """Those of the points that need another sub-step."""
        return points[self.columns["time_left"][points] > 0]


class SourceWorker:
    """One thread's block, with the schemes attached to it.

    These are calls for the points whose spectra the caller has loaded. `evaluate` adds up the
    terms, and `store` keeps the schemes' memory. `advance` does both and takes a sub-step. `settle`
    brings the memory into balance, for a cold start.
    """

    def __init__(self, sources: Sources, energy: Gathered) -> None:
        tables = sources.medium.k, sources.medium.cg, sources.table
        k, cg, local = (Gathered(table, energy.lanes) for table in tables)
        self.block = block = Block(
            sources.spectrum,
            energy.values,
            k.values,
            cg.values,
            dict(zip(sources.columns, local.values, strict=True)),
            sources.tail_power,
        )
        self._terms = {name: scheme.attach(block) for name, scheme in sources.schemes.items()}
        load = [k.load, cg.load, local.load, *block.summarise, *block.clear]
        self._ice = under_ice(block) if sources.water.freezes else []
        on_surface = [name for name in self._terms if name in SURFACE_TERMS]
        self.evaluate, self.store = list(load), local.store
        for name, term in self._terms.items():
            self.evaluate += term + self._ice * ([name] == on_surface[-1:])
        remembering = [
            call
            for name, term in self._terms.items()
            if sources.schemes[name].memory
            for call in term
        ]
        self.advance = [*self.evaluate, *stepping(block, sources.integration), local.store]
        self.settle = [*load, *remembering * _SETTLING, local.store]
        self._lanes, self._prepare = energy.lanes, [energy.load, *self.settle[:-1]]

    def diagnose(self, points: Array, with_terms: bool) -> Diagnosis:
        """Evaluate the sources without changing the model's state."""
        block = self.block
        ustar = []
        terms: dict[str, list[Array]] = {}
        with flushed_denormals():
            for lanes in in_blocks(points):
                self._lanes[:] = lanes
                call_each(self._prepare)
                for name, term in self._terms.items():
                    if with_terms and name not in _AUXILIARY:
                        call_each([*block.clear, *term, *self._ice * (name in SURFACE_TERMS)])
                        net = block.source - block.damping[:, None] * block.energy
                        terms.setdefault(name, []).append(np.moveaxis(net, -1, 0))
                    elif name in (*_AUXILIARY, "input"):
                        call_each(term)
                ustar.append(block.ustar.copy())
        count = len(points)
        return Diagnosis(
            np.concatenate(ustar)[:count],
            {name: np.concatenate(parts)[:count] for name, parts in terms.items()},
        )
