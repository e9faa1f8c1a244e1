"""Splitting a spectrum into a wind sea and swells, by watershed (Hanson and Phillips, 2001).

Each bin belongs to the peak that is reached by always stepping to the highest of its eight
neighbours. The peaks that the wind drives make up the wind sea, and the rest are swells.
"""

import numpy as np

from wavecast.compiled.arrays import Array, single
from wavecast.compiled.jit import inline, kernel
from wavecast.domain.spectrum import SpectralGrid, moment_weights
from wavecast.domain.wind import Wind

#: The wind sea, the swells from the highest down, and all lower swells together.
PARTS = ("sea", "swell1", "swell2", "swell3", "rest")

_REST = len(PARTS) - 1
_AGE_FACTOR = 1.7  # the wind drives a wave that is slower than this times its speed along it
_DRIVEN_SHARE = 1 / 3  # of a peak's energy, above which it is wind sea
_RIPPLE = 0.98  # a peak joins a higher one if the pass between them is this share of its height
_LOW_WORD = 0xFFFFFFFF


def partition(energy: Array, spectrum: SpectralGrid, k: Array, wind: Wind) -> Array:
    """The index in PARTS of every bin of energy[point, freq, dir], given k[point, freq]."""
    rows = np.ascontiguousarray(energy, np.float32).reshape(len(energy), -1)
    along = np.outer(wind.east, spectrum.eastward) + np.outer(wind.north, spectrum.northward)
    parts = np.empty(rows.shape, np.int8)
    _partition(
        rows.view(np.int32),
        rows,
        moment_weights(spectrum.frequency, 0),
        single(spectrum.sigma / k),
        single(_AGE_FACTOR * wind.speed[:, None] * along),
        parts,
    )
    return parts.reshape(energy.shape)


@kernel
def _partition(
    bits: Array, energy: Array, weights: Array, celerity: Array, drive: Array, parts: Array
) -> None:
    bins, directions = energy.shape[1], drive.shape[1]
    rank, beside = np.empty(bins, np.int64), np.empty(bins + 2 * directions, np.int64)
    up, peaks = np.empty(bins, np.uint32), np.empty(bins, np.uint32)
    total, driven, part = np.empty(bins), np.empty(bins), np.empty(bins, np.int8)
    beside[:] = 0
    for p in range(len(energy)):
        # Floats that are not negative sort as their bits do. The low word breaks ties.
        for b in range(bins):
            rank[b] = (np.int64(max(bits[p, b], 0)) << 32) | (_LOW_WORD - b)
        _highest_neighbours(rank, directions, beside, up)
        _climb(up)
        if _join_ripples(energy, p, rank, directions, up):
            _climb(up)
        count = 0
        for b in range(bins):
            if up[b] == b:
                peaks[count], total[b], driven[b] = b, 0.0, 0.0
                count += 1
        for f in range(len(weights)):
            for d in range(directions):
                at = np.uint64(f * directions + d)
                variance = weights[f] * energy[p, at]
                total[up[at]] += variance
                driven[up[at]] += variance if drive[p, d] > celerity[p, f] else 0.0
        _name_peaks(peaks, count, total, driven, part)
        for b in range(bins):
            parts[p, b] = part[up[b]]


@inline
def _highest_neighbours(rank: Array, directions: int, beside: Array, up: Array) -> None:
    """Along direction, which wraps, into rows that have an empty one at each end; then across."""
    bins, row, one = np.uint64(len(rank)), np.uint64(directions), np.uint64(1)
    for b in range(one, bins - one):
        beside[b + row] = max(rank[b - one], rank[b], rank[b + one])
    for first in range(0, len(rank), directions):
        last = first + directions - 1
        beside[first + directions] = max(rank[last], rank[first], rank[first + 1])
        beside[last + directions] = max(rank[last - 1], rank[last], rank[first])
    for b in range(bins):
        up[b] = _LOW_WORD - (max(beside[b], beside[b + row], beside[b + row + row]) & _LOW_WORD)


@inline
def _climb(up: Array) -> None:
    """Turn each bin's step uphill into the peak at the end of its path."""
    for b in range(len(up)):
        top = up[b]
        while up[top] != top:
            top = up[top]
        up[b] = top


@inline
def _join_ripples(energy: Array, p: int, rank: Array, directions: int, up: Array) -> bool:
    """Lead each peak that hardly stands out to a higher one beside it. True if there was one."""
    joined = False
    for b in range(len(up)):
        peak = up[b]
        level = _RIPPLE * energy[p, peak]
        if energy[p, b] <= level:
            continue
        f, d = divmod(b, directions)
        for row in range(max(f - 1, 0), min(f + 2, len(up) // directions)):
            for column in range(d - 1, d + 2):
                other = row * directions + column % directions
                if energy[p, other] > level and rank[up[other]] > rank[peak]:
                    up[peak], joined = up[other], True
    return joined


@inline
def _name_peaks(peaks: Array, count: int, total: Array, driven: Array, part: Array) -> None:
    for n in range(count):
        part[peaks[n]] = 0 if driven[peaks[n]] > _DRIVEN_SHARE * total[peaks[n]] else _REST
    for swell in range(1, _REST):
        best, most = -1, 0.0
        for n in range(count):
            if part[peaks[n]] == _REST and total[peaks[n]] > most:
                best, most = peaks[n], total[peaks[n]]
        if best >= 0:
            part[best] = swell
