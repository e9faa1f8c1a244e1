"""Handing spectra to another model."""

from pathlib import Path

from wavecast.domain.spectrum import SpectralGrid
from wavecast.errors import InputError
from wavecast.forcing.spectra import TparMeaning, open_spectra
from wavecast.formats.atomic import replacing
from wavecast.formats.spectra_swan import swan_lines

_TPAR_BINS = SpectralGrid(36, 0.035, 1.1, 36)


def export_to_swan(source: Path, target: Path) -> None:
    """Write any file of spectra that wavecast reads as a 2-D SWAN file."""
    spectra = open_spectra(source, _TPAR_BINS, TparMeaning())
    if target.suffix == ".nc" or (target.exists() and target.samefile(source)):
        raise InputError(f"{target}: is no name for SWAN's text format. Give one such as nest.sp2")
    with replacing(target) as draft, draft.open("w", encoding="ascii") as file:
        file.writelines(f"{line}\n" for line in swan_lines(spectra))
