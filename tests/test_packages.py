"""What every package must do, and the parts of st4 that are approximated for speed."""

import numpy as np
import pytest
from scipy.special import kei, ker
from support import BASIN, Results, run, storm
from test_terms import ALL_PACKAGES, SPECTRUM, diagnose, mismatch

from wavecast.domain.constants import GRAVITY
from wavecast.domain.shapes import jonswap
from wavecast.physics.air_friction import FRICTION_FIT


@pytest.mark.parametrize("package", ["tolman-chalikov", "westhuysen", "st4", "st6"])
def test_restarts_and_threads_change_no_bit(package):
    keys = {"grid": BASIN | {"depth": 12}, "wind": storm()}
    keys["physics"] = {"package": package, "triads": "on", "friction": "madsen"}
    whole = run("3h", **keys, name="whole", output={"restart": {"every": "1h"}})
    restart = str(whole.folder / "restart_20200101T0100.nc")
    later = {"start": "2020-01-01 01:00", "duration": "2h"}
    rest = run(**keys, name="rest", time=later, initial=restart, threads=2)
    assert whole.fields.hs[-1].max() > 0.5
    assert rest.fields.isel(time=-1).equals(Results(whole.folder).fields.isel(time=-1))


@pytest.mark.parametrize("package", ALL_PACKAGES)
def test_the_drag_can_be_capped(package):
    term = "input" if package in ("wam4", "st4", "tolman-chalikov") else "drag"
    energy = jonswap(SPECTRUM, 5, 8, 270, 30, 3.3)
    free, capped = (
        diagnose(energy, {"package": package, term: {"cap": cap}}, speed=35)[1]
        for cap in (None, 2e-3)
    )
    assert free > capped == pytest.approx(35 * 2e-3**0.5, rel=1e-4)


def test_the_friction_fit_solves_grant_and_madsens_equation():
    excursion = np.geomspace(3, 1e8, 40)
    factor = np.exp(np.polynomial.polynomial.polyval(np.log(excursion), FRICTION_FIT))
    x = 2 / np.sqrt(21.2 * 0.4 * excursion * np.sqrt(factor))
    np.testing.assert_allclose(0.08 / (ker(x) ** 2 + kei(x) ** 2), factor, rtol=1e-3)


@pytest.mark.parametrize("angle", [0, 90, 180])
def test_cumulative_breaking_is_the_sum_over_all_pairs_of_bins(angle):
    energy = jonswap(SPECTRUM, 5, 7, 270, 15, 3.3) + jonswap(SPECTRUM, 1, 3.5, angle, 30, 3.3)
    sigma, step = SPECTRUM.sigma, SPECTRUM.direction_step
    turn = np.radians(SPECTRUM.direction[:, None] - SPECTRUM.direction)
    window = np.where(np.cos(turn) > np.cos(np.radians(80)), np.cos(turn) ** 2, 0) * step
    saturation = (sigma**5 / (4 * np.pi * GRAVITY**2))[:, None] * energy @ window
    crests = 28.16 / (2 * np.pi**2) * np.maximum(np.sqrt(saturation) - 0.03, 0) ** 2
    speed, rate = GRAVITY / sigma, np.zeros(energy.shape)
    for f in range(len(sigma)):
        for longer in range(f - 4):
            passing = abs(speed[f] - speed[longer] * np.exp(1j * turn))
            width = sigma[longer] * (1.1 - 1 / 1.1) / speed[longer]
            rate[f] += 0.40344 * passing @ crests[longer] * width * step
    terms, _ = diagnose(energy, {"package": "st4", "whitecapping": {"C_ds": 0}})
    assert rate.max() > 1e-4
    assert mismatch(terms["whitecapping"], -rate * energy) < 0.01
