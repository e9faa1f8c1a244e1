"""From rays, winds and boundary spectra to the spectra at the stations."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wavecast.compiled.arrays import Array, single, zeros
from wavecast.compiled.threads import Team
from wavecast.domain.dispersion import group_speed, wavenumber
from wavecast.domain.grid import Grid, Side
from wavecast.domain.interpolation import Weights
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.rays import ENDINGS, Rays
from wavecast.domain.spectrum import SpectralGrid
from wavecast.domain.wind import Wind
from wavecast.solvers.rays.history import Beat, History
from wavecast.solvers.rays.inflow import inflow
from wavecast.solvers.rays.sources import Constants, Stretches, integrate

_NODES_AT_ONCE = 1 << 17
_HIGHEST_OVER_HS = 1.87


class Entry(NamedTuple):
    """at(seconds) is energy[point, freq, dir] at some points on some sides, or one for all."""

    sides: tuple[Side, ...]
    points: Array
    at: Callable[[float], Array]


class RaySolver:
    """Times are in seconds since the start, when the sea is calm."""

    def __init__(
        self, rays: Rays, grid: Grid, spectrum: SpectralGrid, refract: bool, beat: Beat
    ) -> None:
        self._rays, self._grid, self._spectrum = rays, grid, spectrum
        self._refract, self._beat = refract, beat
        self._sigma = spectrum.sigma[rays.frequency_bin]
        self._travel = rays.nodes.time[rays.last].astype(float)
        self._fed = np.zeros(0, int)
        self._boundary: History | None = None
        self._sources: tuple[Stretches, Constants, History] | None = None

    def feed(self, entries: Sequence[Entry]) -> None:
        """Let these spectra in."""
        rays, shape = self._rays, self._spectrum.shape
        matrices = [inflow(rays, self._grid, self._spectrum, e.sides, e.points) for e in entries]
        self._fed = fed = np.flatnonzero(sum(np.diff(matrix.indptr) for matrix in matrices))
        matrices = [matrix[fed] for matrix in matrices]
        scale = self._waves(self._sigma[fed], rays.nodes.depth[rays.last[fed]])[2]

        def read(seconds: float) -> Array:
            return scale * sum(
                matrix @ np.broadcast_to(entry.at(seconds), (len(entry.points), *shape)).ravel()
                for matrix, entry in zip(matrices, entries, strict=True)
            )

        self._boundary = History(len(fed), self._beat, self._travel[fed].max(initial=0), read)

    def blow(self, wind_at: Callable[[float], Wind], uniform: bool, constants: Constants) -> None:
        """Let the sources act. A `uniform` wind is the same everywhere at all times."""
        parts = [self._stretches(nodes, uniform) for nodes in self._node_ranges()]
        along = Stretches(*map(np.concatenate, zip(*parts, strict=True)))
        used = np.zeros(self._grid.size, bool)
        used[along.points] = True
        along.points[:] = (used.cumsum(dtype=np.uint32) - 1)[along.points]

        def read(seconds: float) -> Array:
            wind = wind_at(seconds)
            parts = np.broadcast_arrays(wind.speed, wind.speed * wind.east, wind.speed * wind.north)
            return np.broadcast_to(np.stack(parts, axis=1), (len(used), 3))[used].ravel()

        history = History(3 * int(used.sum()), self._beat, self._travel.max(), read)
        self._sources = along, constants, history

    def memory(self) -> float:
        """Bytes that `spectra` will add."""
        histories = self._boundary, self._sources[2] if self._sources else None
        tables = sum(math.prod(history.shape) for history in histories if history)
        return 4.0 * tables + self._beat.batch * (6 * self._rays.count.size + 24 * len(self._fed))

    def spectra(self, team: Team) -> Iterator[Array]:
        """energy[station, freq, dir] for each record."""
        rays = self._rays
        scale = single(self._waves(self._sigma, rays.nodes.depth[rays.first[:-1]])[2])
        if self._boundary and not self._sources:
            passing = np.concatenate([self._passing(nodes) for nodes in self._node_ranges()])
            passing[rays.last] = 1
            scale /= np.multiply.reduceat(passing, rays.first[:-1]).clip(1e-20)
        for records in self._beat.batches():
            carried = zeros(rays.count.size, len(records))
            if self._boundary:
                self._boundary.move_to(records)
                carried[self._fed] = self._boundary.before(self._travel[self._fed], records)
            self._integrate(records, carried, team)
            carried /= scale[:, None]
            yield from np.moveaxis(carried.reshape(*rays.count.shape, -1).mean(axis=3), -1, 0)

    def _integrate(self, records: range, carried: Array, team: Team) -> None:
        if not self._sources:
            return
        along, constants, history = self._sources
        history.move_to(records)
        wind = history.table.reshape(-1, 3, *history.shape[1:])
        rays, work = self._rays, zeros(team.size, 4, len(records))
        endless, size = rays.ending.ravel() == ENDINGS.index("cut"), rays.count[0, 0].size

        def fan(worker: int, first: int) -> None:
            own = slice(first, first + size)
            integrate(
                rays.first[first:], endless[own], np.float32(self._sigma[first]), along, constants,
                wind, history.lead, self._beat.step, records.start, work[worker], carried[own],
            )  # fmt: skip

        team.share(fan, range(0, len(carried), size))

    def _waves(self, sigma: Array, depth: Array) -> tuple[Array, Array, Array]:
        """k, c_g, and what turns E(f, θ) into the density over wavenumber, which a ray keeps.

        Rays that the bed does not bend neither close up nor part, and keep their flux.
        """
        k = wavenumber(sigma, depth)
        cg = group_speed(sigma, k, depth)
        return k, cg, cg / k if self._refract else cg

    def _node_ranges(self) -> Iterator[Array]:
        total = self._rays.first[-1]
        return (
            np.arange(n, min(n + _NODES_AT_ONCE, total)) for n in range(0, total, _NODES_AT_ONCE)
        )

    def _ends(self, values: Array, nodes: Array) -> Array:
        """At some nodes, and at the next ones. The pair from a ray's last node is never used."""
        return np.stack([values[nodes], values.take(nodes + 1, mode="clip")])

    def _around(self, nodes: Array) -> Weights:
        """The sea points round the middle of each stretch, or its near end if that is on land."""
        x, y = (self._ends(values, nodes) for values in self._rays.nodes[:2])
        middle = self._grid.weights(x.mean(axis=0), y.mean(axis=0))
        dry = ~middle.served
        near = self._grid.weights(x[0, dry], y[0, dry])
        middle.index[dry], middle.weight[dry] = near.index, near.weight
        return middle

    def _passing(self, nodes: Array) -> Array:
        grid, passing = self._grid, np.ones(len(nodes), np.float32)
        if grid.blocked_map is not None:
            around = self._around(nodes)
            axes = (grid.x, grid.column), (grid.y, grid.row)
            for n, (axis, place) in enumerate(axes):
                shade = -np.log(grid.transparency(n).clip(1e-6)) / axis.widths[place]
                crossed = abs(np.diff(self._ends(self._rays.nodes[n], nodes), axis=0)[0])
                passing *= np.exp(-around.apply(shade) * crossed)
        return passing

    def _stretches(self, nodes: Array, uniform: bool) -> Stretches:
        rays = self._rays
        angle = np.radians(self._ends(rays.nodes.direction, nodes).mean(axis=0))
        depth = self._ends(rays.nodes.depth, nodes).mean(axis=0)
        sigma = self._sigma[np.searchsorted(rays.last, nodes)]
        column = np.ones((len(nodes), 1))
        around = Weights(0 * column, column) if uniform else self._around(nodes)
        time, east, north = rays.nodes.time[nodes], -np.sin(angle), -np.cos(angle)
        k, cg, scale = map(single, self._waves(sigma, depth))
        index, weight = around.index.astype(np.uint32), single(around.weight)
        return Stretches(
            time, east, north, depth, k, cg, scale, self._passing(nodes), index, weight
        )


def broken(energy: Array, spectrum: SpectralGrid, depth: Array) -> Array:
    """energy[station, freq, dir], scaled so that 1.87 Hs is within Miche's limit at the peak."""
    sea = wave_parameters(energy, spectrum.frequency, spectrum.direction)
    k = wavenumber(2 * math.pi / np.nan_to_num(sea["tp"], nan=1.0), depth)
    limit = 0.142 * 2 * math.pi / k * np.tanh(k * depth)
    return energy / np.maximum(_HIGHEST_OVER_HS * sea["hs"] / limit, 1)[:, None, None] ** 2
