"""Ray runs as a user meets them: the files, reuse, messages and refusals."""

import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from support import BASIN, ROOT, SWELL, WESTERLY, Results, command, run, write_config, write_depth

import wavecast
from wavecast.formats.rays import read_rays
from wavecast.runs import rays

STATIONS = [{"name": "蘇澳", "lon": 281.5, "lat": 31}, {"name": "044025", "lon": -79, "lat": 30.5}]
KEYS = {
    "numerics": {"solver": "rays"},
    "wind": WESTERLY,
    "output": {"directory": "out", "points": {"stations": STATIONS}},
}


def settings(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


@pytest.fixture
def traced(monkeypatch):
    """An item for each time that rays are traced."""
    calls, trace = [], rays.trace
    monkeypatch.setattr(rays, "trace", lambda *args: calls.append(1) or trace(*args))
    return calls


def test_it_writes_the_usual_points_file_and_says_whose_physics_it_uses():
    extra = settings("output.points.variables=[partitions, hmax]", "physics.package=wam3")
    result = command("run", write_config(**KEYS), *extra)
    assert "Cavaleri and Malanotte-Rizzoli (1981) in place of those of wam3" in result.stderr
    assert "Warning" not in result.stderr
    assert sorted(path.name for path in Path("out").iterdir()) == ["points.nc", "rays.nc"]
    ours = Results("out").points
    command("run", "run.yaml", *extra, *settings("numerics=", "output.directory=grid"))
    usual = Results("grid").points
    assert {n: v.dims for n, v in ours.items()} == {n: v.dims for n, v in usual.items()}
    assert all(ours[name].equals(usual[name]) for name in (*usual.coords, "wspd", "wdir", "dpt"))
    assert ours.run_status == "successful" and (ours.hs[0] == 0).all()
    np.testing.assert_allclose(ours.hs[-1], usual.hs[-1], rtol=0.3)
    CheckSuite.load_all_available_checkers()
    for path in ("out/points.nc", "out/rays.nc"):
        passed, crashed = ComplianceChecker.run_checker(
            path, ["cf:1.8"], 0, "lenient", output_filename="report.txt"
        )
        assert passed and not crashed, Path("report.txt").read_text()


def test_rays_are_reused_under_other_forcing_with_the_same_result(traced):
    first = run(**KEYS).points
    other = {"wind": None, "boundary": {"west": SWELL}, "physics": {"package": "none"}}
    assert (run("9h", **KEYS | other).points.hs[-1] > 0.5).all()
    assert run(**KEYS).points.equals(first)
    assert len(traced) == 1


@pytest.mark.parametrize(
    "change",
    [
        "grid.depth=99",
        "grid.resolution=0.5",
        "spectrum.lowest=0.061",
        "spectrum.first_direction=5",
        "output.points.stations.0.lat=31.01",
        "numerics.rays.per_bin=3",
        "numerics.refraction=false",
    ],
)
def test_rays_are_traced_again_when_they_no_longer_fit(change, traced):
    wavecast.run(write_config(**KEYS))
    wavecast.run("run.yaml", [change])
    assert len(traced) == 2


def test_a_stationary_run_is_where_a_long_one_ends():
    keys = KEYS | {"boundary": {"south": SWELL | {"direction": 190}}}
    steady = run(time="stationary", **keys).points
    assert len(steady.time) == 1 and steady.run_status == "successful"
    np.testing.assert_allclose(steady.efth[0], run("4d", **keys).points.efth[-1], 1e-3, 1e-9)


def test_a_table_of_conditions_shares_its_rays(traced):
    Path("seas.csv").write_text("name,hs,tp,direction\nlow,1,10,260\nhigh,3,10,260\n")
    keys = KEYS | {"wind": None, "physics": {"package": "none"}, "boundary": {"west": {}}}
    run(time="stationary", conditions="seas.csv", **keys)
    table = np.genfromtxt("out/conditions.csv", delimiter=",", names=True, encoding="utf-8")
    low, high = (Results(f"out/{name}").points.hs.values[0] for name in ("low", "high"))
    assert high == pytest.approx(3 * low, rel=1e-5) and (low > 0.5).all() and len(traced) == 1
    assert table["hs"] == pytest.approx([*low, *high], rel=1e-4)


def test_a_damaged_file_of_rays_is_replaced_with_a_warning():
    first, path = run(**KEYS).points, Path("out/rays.nc")
    path.write_bytes(path.read_bytes()[:5000])
    assert "rays.nc: is damaged" in command("run", write_config(**KEYS)).stderr
    assert Results("out").points.equals(first) and read_rays(path).stations[0] == "蘇澳"


def test_the_first_format_of_rays_still_opens_and_a_later_one_is_refused():
    """A beach from 10 m at x = 0 to 2 m at 800 m, with a station at 600 m. Never remake it."""
    stored = read_rays(Path(shutil.copy(ROOT / "tests/data/rays-1.nc", "rays.nc")))
    ray = stored.path("pier", 0.1, 268)
    assert (ray.x[[0, -1]], ray.depth[[0, -1]]) == (
        pytest.approx([600, 0], abs=0.01),
        pytest.approx([4, 10]),
    )
    assert ray.direction == pytest.approx(270) and not stored.spherical
    assert (len(stored.fan("pier", 0.1)), len(stored.fan("pier", 0.1, every_ray=True))) == (8, 24)
    with netCDF4.Dataset("rays.nc", "a") as dataset:
        dataset.format_version = 2
    with pytest.raises(wavecast.InputError, match="upgrade"):
        read_rays(Path("rays.nc"))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("nests", [{"name": "n", "grid": BASIN | {"lon": [-79.5, -78.25], "lat": [30.25, 31.5]}}]),
        ("initial", SWELL),
        ("current", {"u": 1, "v": 0}),
        ("water_level", 1),
        ("ice", 0.5),
        ("structures", [{"line": [[-79.6, 30.2], [-79.6, 31.8]]}]),
        ("numerics.diffraction", True),
        ("output.restart", "on"),
        ("output.points.source_terms", True),
        ("output.points.stations", []),
        ("physics.triads", "on"),
    ],
)
@pytest.mark.parametrize("word", ["check", "run"])
def test_what_rays_cannot_honour_is_refused_before_the_run(word, key, value):
    result = command(word, write_config(**KEYS), *settings(f"{key}={value}"))
    assert result.exit_code == 2 and f"{key}: the ray solver" in result.stderr
    assert not Path("out").exists()


def test_cycles_and_a_nest_of_rays_are_refused():
    cycle = {"every": "6h", "hindcast": "6h", "forecast": "6h"}
    path = write_config(time={}, cycle=cycle, **KEYS)
    for word in ("check", "cycle"):
        result = command(word, path, "--at", "2020-01-02")
        assert result.exit_code == 2 and "no cycles" in result.stderr
    nest = {"name": "n", "grid": BASIN | {"lon": [-79.5, -78.25]}, "numerics": KEYS["numerics"]}
    result = command("check", write_config(wind=WESTERLY, nests=[nest]))
    assert result.exit_code == 2 and "nest n: the ray solver cannot be a nest" in result.stderr


def test_parameters_that_rays_do_not_use_get_a_warning():
    result = command("check", write_config(physics={"friction": {"coefficient": 0.05}}, **KEYS))
    assert result.exit_code == 0 and "Warning: physics.friction: the ray solver" in result.stderr


def test_a_nests_saved_boundary_carried_by_rays_agrees_with_the_nest():
    x, y = np.arange(0, 6001, 200.0), np.arange(0, 8001, 200.0)
    depth = write_depth(np.tile(30 - 0.004 * x, (len(y), 1)), y=y, x=x)
    inner = {"depth": depth, "x": [2000, 5600], "y": [2000, 6000]}
    points = {"stations": [{"name": "a", "x": 5000, "y": 4000}], "every": "20min"}
    keys = {"physics": {"package": "none"}, "spectrum": {"frequencies": 12, "lowest": 0.07}}
    nests, boundary = [{"name": "n", "grid": inner}], {"west": SWELL | {"direction": 250}}
    output = {"directory": "grid", "points": points, "boundary": "on"}
    run("40min", grid={"depth": depth}, boundary=boundary, nests=nests, output=output, **keys)
    keys |= {"numerics": KEYS["numerics"], "output": {"points": points}}
    ours = run("40min", grid=inner, boundary="grid/n/boundary.nc", **keys).points
    np.testing.assert_allclose(ours.hs, Results("grid/n").points.hs, rtol=0.02)


def test_behind_a_shoal_rays_agree_with_swan(shared):
    peer = xr.load_dataset(shared / "reference/swan/shoal.nc")
    places = [(1000, 1500), (1500, 1200), (2200, 1500), (2500, 1100), (3500, 1500), (3500, 900)]
    stations = [{"name": f"{x} {y}", "x": x, "y": y} for x, y in places]
    points = run(
        grid={"depth": write_depth(peer.depth, y=peer.y.values, x=peer.x.values)},
        spectrum={"frequencies": 24, "lowest": 0.05, "directions": 36},
        physics={"package": "none"},
        numerics={"solver": "rays"},
        boundary=dict.fromkeys(("west", "south", "north"), SWELL | {"hs": 1, "spread": 15.8}),
        output={"points": {"stations": stations}},
    ).points
    swan = [peer.hs_fine.sel(x=x, y=y).item() for x, y in places]
    np.testing.assert_allclose(points.hs[-1], swan, atol=0.03)


def test_the_example_runs(tmp_path):
    folder = wavecast.run(ROOT / "configs/rays.yaml", [f"output.directory={tmp_path}"], threads=1)
    last = Results(folder).points.isel(time=-1)
    assert ((last.hs > 2) & (last.hs < 6) & (abs(last.dm - 130) < 20)).all()
