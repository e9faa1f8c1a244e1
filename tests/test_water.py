"""Tides, currents, ice and structures, under both grid solvers."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import (
    BASIN,
    START,
    SWELL,
    WESTERLY,
    Results,
    advance,
    command,
    config,
    model,
    run,
    storm,
    write_config,
    write_depth,
)

import wavecast
from wavecast import InputError
from wavecast.physics.packages import PACKAGES

both_solvers = pytest.mark.parametrize("solver", ["explicit", "implicit"])
NO_SOURCES = {"package": "none"}
CHANNEL = {"depth": 50, "x": [0, 20000], "resolution": 1000}


def at_hours(hours):
    return np.datetime64(START, "ns") + (np.array(hours) * 3600e9).astype("timedelta64[ns]")


def series(path, hours, **columns):
    pd.DataFrame({"time": at_hours(hours)} | columns).to_csv(path, index=False)
    return path


def maps(path, axes, **variables):
    xr.Dataset({name: (tuple(axes), *rest) for name, rest in variables.items()}, axes).to_netcdf(
        path
    )
    return path


@both_solvers
def test_a_restart_between_records_of_wind_and_tide_changes_no_bit(solver):
    lat, lon = 30 + np.arange(8) / 4, -80 + np.arange(8) / 4
    keys = {
        "grid": {
            "depth": write_depth(np.tile([*np.geomspace(400, 5, 7), -1], (8, 1)), lat=lat, lon=lon)
        },
        "wind": storm(),
        "water_level": series("tide.csv", [0, 5, 9], level=[0, 1.5, 2.5]),
        "current": series("flow.csv", [0, 9], u=[0.2, -0.8], v=[0, 0.5]),
        "ice": series("ice.csv", [0, 9], ice=[0, 0.4]),
        "numerics": {"solver": solver},
    }
    whole = run("8h", name="whole", threads=1, **keys)
    run("4h", name="first", output={"restart": "on"}, **keys)
    later = config(name="later", initial="out/first/restart_20200101T0400.nc", **keys)
    later["time"] = {"start": "2020-01-01 04:00", "duration": "4h"}
    resumed = Results(wavecast.run(later, threads=3))
    assert np.isnan(whole.fields.hs[0, :, -1]).all() and (whole.fields.hs[-1] > 0.1).all()
    assert whole.fields.isel(time=-1).equals(resumed.fields.isel(time=-1))


@both_solvers
def test_a_tide_wets_and_dries_a_beach_and_its_bar(solver):
    x = np.arange(0, 1201, 50.0)
    depth = 5 - x / 200
    depth[14] = -0.5  # a bar, with a lagoon behind it
    hours = np.arange(0, 12.5, 0.5)
    level = -1.5 * np.cos(2 * np.pi * hours / 12)
    results = run(
        "12h", "10min",
        grid={"depth": write_depth(depth, x=x)},
        water_level=series("tide.csv", hours, water_level=level),
        physics=NO_SOURCES | {"breaking": "on"},
        initial=SWELL | {"hs": 1},
        boundary={"west": SWELL | {"hs": 1}},
        numerics={"solver": solver},
        output={"fields": {"variables": ["hs", "dpt"]}, "points": {"stations": [{"name": "top", "x": 1200}]}},
    )  # fmt: skip
    hs, wanted = results.fields.hs.values, depth + level[::2, None]
    assert (np.isnan(hs) == (wanted < 0.05)).all()
    assert results.fields.dpt.values[wanted >= 0.05] == pytest.approx(
        wanted[wanted >= 0.05], abs=1e-5
    )
    assert np.nanmax(hs[1:] / wanted[1:]) < 1.1
    assert (hs[3, 15:19] == 0).all(), "the lagoon is wet, but the bar is not"
    assert hs[6, -1] > 0.1
    assert results.points.hs[0] == 0 and results.points.dpt[0] == 0 and results.points.hs[6] > 0.1


@both_solvers
def test_a_rising_level_keeps_wave_action_and_the_wavenumber(solver):
    """In shallow water σ goes as √h at a fixed k, and E as σ."""
    fields = run(
        "2h", "2min",
        grid={"depth": 1}, water_level=series("tide.csv", [0, 2], level=[0, 1]), physics=NO_SOURCES,
        spectrum={"frequencies": 40, "lowest": 0.02, "ratio": 1.08, "directions": 12},
        initial={"hs": 0.1, "tp": 25, "direction": 270}, numerics={"solver": solver},
    ).fields  # fmt: skip
    assert fields.tm01[0] / fields.tm01[-1] == pytest.approx(2**0.5, rel=0.02)
    assert fields.hs[-1] / fields.hs[0] == pytest.approx(2**0.25, rel=0.01)


@both_solvers
def test_one_shallow_cell_on_a_coarse_deep_grid_piles_nothing_up(solver):
    depth, axis = np.full((9, 9), 4000.0), 20e3 * np.arange(9)
    depth[4, 4] = 10
    hs = run(
        "24h",
        grid={"depth": write_depth(depth, y=axis, x=axis)},
        spectrum={"frequencies": 20, "directions": 24},
        physics=NO_SOURCES,
        boundary={"west": SWELL | {"hs": 3, "tp": 16}},
        numerics={"solver": solver},
    ).fields.hs
    assert hs.min() >= 0 and 2.9 < hs.max() < 6
    assert abs(hs[-1] - hs[-2]).max() < 0.01


@both_solvers
def test_a_shear_turns_waves_by_snells_law(solver):
    """Across V(x), σ + k_y V and k_y are kept."""
    Path("flow.csv").write_text("x,u,v\n0,0,0\n20000,0,2\n")
    fields = run(
        time="stationary", grid=CHANNEL | {"depth": 2000, "resolution": 100}, current="flow.csv",
        spectrum={"frequencies": 24, "lowest": 0.06, "ratio": 1.06, "directions": 120},
        physics=NO_SOURCES, numerics={"solver": solver},
        boundary={"west": {"hs": 1, "tp": 10, "direction": 240, "spread": 4, "gamma": 500}},
    ).fields.isel(time=0)  # fmt: skip
    sigma = 2 * np.pi / fields.tm01[0].item()
    k_y = sigma**2 / 9.806 * 0.5
    turned = np.degrees(np.arcsin(k_y * 9.806 / (sigma - 2 * k_y) ** 2))
    assert 270 - fields.dm[-1] == pytest.approx(turned, abs=0.4) and turned > 34.5


@both_solvers
def test_the_wind_counts_relative_to_the_current(solver):
    def height(speed, **keys):
        wind = {"speed": speed, "direction": 270}
        return (
            run(grid={"depth": 100}, wind=wind, numerics={"solver": solver}, **keys)
            .fields.hs[-1]
            .item()
        )

    assert height(13, current={"u": -2}) == pytest.approx(height(15), rel=1e-4)
    assert height(15, current={"speed": 2, "towards": 90, "relative_wind": 0}) == pytest.approx(
        height(15)
    )


@both_solvers
def test_a_uniform_current_carries_a_packet_and_keeps_its_energy(solver):
    grid = {"depth": 1000, "x": [0, 2e5], "resolution": 2000}
    sea = model(grid=grid, physics=NO_SOURCES, current={"u": -3}, numerics={"solver": solver})
    sea.energy[45:55, 10, 0] = 1  # from the north, so only the current moves it along x
    advance(sea, 3)
    weight = sea.energy.sum(axis=(1, 2))
    assert weight.sum() == pytest.approx(10, rel=0.01)
    assert np.average(sea.case.grid.positions[0], weights=weight) == pytest.approx(
        99e3 - 3 * 10800, abs=500
    )


@pytest.mark.parametrize(
    ("package", "solver"),
    [*((p, "explicit") for p in PACKAGES), ("wam4", "implicit"), ("none", "implicit")],
)
def test_nothing_crosses_a_band_of_ice_until_it_clears(package, solver):
    x = np.arange(0, 20001, 1000.0)
    cover = 100.0 * np.outer([1, 1, 0, 0], abs(x - 10000) <= 2000)
    band = maps(
        "ice.nc", {"time": at_hours([0, 6, 6.01, 9]), "x": x}, siconc=(cover, {"units": "%"})
    )
    keys = {
        "grid": CHANNEL,
        "physics": {"package": package},
        "boundary": {"west": SWELL},
        "numerics": {"solver": solver},
        "output": {"fields": {"variables": ["hs", "wspd"]}},
    }
    hs = run("9h", ice=band, **keys).fields.hs
    assert (hs[:7, 8:] == 0).all() and (hs[2:7, 6] > 1.5).all() and (hs[-1] > 1.5).all()
    full = maps("full.nc", {"x": x}, ice=(np.ones_like(x),))
    constant, from_file = (run("1h", ice=ice, wind=WESTERLY, **keys).fields for ice in (1, full))
    assert constant.equals(from_file) and (constant.hs == 0).all() and (constant.wspd == 15).all()


def test_loose_ice_scales_the_sources_at_the_surface():
    keys = {
        "grid": {"depth": 10},
        "wind": WESTERLY,
        "initial": SWELL,
        "output": {"points": {"source_terms": True}},
    }
    bare, iced = (run("1h", ice=ice, **keys).points for ice in ("off", 0.2))
    for name, share in (("sin", 0.8), ("sds", 0.8), ("snl", 1), ("sbot", 1)):
        np.testing.assert_allclose(iced[name][0], share * bare[name][0], rtol=1e-4, atol=1e-12)
    assert iced.hs[-1] < bare.hs[-1]


@both_solvers
@pytest.mark.parametrize("transmission", [0, 0.5])
def test_a_breakwater_passes_its_share_of_the_height(solver, transmission):
    hs = run(
        time="stationary", grid=CHANNEL, physics=NO_SOURCES, numerics={"solver": solver},
        boundary={"west": SWELL}, structures=[{"x": 10000, "transmission": transmission}],
    ).fields.hs[0]  # fmt: skip
    assert hs[:11].values == pytest.approx(2, rel=0.01)
    assert hs[11:].values == pytest.approx(2 * transmission, rel=0.01)


def harbour(line, **numerics):
    sea = {"hs": 1, "tp": 8, "direction": 270, "spread": 5, "gamma": 20}
    return run(
        time="stationary", physics=NO_SOURCES, structures={"line": line}, numerics=numerics,
        grid={"depth": 10, "x": [0, 600], "y": [0, 600], "resolution": 15},
        spectrum={"frequencies": 8, "lowest": 0.09, "ratio": 1.12, "directions": 36},
        boundary={"west": sea, "north": sea},
    ).fields.hs[0]  # fmt: skip


@both_solvers
def test_a_crooked_line_through_nodes_leaks_nothing(solver):
    hs = harbour([[150, 0], [300, 150], [150, 300], [150, 450], [600, 450]], solver=solver)
    assert hs.sel(x=slice(330, None), y=slice(None, 440)).max() == 0
    assert hs.sel(x=60, y=300) > 0.95


@both_solvers
def test_diffraction_brings_the_shadow_nearer_to_sommerfelds(solver):
    """The exact height is about 0.24 at 20° into the shadow, four wavelengths from the tip."""
    plain, diffracted = (
        harbour([[100, 0], [100, 300]], solver=solver, diffraction=d) for d in (False, True)
    )
    place = {"x": 100 + 284 * np.cos(np.radians(20)), "y": 300 - 284 * np.sin(np.radians(20))}
    without, found = plain.interp(place).item(), diffracted.interp(place).item()
    assert abs(found - 0.24) < 0.5 * abs(without - 0.24)
    assert diffracted.max() < 1.2


def test_an_ocean_models_file_gives_the_same_as_constants(caplog):
    axes = {
        "time": at_hours([0, 6]),
        "depth": [0.5],
        "lat": np.arange(33, 28, -0.25),
        "lon": np.arange(279, 284, 0.25),
    }
    ones = np.ones([len(values) for values in axes.values()])
    ones[:, :, 8, 8] = np.nan
    path = maps(
        "ocean.nc", axes,
        uo=(50 * ones, {"units": "cm/s"}), vo=(-0.2 * ones, {"units": "m s-1"}), zos=(1.5 * ones, {"units": "m"}),
    )  # fmt: skip
    keys = {"grid": BASIN | {"depth": 10}, "wind": WESTERLY}
    from_file = run(current=path, water_level=path, **keys).fields.hs
    np.testing.assert_allclose(
        from_file, run(current={"u": 0.5, "v": -0.2}, water_level=1.5, **keys).fields.hs, rtol=1e-4
    )
    assert "missing" not in caplog.text


@pytest.mark.parametrize(
    ("keys", "table", "message"),
    [
        ({"water_level": "t.csv"}, "time,level\n2020-01-01 00:00,0\n2020-01-01 01:00,1", "t.csv: ends before"),
        ({"water_level": "t.csv"}, "time,level\n2020-01-01,0\n2020-01-02,120", "reaches 120 m, above `water_level.highest`"),
        ({"water_level": "t.csv"}, "time,level\n2020-01-01,0\n2020-01-02,-999", "has -999 m"),
        ({"water_level": "t.csv"}, "time,hs\n2020-01-01,0", "needs the columns time,level"),
        ({"current": "t.csv"}, "x,u,v\n0,0,0\n5000,1,0", "does not hold the grid"),
        ({"current": "t.csv"}, "x,u,v\n0,0,0\n0,1,0\n20000,1,0", "t.csv:3: this time or place is repeated"),
        ({"current": "t.csv"}, "x,u,v\n0,0,0\n20000,80,0", "has 80 m/s"),
        ({"current": {"speed": 1}}, "", "speed and towards"),
        ({"ice": 80}, "", "ice.value: should be less than or equal to 1"),
        ({"ice": "t.csv"}, "time,ice\n2020-01-01,0\n2020-01-02,80", "has 80, which no real ice has"),
        ({"structures": [{"x": 50000}]}, "", "passes between no two cells"),
        ({"structures": [{"transmission": 1}]}, "", "give `line`"),
    ],
)  # fmt: skip
def test_wrong_water_is_refused_before_the_run(keys, table, message):
    Path("t.csv").write_text(table)
    with pytest.raises(InputError, match=message):
        run(grid=CHANNEL, wind=WESTERLY, **keys)
    assert not Path("out").exists()


def test_check_prints_the_water_as_a_config_that_gives_the_same():
    nest = {
        "name": "calm",
        "grid": BASIN | {"lon": [-79.5, -79]},
        "current": "off",
        "water_level": -1,
    }
    line = [[-78.6, 30], [-78.6, 31]]
    path = write_config(
        wind=WESTERLY,
        current={"u": 1},
        water_level=2,
        ice=0.1,
        structures=[{"line": line}],
        nests=[nest],
    )
    first = command("check", path).stdout
    assert (
        "# current:    1 m/s" in first
        and "# water_level: -1 m" in first
        and first.count("# current") == 1
    )
    Path("again.yaml").write_text(first)
    assert command("check", "again.yaml").stdout == first
