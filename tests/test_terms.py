"""Each source term on fixed spectra."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from support import WW3_SPECTRUM, model

from wavecast.domain.constants import GRAVITY
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid, band_widths
from wavecast.physics.packages import PACKAGES

SPECTRUM = SpectralGrid(**WW3_SPECTRUM)
ALL_PACKAGES = [name for name in PACKAGES if name != "none"]
#: Our packages, and WAVEWATCH III's switches for them.
PEERS = [
    ("wam3", "st1"),
    ("tolman-chalikov", "st2"),
    ("wam4", "st3"),
    ("st4", "st4"),
    ("st6", "st6"),
]


def diagnose(energy, physics, depth=5000, speed=15, direction=270, spectrum=WW3_SPECTRUM):
    wind = {"speed": speed, "direction": direction}
    sea = model(grid={"depth": depth}, spectrum=spectrum, physics=physics, wind=wind)
    sea.energy[0] = energy
    found = sea.diagnose(np.arange(1), with_terms=True)
    return {name: term[0].astype(float) for name, term in found.terms.items()}, found.ustar[0]


def mismatch(found, expected):
    """The summed absolute difference, relative; terms under 1e-9 m²/Hz/degree/s are nothing."""
    return abs(found - expected).sum() / max(abs(expected).sum(), 1e-9)


@pytest.mark.parametrize("case", ["young", "mature", "young_opposing_swell", "young_shallow"])
@pytest.mark.parametrize(("package", "switch"), PEERS)
def test_terms_match_wavewatch(shared, package, switch, case):
    peer = xr.load_dataset(shared / f"reference/ww3/terms_{switch}.nc").sel(case=case)
    terms, ustar = diagnose(peer.efth.values / PER_DEGREE, {"package": package}, float(peer.depth))
    assert ustar == pytest.approx(float(peer.ustar), rel=1e-3)
    names = {"input": "sin", "whitecapping": "sds", "quadruplets": "snl", "friction": "sbot"}
    for ours, theirs in (names | {"breaking": "sdb"}).items():
        # The peer interpolates Chalikov and Belevich's β in a coarse table.
        tolerance = 0.015 if (switch, ours) == ("st2", "input") else 0.005
        assert mismatch(terms[ours] * PER_DEGREE, peer[theirs].values) < tolerance, ours


@pytest.mark.parametrize("case", ["shoaling", "surf"])
def test_breaking_and_friction_match_swan(shared, case):
    peer = xr.load_dataset(shared / "reference/swan/terms_komen.nc").sel(case=case)
    spectrum = WW3_SPECTRUM | {"directions": 36, "first_direction": 5}
    terms, _ = diagnose(peer.efth.values / PER_DEGREE, {}, float(peer.depth), spectrum=spectrum)
    assert mismatch(terms["friction"] * PER_DEGREE, peer.sbot.values) < 0.005
    if case == "surf":
        assert mismatch(terms["breaking"] * PER_DEGREE, peer.sbreak.values) < 0.03


def linear_waves(depth):
    def root(sigma):
        return brentq(lambda k: GRAVITY * k * np.tanh(k * depth) - sigma**2, 1e-6, 100, xtol=1e-14)

    k = np.array([root(sigma) for sigma in SPECTRUM.sigma])
    return k, SPECTRUM.sigma / k / 2 * (1 + 2 * k * depth / np.sinh(np.minimum(2 * k * depth, 200)))


def integral(values, power):
    """Over frequency, of values that fall as f^−power beyond the last bin."""
    f = SPECTRUM.frequency
    return np.trapezoid(values, f) + values[-1] * f[-1] / (power - 1)


@pytest.mark.parametrize("depth", [5000, 6])
@pytest.mark.parametrize(
    "constants", [{}, {"C_ds": 2e-4, "B_r": 3.8e-3, "p0": 6, "m": 0.5, "n": 2}], ids=str
)
def test_alves_banner_is_its_formula(depth, constants):
    c = {"C_ds": 5e-4, "B_r": 2e-3, "p0": 4, "m": 0.3, "n": 1} | constants
    energy = jonswap(SPECTRUM, 1.8, 5, 270, 30, 3.3) + jonswap(SPECTRUM, 0.5, 14, 100, 10, 6)
    k, cg = linear_waves(depth)
    density = energy.sum(axis=1) * 2 * np.pi / 24
    total = integral(density, 5)
    mean_k = (integral(density / np.sqrt(k), 6) / total) ** -2
    b = k**3 * cg * density / (2 * np.pi) / c["B_r"]
    p = np.where(b > 1, c["p0"] / 2 * (1 + np.tanh(10 * (np.sqrt(b) - 1))), 0)
    steepness = total * k[density.argmax()] ** 2
    rate = -c["C_ds"] * b ** (p / 2) * steepness ** c["m"] * (k / mean_k) ** c["n"] * SPECTRUM.sigma
    assert (b > 1).any() and (b < 1).any()
    terms, _ = diagnose(energy, {"package": "alves-banner", "whitecapping": constants}, depth)
    np.testing.assert_allclose(terms["whitecapping"], rate[:, None] * energy, 1e-4, 1e-25)


@pytest.mark.parametrize("hs", [0.5, 1.0, 1.5, 1.9, 2.05])
def test_breaking_is_battjes_and_janssens_bore(hs):
    energy, highest = jonswap(SPECTRUM, hs, 8, 270, 20, 3.3), 0.73 * 2
    ratio = hs**2 / 2 / highest**2
    fraction = brentq(lambda q: (1 - q) / np.log(q) + ratio, 1e-30, 1 - 1e-9, xtol=1e-30)
    m1 = integral(energy.sum(axis=1) * SPECTRUM.frequency, 4) * 2 * np.pi / 24
    rate = -fraction * m1 / (hs / 4) ** 4 * highest**2 / 4
    np.testing.assert_allclose(diagnose(energy, {}, 2)[0]["breaking"], rate * energy, 2e-3, 1e-25)


def test_friction_reaches_its_shallow_water_limit():
    energy = np.ones(SPECTRUM.shape)
    terms, _ = diagnose(energy, {"friction": {"coefficient": 0.038}}, depth=0.5)
    assert terms["friction"][0, 0] == pytest.approx(-0.038 / (GRAVITY * 0.5), rel=2e-3)


@given(st.integers(0, 1000), st.sampled_from([8, 15, 24, 36]), st.sampled_from([0.15, 0.25, 0.5]))
def test_quadruplets_conserve_energy_and_action(seed, directions, offset):
    energy = np.zeros((36, directions))
    energy[14:22] = np.random.default_rng(seed).random((8, directions))
    physics = {"package": "wam4", "quadruplets": {"lambda": offset}}
    terms, _ = diagnose(energy, physics, spectrum=WW3_SPECTRUM | {"directions": directions})
    change = terms["quadruplets"].sum(axis=1) * band_widths(SPECTRUM.frequency)
    for quantity in (change, change / SPECTRUM.frequency):
        assert abs(quantity.sum()) < 5e-3 * abs(quantity).sum()


@given(st.sampled_from(ALL_PACKAGES), st.integers(0, 23), st.floats(3, 40), st.floats(3, 300))
def test_terms_turn_and_mirror_with_the_sea(package, turn, speed, depth):
    energy = jonswap(SPECTRUM, 1.5, 6, 20, 30, 3.3)
    plain, _ = diagnose(energy, {"package": package}, depth, speed, 0)

    def moved(spectrum):
        return np.roll(spectrum[:, ::-1], turn + 1, axis=1)

    turned, _ = diagnose(moved(energy), {"package": package}, depth, speed, 15 * turn)
    for name, term in plain.items():
        assert mismatch(turned[name], moved(term)) < 1e-3, name
    assert plain["linear"].min() >= 0
    assert plain["input"].min() >= 0 or package in ("tolman-chalikov", "st4", "st6")
    assert max(plain[name].max() for name in ("whitecapping", "friction", "breaking")) <= 0
