"""Finding positions on an axis, and interpolating or averaging from one grid to another."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wavecast.compiled.arrays import Array

#: A position this close to a node, in cells, is on it. Coordinates are often rounded, or float32.
_SNAP = 2e-3


@dataclass(frozen=True)
class Weights:
    """For each target, the sources index[target, n] and their weight[target, n]."""

    index: Array
    weight: Array

    @classmethod
    def bilinear(cls, x_axis: "Axis", y_axis: "Axis", x: Array, y: Array) -> "Weights":
        """From the flattened cells of a field[y, x] to scattered positions."""
        across, up = x_axis.linear(x), y_axis.linear(y)
        index = up.index[:, :, None] * len(x_axis) + across.index[:, None, :]
        weight = up.weight[:, :, None] * across.weight[:, None, :]
        return cls(index.reshape(-1, 4), weight.reshape(-1, 4))

    def among(self, usable: Array) -> "Weights":
        """The same, on usable sources only. A target that has none gets weights of 0."""
        weight = self.weight * usable[self.index]
        total = weight.sum(axis=1, keepdims=True)
        return Weights(self.index, weight / np.where(total > 0, total, 1))

    def of(self, targets: Array | slice) -> "Weights":
        """The same, for some of the targets."""
        return Weights(self.index[targets], self.weight[targets])

    def compact(self) -> tuple[Array, "Weights"]:
        """The sources that are used, and the same weights on just those."""
        used, index = np.unique(self.index, return_inverse=True)
        return used, Weights(index.reshape(self.index.shape), self.weight)

    @property
    def served(self) -> Array:
        """Which targets have a source."""
        return self.weight.sum(axis=1) > 0

    def apply(self, values: Array) -> Array:
        """values[source, ...] at the targets. A source of weight 0 is not used, even if NaN."""
        result = np.zeros((len(self.index), *values.shape[1:]))
        for index, weight in zip(self.index.T, self.weight.T, strict=True):
            share = weight.reshape(-1, *[1] * (values.ndim - 1))
            result += np.where(share > 0, values[index], 0) * share
        return result


@dataclass(frozen=True)
class Axis:
    """Ascending coordinates. A single value stands for a sea that is uniform along the axis."""

    values: Array
    is_longitude: bool = False

    @classmethod
    def ordered(cls, values: Array, is_longitude: bool) -> tuple["Axis", Array]:
        """An axis of values in any order, and where each of its nodes stood among them.

        Longitudes start after their widest gap, so a region across the seam is whole. A column
        that repeats another a turn later is dropped.
        """
        order = np.argsort(values)
        if not is_longitude:
            return cls(values[order]), order
        order = order[values[order] < values.min() + 360 - 1e-4]
        gaps = np.diff(values[order], append=values.min() + 360)
        if len(order) > 2 and gaps.max() > 2.5 * max(gaps[-1], np.median(gaps)):
            after = int(gaps.argmax()) + 1
            turned = np.concatenate([values[order[after:]] - 360, values[order[:after]]])
            return cls(turned, True), np.roll(order, -after)
        return cls(values[order], True), order

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def widths(self) -> Array:
        """Each cell reaches half way to its neighbours."""
        return np.gradient(self.values) if len(self) > 1 else np.full(1, np.inf)

    def part(self, first: int, last: int) -> "Axis":
        """Some of the nodes, with the cells that they have here."""
        part = Axis(self.values[first:last], self.is_longitude)
        object.__setattr__(part, "widths", self.widths[first:last])
        return part

    @cached_property
    def periodic(self) -> bool:
        """Whether these are longitudes that close round the globe."""
        if not self.is_longitude or len(self) < 3:
            return False
        return bool(self.values[-1] - self.values[0] + 1.01 * self.widths[-1] >= 360)

    def covers(self, positions: Array, margin: float = _SNAP) -> Array:
        """Which positions lie between the end nodes, or within `margin` cells of them."""
        if self.periodic or len(self) == 1:
            return np.ones(len(positions), bool)
        own = self.in_own_range(positions)
        low, high = self.values[[0, -1]] + margin * self.widths[[0, -1]] * [-1, 1]
        return (own >= low) & (own <= high)

    def linear(self, positions: Array) -> Weights:
        """Linear interpolation. Beyond the ends the end value holds."""
        nodes = np.append(self.values, self.values[0] + 360) if self.periodic else self.values
        place = np.interp(self.in_own_range(positions), nodes, np.arange(len(nodes)))
        place = np.where(abs(place - place.round()) < _SNAP, place.round(), place)
        below = place.astype(int)
        share = place - below
        index = np.stack([below, below + (share > 0)], axis=1) % len(self)
        return Weights(index, np.stack([1 - share, share], axis=1))

    def resample(self, target: "Axis") -> Weights:
        """The mean over each target cell if the target is coarser, else linear interpolation."""
        if len(self) == 1 or len(target) == 1:
            return self.linear(target.values)
        centres = self.in_own_range(target.values)
        spacing = np.interp(centres, self.values, self.widths)
        if np.median(target.widths / spacing) < 1.01:
            return self.linear(target.values)
        nodes = self.values
        if self.periodic:
            nodes = np.concatenate([nodes - 360, nodes, nodes + 360])
        inner = (nodes[1:] + nodes[:-1]) / 2
        edges = np.concatenate([[2 * nodes[0] - inner[0]], inner, [2 * nodes[-1] - inner[-1]]])
        # At the source's ends a cell shrinks on both sides, so that its mean stays centred.
        room = np.minimum(centres - edges[0], edges[-1] - centres)
        half = np.maximum(np.minimum(target.widths / 2, room), _SNAP * spacing)
        low, high = centres - half, centres + half
        first = np.maximum(np.searchsorted(edges, low, "right") - 1, 0)
        index = first[:, None] + np.arange((np.searchsorted(edges, high) - first).max())
        left, right = (edges[np.minimum(index + end, len(nodes))] for end in (0, 1))
        overlap = (np.minimum(right, high[:, None]) - np.maximum(left, low[:, None])).clip(0)
        index = np.where(overlap > 0, index, first[:, None]) % len(self)
        return Weights(index, overlap / overlap.sum(axis=1, keepdims=True))

    def in_own_range(self, positions: Array) -> Array:
        """Longitudes moved by whole turns to where this axis has them."""
        if not self.is_longitude:
            return np.asarray(positions, float)
        west = self.values[0] if self.periodic else (self.values[0] + self.values[-1]) / 2 - 180
        return positions - 360 * np.floor((positions - west) / 360)
