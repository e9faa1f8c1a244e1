import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import angle_between

from wavecast.domain.constants import GRAVITY
from wavecast.domain.dispersion import group_speed, wavenumber
from wavecast.domain.interpolation import Axis
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import SpectralGrid

SPECTRUM = SpectralGrid(36, 0.035, 1.1, 36)


def parameters(energy, band=None):
    return wave_parameters(energy, SPECTRUM.frequency, SPECTRUM.direction, band)


@given(st.floats(0.05, 30), st.floats(0.05, 11000))
def test_dispersion_and_its_slope(sigma, depth):
    k = wavenumber(sigma, depth)
    assert GRAVITY * k * np.tanh(k * depth) == pytest.approx(sigma**2, rel=1e-12)
    slope = 2e-5 * sigma / (wavenumber(sigma * 1.00001, depth) - wavenumber(sigma * 0.99999, depth))
    assert group_speed(sigma, k, depth) == pytest.approx(slope, rel=1e-6)


def test_periods_of_a_pierson_moskowitz_sea_are_the_textbook_ones():
    found = parameters(jonswap(SPECTRUM, 3, 10, 0, 30, gamma=1))
    expected = {"hs": 3, "tp": 10, "te": 8.572, "tm01": 7.718, "tm02": 7.104}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.012)


def test_a_band_leaves_out_the_short_waves():
    fine = np.linspace(0.05, 0.3, 20001)
    density = fine**-5 * np.exp(-1.25 * (10 * fine) ** -4)
    found = parameters(jonswap(SPECTRUM, 3, 10, 0, 30, gamma=1), band=(0.05, 0.3))
    assert found["tm02"] == pytest.approx(np.sqrt(density.sum() / (density * fine**2).sum()), 3e-3)


@given(st.floats(0, 360), st.floats(0, 70))
def test_a_parametric_sea_has_the_direction_and_spread_asked_for(direction, spread):
    found = parameters(jonswap(SPECTRUM, 2, 10, direction, spread, 3.3))
    assert found["hs"] == pytest.approx(2)
    assert angle_between(found["dm"], direction) < 1
    assert found["dspr"] == pytest.approx(spread, abs=1.5 if spread > 5 else 7)


def test_a_calm_sea_has_no_period_or_direction():
    found = parameters(np.zeros(SPECTRUM.shape))
    assert found.pop("hs") == 0
    assert np.isnan(list(found.values())).all()


@pytest.mark.parametrize("spacing", [0.3, 1, 2, 4.5])
def test_resampling_keeps_a_slope(spacing):
    source, target = Axis(np.arange(19.0)), Axis(np.arange(0, 18.01, spacing))
    np.testing.assert_allclose(
        source.resample(target).apply(source.values), target.values, atol=0.03
    )


def test_longitudes_interpolate_across_the_seam():
    axis = Axis(np.arange(0.0, 360, 10), is_longitude=True)
    found = axis.linear(np.array([-5.0, 355, 365, -180])).apply(np.arange(36.0))
    np.testing.assert_allclose(found, [17.5, 17.5, 0.5, 18])
