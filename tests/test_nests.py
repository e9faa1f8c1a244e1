import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
import yaml
from support import (
    BASIN,
    ROOT,
    SCHEMES,
    SWELL,
    WESTERLY,
    Results,
    angle_between,
    coast,
    command,
    config,
    run,
    same_records,
    storm,
    write_config,
    write_depth,
)  # fmt: skip

import wavecast
from wavecast.config.load import load_config

INSIDE = BASIN | {"lon": [-79.5, -78.5], "lat": [30.5, 31.5]}


def nest(grid=INSIDE, **keys):
    return [{"name": "n", "grid": grid} | keys]


def both(*args, **keys):
    parent = run(*args, **keys)
    return parent, Results(parent.folder / "n")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_nest_at_its_parents_resolution_reproduces_it(scheme):
    grid = BASIN | {"lon": [-81, -77], "lat": [29, 33]}
    parent, child = both(
        "24h", grid=grid, wind=storm(), numerics={"propagation": scheme}, nests=nest(BASIN)
    )
    expected = parent.fields.hs.sel(lon=child.fields.lon, lat=child.fields.lat)
    np.testing.assert_allclose(child.fields.hs, expected, rtol=0.01)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_nest_at_sandys_resolution_reproduces_it(shared, tmp_path, scheme):
    grid = {
        "depth": str(shared / "cases/sandy/depth.nc"),
        "lon": [-74.8, -70.8],
        "lat": [38.6, 41.6],
    }
    overrides = [f"nests={nest(grid)}", f"numerics.propagation={scheme}", "time.duration=3d"]
    folder = wavecast.run(
        ROOT / "configs/cases/sandy.yaml", [*overrides, f"output.directory={tmp_path}"]
    )
    child = Results(folder / "n").fields.hs
    parent = Results(folder).fields.hs.sel(lon=child.lon, lat=child.lat, method="nearest")
    np.testing.assert_allclose(child, parent, rtol=0.01)


@pytest.mark.parametrize(
    "bins",
    [
        {"frequencies": 32, "lowest": 0.035, "ratio": 1.09, "directions": 36},
        {"frequencies": 14, "lowest": 0.05, "ratio": 1.2, "directions": 18, "first_direction": 7},
    ],
    ids=str,
)
def test_swell_crosses_to_another_spectral_grid(bins):
    swell = SWELL | {"direction": 355}
    parent, child = both(
        "18h",
        grid=BASIN | {"depth": 3000},
        spectrum={"frequencies": 25, "lowest": 0.042, "ratio": 1.1, "directions": 24},
        physics={"package": "none"},
        wind={"speed": 3, "direction": 90},
        boundary=dict.fromkeys(["north", "west", "east"], swell),
        nests=nest(INSIDE | {"depth": 3000, "resolution": 0.1}, spectrum=bins),
    )
    fields = child.fields.isel(time=-1)
    np.testing.assert_allclose(fields.hs, parent.fields.hs[-1, 4, 4].item(), rtol=0.02)
    np.testing.assert_allclose(fields.tp, 10, rtol=0.05)
    assert angle_between(fields.dp, 355).max() < 2


def test_no_energy_is_dropped_beside_the_parents_land():
    depth = np.full((9, 9), 3000.0)
    depth[:3] = np.nan  # the parent's coast lies north of the nest's southern edge
    path = write_depth(depth, y=1e3 * np.arange(9), x=1e3 * np.arange(9))
    _, child = both(
        "2h",
        grid={"depth": path},
        physics={"package": "none"},
        boundary={"west": SWELL | {"spread": 0}},
        nests=nest({"depth": 3000, "x": [2e3, 6e3], "y": [1500, 6e3], "resolution": 500}),
    )
    np.testing.assert_allclose(child.fields.hs[-1], 2, rtol=0.005)


def test_a_nest_inherits_what_it_does_not_say():
    physics = {"package": "alves-banner", "whitecapping": {"B_r": 3e-3}, "friction": "jonswap"}
    deeper = nest(physics={"package": "wam4"}, wind="off")
    own = {
        "physics": {"whitecapping": {"m": 0.4}, "friction": {"coefficient": 0.01}},
        "nests": deeper,
    }
    keys = {"physics": physics, "numerics": {"propagation": "upwind"}, "wind": WESTERLY}
    top = load_config(
        config(**keys, nests=nest(numerics={"smoothing": 3}, time={"step": "1min"}, **own))
    )
    (child,) = top.nests
    (grandchild,) = child.nests
    assert (child.physics.whitecapping.B_r, child.physics.whitecapping.m) == (3e-3, 0.4)
    assert (child.numerics.propagation, child.wind, child.time.stop) == (
        "upwind",
        top.wind,
        top.time.stop,
    )
    assert (grandchild.physics.whitecapping.name, grandchild.physics.friction.coefficient) == (
        "wam4",
        0.01,
    )
    assert grandchild.wind is None and grandchild.output.directory == top.output.directory / "n/n"
    assert load_config(yaml.safe_load(top.to_yaml())).to_yaml() == top.to_yaml()


def test_nests_leave_their_parent_alone_and_threads_change_no_bit():
    keys = coast() | {"wind": storm()}
    nested = run(**keys, name="one")
    assert nested.points.equals(run(**keys | {"nests": []}).points)
    assert same_records(nested.folder, run(**keys, name="two", threads=2).folder)


@pytest.mark.parametrize(
    ("nests", "words"),
    [
        (nest(INSIDE | {"lat": [31, 32.25]}), ["nest n", "not inside"]),
        (nest(nests=nest(BASIN)), ["nest n/n", "not inside"]),
        (nest({"depth": 9, "x": [0, 9], "resolution": 1}), ["nest n", "profile"]),
        (nest() * 2, ["nests.1.name"]),
        (nest(name="../x"), ["nests.0.name"]),
        (nest(time={"duration": "1h"}), ["nests.0.time.duration", "parent"]),
        (nest(wnd=1), ["nests.0.wnd", "'wind'"]),
    ],
)
def test_a_wrong_nest_is_refused_before_anything_runs(nests, words):
    result = command("run", write_config(wind=WESTERLY, nests=nests))
    assert result.exit_code == 2 and not Path("out").exists()
    assert all(word in result.stderr for word in words), result.stderr


def test_each_grid_writes_and_is_scored_at_the_stations_that_it_holds():
    depth = np.full((9, 9), 50.0)
    depth[4:6, 4:6] = np.nan
    path = write_depth(depth, lat=30 + np.arange(9) / 4, lon=-80 + np.arange(9) / 4)
    places = {"far": (-79.9, 30.1), "near": (-79.4, 30.6), "harbour": (-78.9, 31.1)}
    rows = [f"2020-01-01 02:00,{name},{lon},{lat},1" for name, (lon, lat) in places.items()]
    Path("buoys.csv").write_text("\n".join(["time,station,lon,lat,hs", *rows]))
    run(
        grid={"depth": path},
        wind=WESTERLY,
        nests=nest(),
        output={"points": {"stations": "buoys.csv"}},
    )
    scores = json.loads(
        command("verify", "out/wavecast", "--observed", "buoys.csv", "--json").stdout
    )
    assert {name: list(grid["stations"]) for name, grid in scores.items()} == {
        "out/wavecast": ["far", "near"],
        "out/wavecast/n": ["near", "harbour"],
    }


def test_a_saved_boundary_runs_the_nest_again_alone():
    grid = INSIDE | {"resolution": 0.1}
    _, child = both("205min", wind=storm(), nests=nest(grid), output={"boundary": "on"})
    alone = run(
        "205min",
        name="alone",
        grid=grid,
        wind="storm.nc",
        boundary=str(child.folder / "boundary.nc"),
    )
    np.testing.assert_allclose(alone.fields.hs, child.fields.hs, rtol=1e-3)
    assert xr.load_dataset(child.folder / "boundary.nc").format_version == 1


def test_the_nested_atlantic_config_runs():
    overrides = ["time.duration=3h", f"output.directory={Path.cwd()}"]
    folder = wavecast.run(ROOT / "configs/northwest-atlantic.yaml", overrides)
    assert 2 < Results(folder / "shelf").fields.hs[-1].max() < 5
