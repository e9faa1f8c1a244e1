import numpy as np
import pytest
import wavespectra  # noqa: F401 (gives xarray its `spec`)
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import angle_between

from wavecast.domain.dispersion import Medium
from wavecast.domain.partitions import PARTS
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid
from wavecast.domain.wind import Wind, components
from wavecast.formats.variables import GROUPS
from wavecast.runs.variables import Sea

BINS = SpectralGrid(36, 0.035, 1.1, 36)


def split(energy, speed, direction, depth=4000.0):
    wind = Wind.heading(np.array([speed]), *components(np.array([speed]), direction))
    medium = Medium.of(BINS.sigma, np.array([depth]))
    sea = Sea(energy[None].astype(np.float32), BINS, medium, lambda: wind, np.inf)
    return {name: value[0] for name, value in sea.values(["hs", *GROUPS["partitions"]]).items()}


def seas(*systems):
    return sum(jonswap(BINS, *system, 3.3) for system in systems)


def test_separate_seas_are_found_as_they_were_put_in():
    systems = {
        "sea": (1.5, 5, 355, 12),
        "swell1": (3, 14, 90, 10),
        "swell2": (2, 11, 180, 10),
        "swell3": (0.3, 17, 270, 10),
    }
    found = split(seas(*systems.values()), 12, 0)
    for part, (hs, tp, direction, spread) in systems.items():
        assert found[f"hs_{part}"] == pytest.approx(hs, rel=0.01)
        assert found[f"tp_{part}"] == pytest.approx(tp, rel=0.02)
        assert angle_between(found[f"dm_{part}"], direction) < 0.5
        assert found[f"dspr_{part}"] == pytest.approx(spread, abs=0.5)
    assert found["hs_rest"] == 0


def by_wavespectra(energy, depth=4000.0):
    axes = {"freq": BINS.frequency, "dir": BINS.direction}
    efth = xr.DataArray(energy * PER_DEGREE, axes, name="efth")
    return efth.spec.partition.ptm1(*map(xr.DataArray, (11.0, 270.0, depth))).spec


@pytest.mark.parametrize(
    "systems",
    [
        [(2, 6, 270, 30), (2.5, 13, 180, 15)],
        [(2, 6, 280, 30), (1.5, 14, 250, 15)],
        [(1.5, 5, 260, 30), (2, 12, 350, 20), (1.4, 15, 60, 15)],
    ],
)
@pytest.mark.parametrize("depth", [25.0, 4000.0])
def test_crossing_seas_agree_with_wavespectra(systems, depth):
    theirs, found = by_wavespectra(seas(*systems), depth), split(seas(*systems), 11, 270, depth)
    hs, tp, dm = (values.values for values in (theirs.hs(), theirs.tp(), theirs.dm()))
    for n, part in enumerate(PARTS[: len(systems)]):
        assert found[f"hs_{part}"] == pytest.approx(hs[n], rel=0.03)
        if hs[n]:  # in shallow water the wind can drive the swell too
            assert found[f"tp_{part}"] == pytest.approx(tp[n], rel=0.01)
            assert angle_between(found[f"dm_{part}"], dm[n]) < 3


def test_seas_that_overlap_are_recovered_as_well_as_by_wavespectra():
    """It floods in 100 levels, so it shares out the faint bins between peaks in another way."""
    uniform, heights = np.random.default_rng(0).uniform, []
    for _ in range(60):
        first = uniform(0, 360)
        systems = [
            (uniform(1, 3), uniform(4, 7), 270, 30),
            (uniform(2, 3), uniform(13, 16), first, 20),
            (uniform(1, 1.6), uniform(13, 16), first + uniform(70, 290), 15),
        ]
        found, theirs = split(seas(*systems), 11, 270), by_wavespectra(seas(*systems)).hs().values
        ours = [found[f"hs_{part}"] for part in PARTS[:3]]
        heights.append([ours, theirs[:3], [system[0] for system in systems]])
    ours, theirs, true = np.moveaxis(heights, 1, 0)
    assert np.percentile(abs(ours - theirs) / true, 90) < 0.03
    assert abs(ours / true - 1).mean() <= abs(theirs / true - 1).mean()


@given(st.integers(0, 999), st.sampled_from([2, 5, 10**6]), st.floats(0, 30))
def test_the_parts_of_any_spectrum_add_up_to_it(seed, levels, speed):
    energy = np.random.default_rng(seed).integers(0, levels, BINS.shape) / levels
    found = split(energy, speed, seed % 360)
    assert sum(found[f"hs_{part}"] ** 2 for part in PARTS) == pytest.approx(found["hs"] ** 2, 1e-6)
    assert found["hs_swell1"] >= found["hs_swell2"] * (1 - 1e-6) >= found["hs_swell3"] * (1 - 2e-6)


@pytest.mark.parametrize("direction", [0, 5, 180, 355])
def test_a_flat_top_is_one_swell_and_without_wind_there_is_no_sea(direction):
    energy = seas((2, 10, direction, 30))
    found = split(np.minimum(energy, energy.max() / 3), 0, direction)
    assert found["hs_swell1"] == found["hs"]
    assert found["hs_sea"] == found["hs_swell2"] == 0 and np.isnan(found["dm_sea"])
