"""Triads, bed friction and the `westhuysen` package, against SWAN 41.45 and their formulas."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import WW3_SPECTRUM, run, write_depth
from test_terms import SPECTRUM, diagnose, linear_waves, mismatch

from wavecast.domain.constants import GRAVITY
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid, band_widths

SWAN_SPECTRUM = WW3_SPECTRUM | {"directions": 36, "first_direction": 5}
AIR = 1.28 / 1025
SWAN_PHYSICS = {
    "westhuysen": {},
    "komen": {"input": {"scheme": "snyder", "density_ratio": AIR}, "whitecapping": "komen"},
    "janssen": {
        "input": {"scheme": "janssen", "density_ratio": AIR, "kappa": 0.41},
        "whitecapping": "wam4",
        "tail": {"power": 5},
    },
}
#: SWAN's means have an f⁻⁴ tail and ours f⁻⁵, which shows in Komen's term and the Ursell number.
SWAN_TERMS = {
    "input": ("sin", 0.01),
    "whitecapping": ("sds", 0.03),
    "quadruplets": ("snl", 0.03),
    "friction": ("sbot", 0.005),
    "breaking": ("sbreak", 0.02),
    "triads": ("striad", 0.03),
}


@pytest.mark.parametrize("case", ["young_deep", "mature_deep", "shoaling", "surf"])
@pytest.mark.parametrize("name", SWAN_PHYSICS)
def test_terms_match_swan(shared, name, case):
    peer = xr.load_dataset(shared / f"reference/swan/terms_{name}.nc").sel(case=case)
    physics = {"package": "westhuysen", "triads": "on"} | SWAN_PHYSICS[name]
    depth, speed, ustar = float(peer.depth), float(peer.u10), float(peer.ustar)
    if name == "janssen":
        # The wave stress here is WAVEWATCH III's, which exceeds SWAN's. So fix the roughness.
        charnock = 10 * np.exp(-0.41 * speed / ustar) * GRAVITY / ustar**2
        physics["input"] = physics["input"] | {"alpha": charnock, "tau_w_max": 1e-9}
    terms, found = diagnose(
        peer.efth.values / PER_DEGREE, physics, depth, speed, 270, SWAN_SPECTRUM
    )
    assert found == pytest.approx(ustar, rel=1e-3)
    terms["input"] += terms["linear"]
    for ours, (theirs, tolerance) in SWAN_TERMS.items():
        if (name, ours) == ("janssen", "input") and depth < 100:
            continue  # SWAN's critical height has g z0/c² where WAM's and ours has k z0
        assert mismatch(terms[ours] * PER_DEGREE, peer[theirs].values) < tolerance, ours


@pytest.mark.parametrize(("hs", "depth"), [(0.05, 8), (1, 8), (2, 4)])
@pytest.mark.parametrize("scheme", ["collins", "madsen"])
def test_orbital_friction_is_its_formula(scheme, hs, depth):
    energy = jonswap(SPECTRUM, hs, 9, 270, 25, 3.3)
    k, _ = linear_waves(depth)
    reach = (SPECTRUM.sigma / np.sinh(k * depth)) ** 2
    variance = energy.sum(axis=1) * SPECTRUM.direction_step * band_widths(SPECTRUM.frequency)
    ratio = np.sqrt(2 * variance @ (reach / SPECTRUM.sigma**2)) / 0.05
    x = brentq(lambda x: x + np.log10(x) + 0.08 - np.log10(ratio), 1e-3, 10)
    drag = 0.015 if scheme == "collins" else (0.3 if ratio < 1.57 else 1 / (4 * x) ** 2) / 2**0.5
    rate = -drag * np.sqrt(variance @ reach) * reach / GRAVITY
    terms, _ = diagnose(energy, {"friction": scheme}, depth)
    assert mismatch(terms["friction"], rate[:, None] * energy) < 1e-4


@given(st.floats(1.5, 5), st.floats(7, 14), st.sampled_from([1.05, 1.1, 2**0.125, 1.15]))
def test_triads_conserve_energy_and_move_it_upwards(depth, period, ratio):
    spectrum = WW3_SPECTRUM | {"ratio": ratio, "frequencies": round(3 / np.log(ratio))}
    grid = SpectralGrid(**spectrum)
    energy = jonswap(grid, 0.4 * depth, period, 270, 20, 3.3)
    terms, _ = diagnose(energy, {"triads": "on"}, depth, spectrum=spectrum)
    change = terms["triads"].sum(axis=1) * band_widths(grid.frequency)
    assert abs(change.sum()) < 5e-3 * abs(change).sum()
    assert change @ grid.frequency > 0


def test_triads_shorten_the_period_on_a_beach_as_in_swan(shared):
    peer = np.genfromtxt(
        shared / "reference/swan/beach.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    peer = peer[(peer["variant"] == "breaking_triads") & (peer["depth"] > 1)]
    x = np.arange(0, 2001, 10.0)
    ours = (
        run(
            "20min",
            grid={"depth": write_depth(20 - 0.0099 * x, x=x)},
            spectrum=SWAN_SPECTRUM,
            physics={"package": "none", "breaking": "on", "triads": "on"},
            boundary={"west": {"hs": 2, "tp": 10, "direction": 240, "spread": 20}},
            output={"fields": {"every": "20min"}},
        )
        .fields.isel(time=-1)
        .sel(x=peer["x"])
    )
    np.testing.assert_allclose(ours.hs, peer["hs"], rtol=0.03)
    np.testing.assert_allclose(ours.tm01, peer["tm01"], rtol=0.12)


@pytest.mark.parametrize(
    ("drag", "speed", "coefficient"),
    [
        ("wu", 20, 2.1e-3),
        ({"U_min": 7.5}, 3, 1.2875e-3),
        ({"cap": 2.5e-3}, 20, 2.1e-3),
        ({"cap": 2.5e-3}, 60, 2.5e-3),
        ("large-pond", 5, 1.2e-3),
        ("large-pond", 20, 1.79e-3),
        ("garratt", 20, 2.09e-3),
        ("hwang", 30, 2.2668e-3),
        ("hwang", 90, (2.026 / 90) ** 2),
        ("zijlema", 31.5, 2.03e-3),
    ],
    ids=str,
)
def test_drag_laws(drag, speed, coefficient):
    _, ustar = diagnose(0, {"package": "wam3", "drag": drag}, speed=speed)
    assert (ustar / speed) ** 2 == pytest.approx(coefficient, rel=1e-3)
