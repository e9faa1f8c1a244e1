"""Which of a file's sites serve which points of the grid."""

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.grid import Grid, Side
from wavecast.domain.interpolation import Weights
from wavecast.errors import InputError
from wavecast.formats.site_spectra import SiteSpectra
from wavecast.settings import suggest

_ON_SIDE = 1.01  # cells from a side, within which a site lies on it


class SiteMap:
    """A file's sites, placed on a grid. `chosen` names the one site to use everywhere."""

    def __init__(self, file: SiteSpectra, grid: Grid, chosen: str | None) -> None:
        self._file, self._grid = file, grid
        self._only = 0 if len(file.sites) == 1 else None
        if chosen is not None:
            if chosen not in file.sites:
                raise InputError(
                    f"{file.name}: has no site '{chosen}'. {suggest(chosen, file.sites[:50])}"
                )
            self._only = file.sites.index(chosen)
        comparable = bool(grid.axes) and file.spherical == (grid.kind == "sphere")
        if file.positions is None or not comparable:
            if self._only is None:
                raise InputError(
                    f"{file.name}: its {len(file.sites)} sites cannot be placed on a {grid.kind}. "
                    f"Set `site` beside `file` to one of: {', '.join(file.sites[:20])}"
                )
            self._sites = np.zeros((0, 2))
            return
        self._sites = self._flat(*file.positions[: file.edge_sites].T)
        self._low, self._high = self._flat(grid.x.values[[0, -1]], grid.y.values[[0, -1]])
        outside = np.hypot(*(self._sites - self._sites.clip(self._low, self._high)).T)
        reach = max(np.hypot(*(self._high - self._low)), 1.0 if file.spherical else 0.0)
        if chosen is None and not file.mesh and outside.min() > reach:
            nearest = grid.place(*file.positions[outside.argmin()])
            raise InputError(
                f"{file.name}: no site is near the grid. The nearest is at {nearest}. "
                f"To use it all the same, set `site: {file.sites[outside.argmin()]}` beside `file`"
            )

    def _flat(self, x: Array, y: Array) -> Array:
        """[n, 2], with the same scale along both axes."""
        grid = self._grid
        if grid.kind != "sphere":
            return np.stack([x, y * (grid.kind == "plane")], axis=1)
        narrowing = np.cos(np.radians(grid.y.values[[0, -1]].mean()))
        return np.stack([grid.x.in_own_range(x) * narrowing, y], axis=1)

    def _on(self, side: Side) -> Array:
        """Which sites lie on a side."""
        grid, normal = self._grid, int(side in ("south", "north"))
        cells = np.array([max(len(grid.x) - 1, 1), max(len(grid.y) - 1, 1)])
        slack = (self._high - self._low) / cells * np.minimum(_ON_SIDE, cells / 4)
        beside = (abs(self._sites - self._sites.clip(self._low, self._high)) <= slack).all(axis=1)
        line = (self._low if side in ("west", "south") else self._high)[normal]
        return beside & (abs(self._sites[:, normal] - line) <= slack[normal])

    def own_points(self) -> Array | None:
        """The point under each site, if the file is a boundary that was saved for this grid."""
        file, grid = self._file, self._grid
        if not (file.edge_sites and len(self._sites)) or file.positions is None:
            return None
        x, y = file.positions.T
        weights = grid.weights(x, y)
        points = weights.index[:, 0]
        on_points = (grid.contains(x, y) & (weights.weight[:, 0] == 1)).all()
        edge = grid.rim(grid.sides)
        # A finer grid has sites on its points too, but on too few of them.
        fits = np.isin(points[: file.edge_sites], edge).all() and file.edge_sites > 0.6 * len(edge)
        return points if on_points and fits else None

    def sides(self) -> tuple[Side, ...]:
        """Sites that all lie on the edge feed the sides that they span. Others feed every side."""
        every = self._grid.sides
        alone = self._only is not None and self._grid.kind != "profile"
        if alone or self._file.mesh or not len(self._sites) or self.own_points() is not None:
            return every
        on = {side: self._on(side) for side in every}
        memberships = sum(on.values(), np.zeros(len(self._sites), int))
        if not memberships.all():
            return every
        spanned = [
            side
            for side in every
            if (memberships[on[side]] == 1).any() or self._corners(on, side) == 2
        ]
        return tuple(spanned or [side for side in every if on[side].any()])

    @staticmethod
    def _corners(on: dict[Side, Array], side: Side) -> int:
        return sum(bool((on[side] & sites).any()) for other, sites in on.items() if other != side)

    def weights(self, points: Array) -> Weights:
        """Bilinear on a map. Else linear from the nearest site to the nearest beyond the point."""
        x, y = (coordinate[points] for coordinate in self._grid.positions)
        if self._only is not None:
            return Weights(np.full((len(points), 1), self._only), np.ones((len(points), 1)))
        if mesh := self._file.mesh:
            inside = mesh[0].covers(x, 0.5) & mesh[1].covers(y, 0.5)
            if not inside.all():
                place = self._grid.place_of(points[inside.argmin()])
                raise InputError(f"{self._file.name}: does not cover the grid at {place}")
            return Weights.bilinear(*mesh, x, y)
        index, share = np.zeros((len(points), 2), int), np.zeros(len(points))
        for n, target in enumerate(self._flat(x, y)):
            towards = self._sites - target
            distance = np.hypot(*towards.T)
            index[n] = nearest = distance.argmin()
            beyond = (towards - towards[nearest]) @ towards[nearest] < -1e-6 * distance.min() ** 2
            if beyond.any():
                index[n, 1] = np.where(beyond, distance, np.inf).argmin()
                span = towards[index[n, 1]] - towards[nearest]
                share[n] = -towards[nearest] @ span / (span @ span)
        return Weights(index, np.stack([1 - share, share], axis=1))
