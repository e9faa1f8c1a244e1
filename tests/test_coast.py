"""Coastal cases against SWAN 41.45 and linear theory."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import ROOT, Results, angle_between, write_depth

import wavecast

SWAN_SPECTRUM = {
    "frequencies": 36,
    "lowest": 0.035,
    "ratio": 1.1,
    "directions": 36,
    "first_direction": 5,
}


def steady(threads=1, **keys):
    return Results(
        wavecast.run({"time": "stationary", "spectrum": SWAN_SPECTRUM} | keys, threads=threads)
    )


def reference(shared, name, **chosen):
    table = pd.read_csv(shared / "reference" / "swan" / name)
    for key, value in chosen.items():
        table = table[table[key] == value]
    return table


def beach(terms, **keys):
    x = np.arange(0, 2001, 10.0)
    return steady(
        grid={"depth": write_depth(20 - 0.0099 * x, x=x)},
        physics={"package": "none"} | dict.fromkeys(terms, "on"),
        boundary={"west": {"hs": 2, "tp": 10, "direction": 240, "spread": 20}},
        **keys,
    ).fields.isel(time=0)


@pytest.mark.parametrize("variant", ["none", "breaking", "breaking_friction", "breaking_triads"])
def test_plane_beach(shared, variant):
    swan = reference(shared, "beach.csv", variant=variant).query("depth > 1")
    found = beach([term for term in variant.split("_") if term != "none"]).sel(x=swan.x.values)
    assert abs(found.hs / swan.hs - 1).max() < 0.03
    assert abs(found.tm01 / swan.tm01 - 1).max() < (0.12 if "triads" in variant else 0.02)
    theory = reference(shared, "beach_linear_theory.csv")
    assert angle_between(found.dm.sel(x=theory.x.values), theory.dm.values).max() < 1.5


def shoal(**keys):
    x, y = np.arange(0, 4001, 50.0), np.arange(0, 3001, 50.0)
    depth = 20 - 15 * np.exp(-((x - 1500) ** 2 + (y[:, None] - 1500) ** 2) / 400**2)
    sea = {"hs": 1, "tp": 10, "direction": 270, "spread": 15.8}
    sides = dict.fromkeys(("west", "south", "north"), sea)
    grid = {"depth": write_depth(depth, y=y, x=x)}
    return steady(grid=grid, physics={"package": "none"}, boundary=sides, **keys).fields.isel(
        time=0
    )


@pytest.mark.parametrize(("scheme", "name"), [("second-order", "hs"), ("upwind", "hs_first_order")])
def test_shoal(shared, scheme, name):
    swan = xr.load_dataset(shared / "reference" / "swan" / "shoal.nc")
    found = shoal(numerics={"propagation": scheme})
    assert np.sqrt(np.mean((found.hs.values - swan[name].values) ** 2)) < 0.03
    assert abs(found.hs.values - found.hs.values[::-1]).max() < 0.005


def on_a_current(solver, top_speed, **keys):
    """A narrow 10 s swell in deep water, on a current that rises from nothing over 10 km."""
    frequency, direction = 0.035 * 1.1 ** np.arange(36), np.arange(5, 360, 10.0)
    shape = np.outer(
        np.exp(-0.5 * ((frequency - 0.1) / 0.01) ** 2),
        np.cos(np.radians(direction - 270)).clip(0) ** 30,
    )
    efth = shape / (16 * 10 * shape.sum(axis=1) @ np.gradient(frequency))
    axes = {"time": [np.datetime64("2020-01-01", "ns")], "freq": frequency, "dir": direction}
    sites = {"x": ("site", [0.0]), "y": ("site", [0.0])}
    spectra = ("time", "site", "freq", "dir"), efth[None, None], {"units": "m2/Hz/degree"}
    xr.Dataset({"efth": spectra} | sites, axes).to_netcdf("swell.nc")
    pd.DataFrame({"x": [0, 1e4], "u": [0, top_speed], "v": 0}).to_csv("current.csv", index=False)
    return steady(
        grid={"depth": 5000, "x": [0, 1e4], "resolution": 100},
        physics={"package": "none"},
        numerics={"solver": solver},
        current="current.csv",
        boundary={"west": "swell.nc"},
        **keys,
    ).fields.isel(time=0)


@pytest.mark.parametrize("solver", ["explicit", "implicit"])
@pytest.mark.parametrize(("variant", "speed"), [("following", 2), ("opposing", -2)])
def test_waves_on_a_current(shared, solver, variant, speed):
    theory = reference(shared, "current_linear_theory.csv", variant=variant)
    output = {"fields": {"variables": ["hs", "tm01", "tm01_abs"]}}
    found = on_a_current(solver, speed, output=output).sel(x=theory.x.values)
    assert abs(found.tm01_abs / 10 - 1).max() < 0.03, "a steady current keeps the absolute period"
    assert abs(found.hs / theory.hs - 1).max() < 0.03
    assert abs(found.tm01 / theory.tm01 - 1).max() < 0.03


@pytest.mark.parametrize("solver", ["explicit", "implicit"])
def test_a_current_blocks_waves_and_says_so(solver, caplog):
    """It stops 10 s waves at g T / 8π = 3.9 m/s, which is at 6.5 km."""
    found = on_a_current(solver, -6)
    assert np.isfinite(found.hs).all()
    assert 1.5 < found.hs.max() < 4 and 5000 < found.hs.idxmax() < 7500
    assert found.hs[-1] < 0.1 * found.hs.max()
    assert "blocks opposing waves of up to 15 s" in caplog.text


@pytest.mark.parametrize("speed", [10, 20])
def test_growth_with_fetch(shared, speed):
    swan = reference(shared, "fetch_westhuysen.csv", u10=speed).query("x >= 5000")
    found = (
        steady(
            grid={"depth": 5000, "x": [0, 1e5], "resolution": 500},
            physics={"package": "westhuysen"},
            wind={"speed": speed, "direction": 270},
        )
        .fields.isel(time=0)
        .sel(x=swan.x.values)
    )
    assert abs(found.hs / swan.hs - 1).max() < 0.08
    assert abs(found.tm01 / swan.tm01 - 1).max() < 0.08


def test_haringvliet(shared):
    files = shared / "samples" / "haringvliet"
    layout = {"origin": [0, 0], "spacing": [250, 250], "points": [88, 117], "first_row": "south"}
    found = steady(
        grid={
            "depth": str(files / "f31hari.bot"), "layout": layout, "x": [6960.2, 21750], "y": [0, 22000],
            "resolution": [14789.8 / 98, 250],
        },
        spectrum={"frequencies": 32, "lowest": 0.0521, "ratio": 1.1, "directions": 36},
        physics={"package": "westhuysen", "triads": "on"},
        water_level=0.3,
        wind={"speed": 12, "direction": 261.2},
        boundary={"west": str(files / "f31har01.bnd")},
        output={"fields": {"variables": ["hs", "dpt"]}},
    ).fields.isel(time=0)  # fmt: skip
    assert found.converged == "yes"
    assert found.hs.isel(x=0).median() == pytest.approx(3.19, rel=0.05)
    assert (found.hs / found.dpt).max() < 1.04
    assert found.hs.isel(x=-1).max() < 1.0


def example(name):
    return wavecast.run(
        ROOT / f"configs/coast/{name}.yaml", [f"output.directory={Path.cwd()}"], threads=1
    )


def test_the_beach_example_limits_each_sea_by_the_depth():
    toe = pd.read_csv(example("beach") / "conditions.csv").query("station == 'toe'")
    assert list(toe.converged) == ["yes"] * 3 and toe.hs.is_monotonic_increasing
    assert (toe.hs / toe.dpt).between(0.4, 0.9).all() and (toe.setup > 0).all()


def test_the_inlet_example_is_steeper_on_the_ebb_and_dries():
    points = Results(example("inlet")).points
    ebb, flood, low = (points.sel(time=f"2024-01-01 0{hour}:00") for hour in (3, 9, 6))
    assert ebb.hs[0] > 1.15 * flood.hs[0] and low.dpt[2] == 0 < points.dpt[-1, 2]


def test_the_breakwater_example_shelters_its_berth():
    entrance, berth = Results(example("breakwater")).points.hs[0]
    assert entrance > 1.6 and 0.05 < berth < 0.7
