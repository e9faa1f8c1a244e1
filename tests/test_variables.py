"""The variables on request, against linear theory for a single wave, exact solutions and SWAN."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from support import SWELL, WESTERLY, WW3_SPECTRUM, command, config, run, write_config, write_depth

from wavecast.config.load import load_config
from wavecast.domain.dispersion import Medium
from wavecast.domain.spectrum import SpectralGrid, band_widths
from wavecast.domain.surf import breaking_fraction, expected_maximum, wave_setup
from wavecast.formats.variables import ALL_VARIABLES, GROUPS, POINT_VARIABLES
from wavecast.runs.variables import Sea

G, RHO = 9.806, 1025
BINS = SpectralGrid(25, 0.05, 1.1, 12)


def sea_of(energy, depth, bins=BINS):
    medium = Medium.of(bins.sigma, np.array([depth]))
    return Sea(energy[None], bins, medium, lambda: pytest.fail("needs no wind"), np.inf)


def wavenumber(sigma, depth):
    return brentq(lambda k: G * k * np.tanh(k * depth) - sigma**2, 1e-6, 100)


@pytest.mark.parametrize("depth", [2, 20, 300])
def test_a_single_wave_has_the_values_of_linear_theory(depth):
    a, f, d = 0.4, 7, 8  # from 240°, so it travels 30° north of east
    energy = np.zeros(BINS.shape)
    energy[f, d] = a**2 / 2 / band_widths(BINS.frequency)[f] / BINS.direction_step
    sigma, cos, sin = BINS.sigma[f], np.cos(np.pi / 6), np.sin(np.pi / 6)
    k = wavenumber(sigma, depth)
    n, e = 0.5 + k * depth / np.sinh(2 * k * depth), RHO * G * a**2 / 2
    drift = sigma * k * a**2 * np.cosh(2 * k * depth) / (2 * np.sinh(k * depth) ** 2)
    flux = e * n * sigma / k
    exact = {
        "sxx": e * (n * (1 + cos**2) - 0.5),
        "syy": e * (n * (1 + sin**2) - 0.5),
        "sxy": e * n * sin * cos,
        "cge": flux,
        "cge_x": flux * cos,
        "cge_y": flux * sin,
        "uss_x": drift * cos,
        "uss_y": drift * sin,
        "ubot": a * sigma / np.sinh(k * depth),
    }
    for name, value in sea_of(energy, depth).values(list(exact)).items():
        assert value[0] == pytest.approx(exact[name], rel=1e-5), name


def test_the_flux_in_deep_water_follows_from_hs_and_te_tail_included():
    found = sea_of(np.ones(BINS.shape), 5000).values(["hs", "te", "cge", "cge_x"])
    power = RHO * G**2 * found["hs"] ** 2 * found["te"] / (64 * np.pi)
    assert found["cge"] == pytest.approx(power, rel=1e-5)
    assert abs(found["cge_x"]) < 1e-6 * power


def test_hmax_is_the_mean_of_the_highest_rayleigh_wave_unless_the_depth_limits_it():
    exact = quad(lambda h: 1 - (1 - np.exp(-2 * (h / 3) ** 2)) ** (10800 / 8), 0, 20)[0]
    hs, tm02, depth = np.array([[3, 8, 100], [3, 8, 5], [3, 8, 2], [0, np.nan, 5]]).T
    assert expected_maximum(hs, tm02, depth) == pytest.approx([exact, 4.4, 3, 0], rel=0.005)


def test_qb_solves_the_equation_of_battjes_and_janssen():
    qb = np.geomspace(1e-9, 0.999, 50)
    hs = np.sqrt(2 * (qb - 1) / np.log(qb))
    assert breaking_fraction(hs, np.ones(50)) == pytest.approx(qb, rel=1e-6)
    assert breaking_fraction(np.array([0, 2**0.5, 9]), np.ones(3)).tolist() == [0, 1, 1]


def test_qb_is_the_fraction_that_the_breaking_term_uses():
    keys = {"grid": {"depth": 3}, "initial": SWELL | {"hs": 1.5}}
    output = {"points": {"every": "1s", "variables": "qb", "source_terms": True}}
    physics = {"package": "none", "breaking": {"gamma": 0.6}}
    at = run("1s", physics=physics, output=output, **keys).points.isel(time=0, site=0)
    bore = at.qb / at.tm01 * (0.6 * 3) ** 2 / (4 * (at.hs / 4) ** 2)
    assert float(-at.sbreak.sum() / at.efth.sum()) == pytest.approx(float(bore), rel=1e-3)
    assert (run("1s", physics={"package": "none"}, output=output, **keys).points.qb == 0).all()


def test_qb_on_a_beach_matches_swan(shared):
    peer = np.genfromtxt(shared / "reference/swan/beach.csv", delimiter=",", names=True, dtype=None)
    peer = peer[peer["variant"] == "breaking"]
    fields = run(
        "20min",
        grid={"depth": write_depth(peer["depth"], x=peer["x"])},
        spectrum=WW3_SPECTRUM,
        physics={"package": "none", "breaking": "on"},
        boundary={"west": SWELL | {"direction": 240}},
        output={"fields": {"every": "20min", "variables": ["qb"]}},
    ).fields
    wet = peer["depth"] > 1
    np.testing.assert_allclose(fields.qb[-1][wet], peer["qb"][wet], rtol=0.1, atol=0.001)


def test_setup_in_a_saturated_surf_zone_has_the_slope_of_bowen_and_others():
    depth, gamma = np.linspace(3, 0.1, 30), 0.78
    exact = (3 - depth) / (1 + 8 / (3 * gamma**2))
    sxx = 3 / 16 * RHO * G * (gamma * (depth + exact)) ** 2
    assert wave_setup(sxx, depth) == pytest.approx(exact)
    # An island has a beach on each side.
    both = wave_setup(np.r_[sxx, np.nan, sxx[::-1]], np.r_[depth, np.nan, depth[::-1]])
    assert both == pytest.approx(np.r_[exact, np.nan, exact[::-1]], nan_ok=True)


def test_shoaling_waves_set_the_level_down_as_longuet_higgins_and_stewart_found():
    x = np.arange(0, 1601, 20.0)
    stations = [{"name": "deep", "x": 0}, {"name": "shallow", "x": 1500}]
    results = run(
        "30min",
        grid={"depth": write_depth(20 - 0.01 * x, x=x)},
        physics={"package": "none"},
        boundary={"west": SWELL | {"hs": 1, "spread": 5}},
        output={
            "fields": {"every": "30min", "variables": "setup"},
            "points": {"every": "30min", "stations": stations, "variables": "setup"},
        },
    )
    points = results.points.isel(time=-1)
    variance = points.efth.sum("dir").values * 30 * band_widths(points.freq.values)
    depth = points.dpt.values[:, None].astype(float)
    k = np.vectorize(wavenumber)(2 * np.pi * points.freq.values, depth)
    deep, shallow = -(variance * k / np.sinh(2 * k * depth)).sum(axis=1)
    assert points.setup.values == pytest.approx([0, shallow - deep], rel=0.02)
    assert results.fields.setup[-1].sel(x=1500) == points.setup[1]


@pytest.mark.parametrize("key", ["fields", "points"])
@pytest.mark.parametrize("word", ["check", "run"])
def test_setup_is_refused_off_a_profile(word, key, tmp_path):
    result = command(word, write_config(output={key: {"variables": ["hs", "setup"]}}))
    assert result.exit_code == 2 and f"output.{key}.variables: `setup` needs a" in result.stderr
    assert not (tmp_path / "out").exists()


def test_groups_are_spelled_out_and_points_keep_their_own_variables():
    asked = {"variables": ["uss_y", "hs", "stokes_drift"]}
    output = load_config(config(output={"fields": asked, "points": asked})).output
    assert output.fields.variables == ("uss_y", "hs", "uss_x")
    assert output.points.written == (*POINT_VARIABLES, "uss_y", "uss_x")
    result = command("check", write_config(output={"points": {"variables": "partition"}}))
    assert result.exit_code == 2 and "Did you mean 'partitions'" in result.stderr


def test_a_station_on_a_node_has_the_values_of_the_field_and_a_calm_has_none():
    x, every = np.arange(0, 5e4, 5e3), {"variables": list(ALL_VARIABLES)}
    results = run(
        grid={"depth": write_depth(np.geomspace(40, 2, 10), x=x)},
        wind=WESTERLY | {"direction": 330},
        boundary={"west": SWELL | {"tp": 14, "direction": 240}},
        output={"fields": every, "points": every | {"stations": [{"name": "a", "x": 4e4}]}},
    )
    field, station = results.fields.sel(x=4e4), results.points.isel(site=0)
    for name in ALL_VARIABLES:
        np.testing.assert_allclose(station[name], field[name], 1e-4, 1e-6, err_msg=name)
    for name in ("hmax", "qb", "ubot", "hs_sea", "hs_rest", *GROUPS["energy_flux"]):
        assert field[name][0] == 0
    assert field.tp_sea[0].isnull() and field.hs_sea[-1] > 0.1
