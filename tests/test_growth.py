"""The sources together, at one point and along a fetch, against WAVEWATCH III 7.14."""

from pathlib import Path

import numpy as np
import pytest
from support import WW3_SPECTRUM, angle_between, run
from test_terms import ALL_PACKAGES, PEERS

STEPS = [("60s", 0.05), (None, 0.10)]


def grow(package, wind, depth=5000, duration="72h", step=None):
    physics = {"package": package}
    keys = {"grid": {"depth": depth}, "spectrum": WW3_SPECTRUM, "physics": physics, "wind": wind}
    return run(duration, step, **keys).points.isel(site=0)


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


@pytest.mark.parametrize(("step", "tolerance"), STEPS)
@pytest.mark.parametrize(("speed", "depth"), [(10, 5000), (20, 5000), (20, 15)])
@pytest.mark.parametrize(("package", "switch"), PEERS)
def test_growth_curves(shared, package, switch, speed, depth, step, tolerance):
    peer = table(shared / f"reference/ww3/growth_{switch}.csv")
    peer = peer[(peer["u10"] == speed) & (peer["depth"] == depth) & (peer["hour"] >= 6)]
    ours = grow(package, {"speed": speed, "direction": 270}, depth, step=step)
    for name in ("hs", "tm02"):
        np.testing.assert_allclose(ours[name][6:], peer[name], rtol=tolerance)


@pytest.mark.parametrize(("step", "tolerance"), STEPS)
@pytest.mark.parametrize(("package", "switch"), PEERS)
def test_turning_wind(shared, package, switch, step, tolerance):
    Path("wind.csv").write_text(
        "time,speed,direction\n2020-01-01,15,270\n2020-01-02,15,270\n"
        "2020-01-02 00:00:01,15,180\n2020-01-03,15,180\n"
    )
    peer = table(shared / f"reference/ww3/turning_{switch}.csv")[5:]
    ours = grow(package, "wind.csv", duration="48h", step=step)
    for name in ("hs", "tm02"):
        np.testing.assert_allclose(ours[name][6:], peer[name], rtol=tolerance)
    assert angle_between(ours.dm[6:], peer["dm"]).max() < 100 * tolerance


@pytest.mark.parametrize(
    ("package", "speed", "depth", "heights"),
    [
        ("wam3", 10, 5000, [1.33, 1.78, 1.88]),
        ("wam3", 20, 5000, [5.01, 8.88, 10.46]),
        ("wam3", 20, 15, [3.52, 3.71, 3.71]),
        ("wam4", 10, 5000, [1.28, 1.92, 2.22]),
        ("wam4", 20, 5000, [5.66, 9.11, 11.66]),
        ("wam4", 20, 15, [3.98, 4.08, 4.08]),
    ],
)
def test_heights_after_6_24_and_72_hours(package, speed, depth, heights):
    ours = grow(package, {"speed": speed, "direction": 270}, depth)
    np.testing.assert_allclose(ours.hs[[6, 24, 72]], heights, rtol=0.05)


def test_growth_with_fetch(shared):
    """Only for wam3: the peer's ST3 curve does not have its wave stress converged."""
    peer = table(shared / "reference/ww3/fetch_st1.csv")
    peer = peer[(peer["u10"] == 20) & (peer["dx_km"] == 5)]
    fields = run(
        "60h",
        grid={"depth": 5000, "x": [2500, 522500], "resolution": 5000},
        spectrum=WW3_SPECTRUM,
        physics={"package": "wam3"},
        wind={"speed": 20, "direction": 270},
    ).fields
    np.testing.assert_allclose(fields.hs[-1].sel(x=1000 * peer["x_km"]), peer["hs"], rtol=0.1)


@pytest.mark.parametrize("depth", [5000, 3])
@pytest.mark.parametrize("package", ALL_PACKAGES)
def test_calm_gale_hurricane_and_calm_again(package, depth):
    spells = [("01 00", "01 06", 0), ("01 06", "02 06", 20), ("02 06", "02 12", 70)]
    rows = [
        f"2020-01-{first}:00:01,{speed},270\n2020-01-{last}:00,{speed},270"
        for first, last, speed in [*spells, ("02 12", "02 18", 0)]
    ]
    Path("wind.csv").write_text("\n".join(["time,speed,direction", "2020-01-01,0,0", *rows]))
    ours = grow(package, "wind.csv", depth, "42h")
    assert (ours.hs[:7] == 0).all() and ours.tp[:7].isnull().all() and ours.dm[:7].isnull().all()
    assert np.isfinite(ours.efth).all() and (ours.efth >= 0).all()
    assert 0.5 < ours.hs[30] < min(13, depth)
    assert ours.hs[42] < ours.hs[36] < min(0.24 * 70**2 / 9.8, depth)  # Pierson–Moskowitz
