"""SWAN's TPAR files: rows of time, Hs, period, direction and spread."""

from pathlib import Path

import numpy as np

from wavecast.compiled.arrays import Array
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.shapes import ISOTROPIC_SPREAD, jonswap, spread_of_power
from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.formats.site_spectra import SiteSpectra
from wavecast.formats.spectra_swan import parse_swan_time
from wavecast.formats.text import read_text

_WIDE = SpectralGrid(120, 0.02, 1.04, 8)  # fine enough to relate the mean and peak periods


def read_spectra(
    path: Path, spectrum: SpectralGrid, mean_period: bool, power_spread: bool, gamma: float
) -> SiteSpectra:
    """JONSWAP seas on the model's own bins. The file does not say which period or spread it has."""
    unit = wave_parameters(jonswap(_WIDE, 1, 10, 0, 30, gamma), _WIDE.frequency, _WIDE.direction)
    to_peak = 10 / float(unit["tm01"]) if mean_period else 1.0
    shortest, longest = 1 / spectrum.frequency[[-1, 0]]
    times, seas = [], []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        words = line.replace(",", " ").split()
        if not words or words[0].upper() == "TPAR" or words[0][0] in "$!":
            continue
        try:
            times.append(parse_swan_time(words[0]))
            if len(words) < 5:
                raise ValueError("a row needs a time, Hs, period, direction and spread")
            hs, period, direction, spread = map(float, words[1:5])
            tp = period * to_peak if hs else longest
            spread = spread_of_power(spread) if power_spread else spread
            if not (0 <= hs <= 50 and abs(direction) <= 360 and 0 <= spread <= ISOTROPIC_SPREAD):
                raise ValueError("Hs, direction or spread is out of range")
            if not shortest <= tp <= longest:
                raise ValueError(
                    f"a peak period of {tp:.3g} s is outside the spectrum's, "
                    f"{shortest:.3g} to {longest:.3g} s"
                )
        except ValueError as error:
            raise InputError(f"{path}:{number}: {error}") from None
        seas.append((hs, tp, direction, spread))

    def read(record: int, sites: Array) -> Array:
        return jonswap(spectrum, *seas[record], gamma)[None][sites]

    axes = spectrum.frequency, spectrum.direction
    return SiteSpectra(str(path), ["1"], None, False, np.array(times), *axes, read)
