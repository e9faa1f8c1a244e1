"""The implicit solver in time, stationary runs, and batches of conditions."""

import csv
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support import (
    ROOT,
    SWELL,
    WESTERLY,
    Results,
    advance,
    coast,
    command,
    model,
    run,
    same_records,
    storm,
    write_config,
    write_depth,
)

import wavecast
from wavecast import InputError
from wavecast.physics.packages import PACKAGES
from wavecast.solvers.convergence import Convergence, ConvergenceSettings

IMPLICIT = {"solver": "implicit"}
NO_SOURCES = {"package": "none"}
FETCH = {"depth": 30, "x": [0, 20000], "resolution": 1000}


@pytest.mark.parametrize("package", [name for name in PACKAGES if name != "none"])
def test_every_package_gives_the_explicit_solvers_sea_in_time_and_stationary(package):
    keys = {
        "grid": FETCH,
        "wind": WESTERLY,
        "physics": {"package": package},
        "spectrum": {"lowest": 0.06, "first_direction": 7.5},
    }
    explicit = run("8h", "15s", **keys).fields.hs[-1, -1].item()
    assert run("8h", "20min", numerics=IMPLICIT, **keys).fields.hs[-1, -1] == pytest.approx(
        explicit, rel=0.05
    )
    assert run(time="stationary", **keys).fields.hs[-1, -1] == pytest.approx(explicit, rel=0.05)


def test_threads_and_restarts_change_no_bit_in_implicit_nests():
    keys = coast() | {"wind": storm(), "current": {"u": 0.5}}
    keys["nests"][0] |= {"numerics": IMPLICIT}
    keys["nests"][0]["grid"]["resolution"] = 0.02  # several tiles
    keys["output"]["restart"] = {"every": "30min"}
    run("1h", name="one", **keys)
    run("30min", name="three", threads=3, **keys)
    path = write_config(duration="1h", name="three", **keys)
    assert "Resuming" in command("run", path, "--resume", "--threads", 2).stderr
    assert same_records("out/one", "out/three")


@given(seed=st.integers(0, 999), hours=st.sampled_from([0.1, 3, 300]))
def test_any_step_over_any_bed_keeps_energy_positive_and_makes_none(seed, hours):
    random, axis = np.random.default_rng(seed), 100.0 * np.arange(7)
    depth = np.where(random.random((7, 7)) < 0.1, np.nan, random.uniform(1, 40, (7, 7)))
    grid = {"depth": write_depth(depth, y=axis, x=axis), "ponds": "keep"}
    numerics = IMPLICIT | {"propagation": "upwind"}
    sea = model("300h", f"{hours * 60:g}min", grid=grid, physics=NO_SOURCES, numerics=numerics)
    sea.energy[:] = random.random(sea.energy.shape)
    before = sea.energy.sum()
    advance(sea, hours)
    assert sea.energy.min() >= 0 and sea.energy.sum() < before


@pytest.mark.parametrize("scheme", ["upwind", "second-order"])
def test_energy_is_kept_on_a_periodic_globe(scheme):
    grid = {"depth": 4000, "lon": [0, 360], "lat": [-60, 60], "resolution": 5}
    sea = model(
        "48h", "2h", grid=grid, physics=NO_SOURCES, numerics=IMPLICIT | {"propagation": scheme}
    )
    (lon, lat), area = sea.case.grid.positions, sea.case.grid.narrowing
    sea.energy[:, 3, 8:11] = np.exp(-(((lon + 195) % 360 - 180) ** 2 + lat**2) / 150)[:, None]
    before = area @ sea.energy.sum(axis=(1, 2))
    advance(sea, 48)
    after = area * sea.energy.sum(axis=(1, 2))
    assert after.sum() == pytest.approx(before, rel=0.005)
    assert after[lon < 180].sum() > 0.25 * before, "it has crossed the seam"


def test_a_long_step_still_breaks_the_waves_in_a_surf_zone():
    x = np.arange(0, 1001, 10.0)
    keys = {
        "grid": {"depth": write_depth(10 - x / 101, x=x)},
        "physics": NO_SOURCES | {"breaking": "on"},
        "boundary": {"west": SWELL},
    }
    steady = run(time="stationary", **keys).fields.hs[0]
    np.testing.assert_allclose(
        run("2h", "1h", numerics=IMPLICIT, **keys).fields.hs[-1], steady, rtol=0.02
    )


def test_on_the_atlantic_nest_the_solvers_agree(shared):
    """On the western half of the nest, to save time."""
    grid = {
        "depth": str(shared / "cases/atlantic/depth_nest.nc"),
        "lon": [-62, -55],
        "lat": [42, 46],
    }
    nests = [
        {
            "name": "e",
            "grid": grid,
            "numerics": {"propagation": "third-order"},
            "time": {"step": "5min"},
        },
        {"name": "i", "grid": grid, "numerics": IMPLICIT | {"propagation": "second-order"}},
    ]
    overrides = [
        "time.step=20min",
        f"output.directory={Path.cwd()}",
        f"nests={yaml.safe_dump(nests, default_flow_style=True)}",
    ]
    wavecast.run(ROOT / "configs/cases/atlantic.yaml", overrides, threads=1)
    explicit, implicit = (Results(name).fields.hs[-1] for name in "ei")
    assert np.sqrt(((implicit - explicit) ** 2).mean()) < 0.05 * explicit.mean()


@pytest.mark.parametrize(
    ("height", "steady"),
    [
        (lambda n: 1 + n / 2000, False),  # 0.05% an iteration
        (lambda n: 1 + 0.02 * (-1) ** n, False),
        (lambda n: 1 + 0.02 * np.sin(n / 7), False),
        (lambda n: 1 - 0.9**n, True),
    ],
)
def test_the_convergence_test_sees_through_drift_and_swings(height, steady):
    test = Convergence(ConvergenceSettings(), 100, np.arange(1))
    outcomes = [test.update(np.array([[height(n)], [5.0]])) for n in range(1, 400)]
    assert any(outcome.converged for outcome in outcomes) == steady


def test_a_run_that_does_not_converge_says_so_in_its_status_and_its_files():
    nest = {
        "name": "n",
        "grid": FETCH | {"x": [5000, 9000]},
        "numerics": {"convergence": {"max_iterations": 500}},
    }
    path = write_config(time="stationary", grid=FETCH, wind=WESTERLY, nests=[nest])
    result = command("run", path, "--set", "numerics.convergence.max_iterations=12")
    assert result.exit_code == 1 and "did not converge in 12 iterations" in result.stderr
    assert "iteration 10:" in result.stderr
    for folder in ("out/run", "out/run/n"):
        fields = Results(folder).fields
        assert (fields.converged, fields.run_status, len(fields.time)) == ("no", "unfinished", 1)
    assert command("run", path).exit_code == 0
    outer, inner = Results("out/run").fields, Results("out/run/n").fields
    assert (inner.converged, inner.run_status) == ("yes", "successful")
    np.testing.assert_allclose(inner.hs, outer.hs.sel(x=inner.x), rtol=0.01)


def test_a_stationary_run_takes_changing_forcing_at_a_stated_moment():
    with pytest.raises(
        InputError, match=r"storm\.nc: changes in time, so a stationary run must choose"
    ):
        run(time="stationary", wind=storm())
    chosen = run(time={"stationary": True, "start": "2020-01-01 06:00"}, wind="storm.nc").fields
    assert chosen.time.values == [np.datetime64("2020-01-01T06:00")]
    xr.load_dataset("storm.nc").isel(time=2, drop=True).to_netcdf("map.nc")
    assert (run(time="stationary", wind="map.nc").fields.hs.values == chosen.hs.values).all()


def batch(table, **keys):
    Path("seas.csv").write_text(table)
    stations = [{"name": "007", "x": 20000}, {"name": "=1+1", "x": 0}]
    return write_config(**{
        "time": "stationary", "grid": FETCH, "physics": NO_SOURCES, "conditions": "seas.csv",
        "boundary": {"west": {"spread": 20}}, "output": {"points": {"stations": stations}},
    } | keys)  # fmt: skip


def test_a_table_of_conditions_runs_as_one_batch():
    table = "Name;Hs (cm);Tp;Direction;Water level;physics.friction\nlow;100;8;270;-1,5;off\nhigh;300;12;250;2;on\n"
    assert command("run", batch(table)).exit_code == 0
    alone = run(
        time="stationary", grid=FETCH, physics=NO_SOURCES | {"friction": "on"}, water_level=2,
        boundary={"west": {"hs": 3, "tp": 12, "direction": 250, "spread": 20}},
    )  # fmt: skip
    assert Results("out/run/high").fields.equals(alone.fields)
    text = Path("out/run/conditions.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    assert [(r["condition"], r["station"], r["dpt"]) for r in rows[:2]] == [
        ("low", "007", "28.5"),
        ("low", "'=1+1", "28.5"),
    ]
    assert '"007"' in text and float(rows[2]["hs"]) == pytest.approx(
        alone.fields.hs[0, -1].item(), rel=1e-4
    )


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        ("hs,tp,direction\n1,8,270\n-1,8,270", {}, "seas.csv:3: boundary.west.hs"),
        ("hs,tp,direction\n1,8,270\n1,80,270", {}, "condition 2: boundary.west.tp: 80 s is outside"),
        ("hs,tp,direction,colour\n1,8,270,red", {}, "the column 'colour' is not known"),
        ("name,hs,tp,direction\n../up,1,8,270", {}, "seas.csv:2: '../up' names a folder"),
        ("name,hs,tp,direction\na,1,8,270\nA,1,8,270", {}, "seas.csv:3: another condition"),
        ("hs,tp,direction\n1,8,270", {"boundary": None}, "must name the side"),
        ("hs,tp,direction\n1,8,270", {"time": {"start": "2020-01-01", "duration": "1h"}}, "needs `time: stationary`"),
    ],
)  # fmt: skip
def test_a_wrong_condition_stops_the_batch_before_it_starts(table, keys, message):
    result = command("run", batch(table, **keys))
    assert result.exit_code == 2 and message in result.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize("frequencies", [4, 15, 16, 17, 32, 48])
def test_any_number_of_frequencies_fits_the_vectors(frequencies):
    Path("flow.csv").write_text("x,u\n0,0\n10000,0\n20000,-0.5\n")
    keys = {
        "grid": {"depth": write_depth(np.geomspace(900, 9, 21), x=np.arange(0, 20001, 1000.0))},
        "spectrum": {"frequencies": frequencies, "lowest": 0.09, "ratio": 1.05},
        "physics": NO_SOURCES,
        "current": "flow.csv",
        "boundary": {"west": SWELL | {"direction": 250}},
    }
    explicit = run("3h", **keys).fields.hs[-1]
    np.testing.assert_allclose(
        run("3h", numerics=IMPLICIT, **keys).fields.hs[-1], explicit, rtol=0.04
    )
