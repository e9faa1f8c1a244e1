"""Which pictures each kind of run gets, and that they show its numbers the right way round."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.quiver import Quiver
from PIL import Image
from support import SWELL, WESTERLY, coast, command, run, write_depth

from wavecast.analysis.plots import maps, spectra
from wavecast.analysis.plots.chart import Chart
from wavecast.formats.results import open_results

MAPS = {"map.png", "fields.png", "highest.png", "animation.gif"}
PLANE = {"depth": 30, "x": [0, 8000], "y": [0, 4000], "resolution": 1000}


def at(station, *more):
    return {f"{kind}_{station}.png" for kind in ("series", "spectrogram", "spectrum", *more)}


def plot(folder, *words):
    """The files written, none of which may be blank."""
    result = command("plot", folder, *words)
    assert result.exit_code == 0, result.stderr
    paths = [path for path in (folder / "plots").rglob("*") if path.is_file()]
    assert sorted(map(str, paths)) == sorted(result.stdout.splitlines())
    for path in paths:
        with Image.open(path) as picture:
            assert np.asarray(picture.convert("L")).std() > 5
    return {path.relative_to(folder / "plots").as_posix() for path in paths}


def test_a_sphere_with_a_nest_and_a_buoy():
    keys = coast()
    keys["nests"][0] |= {"nests": [], "output": {"fields": {"variables": "hs"}, "points": "off"}}
    keys["output"]["fields"] = {"variables": ["hs", "dm"]}
    folder = run(wind=WESTERLY, **keys).folder
    Path("buoy.csv").write_text("time,station,hs,tp\n2020-01-01 01:00,a,1,\n2020-01-01 02:30,a,2,5")
    nest = {f"bay/{name}" for name in MAPS - {"fields.png"}}
    assert plot(folder, "--observed", "buoy.csv") == MAPS | at("a") | {"scatter.png"} | nest
    with Image.open(folder / "plots/animation.gif") as animation:
        assert animation.n_frames == 4


def test_a_calm_plane_with_an_awkward_name():
    points = {"stations": [{"name": "../$a^$ 蘇", "x": 0, "y": 0}], "source_terms": True}
    output = {"points": points, "fields": {"variables": ["tp", "dm"]}}
    folder = run("1h", grid=PLANE, output=output).folder
    assert plot(folder) == MAPS | at("..__a___蘇", "sources")


def test_a_profile():
    grid = {"depth": 10, "x": [0, 2000], "resolution": 200}
    assert plot(run("1h", grid=grid, boundary={"west": SWELL}).folder) == {"profile.png"}


@pytest.mark.parametrize(("off", "expected"), [("fields", at("point")), ("points", {"series.png"})])
def test_a_single_point_with_one_file(off, expected):
    folder = run(grid={"depth": 100}, wind=WESTERLY, output={off: "off"}).folder
    assert plot(folder, "--buoy-filter", "--at", "2020-01-01 02:00") == expected


def test_a_stationary_run_has_no_pictures_of_time():
    output = {
        "points": {"stations": [{"name": "a", "x": 0, "y": 0}]},
        "fields": {"variables": "hs"},
    }
    keys = {"physics": {"package": "none"}, "boundary": {"west": SWELL}, "output": output}
    assert plot(run(time="stationary", grid=PLANE, **keys).folder) == {"map.png", "spectrum_a.png"}


def test_rays_are_drawn_even_when_their_depths_have_gone():
    depth = write_depth(np.tile([30, 20, 10, 5], (3, 1)), y=[0, 1e3, 2e3], x=np.arange(4) * 1e3)
    output = {"points": {"stations": [{"name": "a", "x": 2500, "y": 1000}]}}
    keys = {"numerics": {"solver": "rays"}, "physics": {"package": "none"}, "output": output}
    folder = run("1h", grid={"depth": depth}, boundary={"west": SWELL}, **keys).folder
    assert plot(folder) == at("a", "rays")
    Path(depth).unlink()
    assert "drawn without their bed" in command("plot", folder).stderr


def test_arrows_point_where_the_waves_go():
    swell = SWELL | {"direction": 240}
    done = run("10min", grid=PLANE, initial=swell, physics={"package": "none"})
    with open_results(done.folder / "fields.nc") as fields:
        axes = maps.height_map(fields, Chart(fields.axes, None), "hs", 0, "").axes[0]
    (arrows,) = (item for item in axes.collections if isinstance(item, Quiver))
    assert np.allclose(arrows.U, np.sin(np.radians(60)), atol=0.01)
    assert np.allclose(arrows.V, 0.5, atol=0.01)


@given(st.integers(0, 2**32 - 1), st.integers(8, 72))
def test_the_buoys_filter_scales_harmonics_as_longuet_higgins_found(seed, count):
    """The mean stays, the first harmonic keeps 2/3, the second 1/6, and the rest vanish."""
    energy = np.random.default_rng(seed).random(count)
    seen = spectra.through_buoy(energy, 5 + 360 * np.arange(count) / count)
    kept = np.r_[1, 2 / 3, 1 / 6, np.zeros(count // 2 - 2)]
    assert np.fft.rfft(seen) == pytest.approx(kept * np.fft.rfft(energy), abs=1e-9)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--at", "2021-01-01"], "the records run from"),
        (["--only", "pint"], "Did you mean 'point'"),
        (["--observed", "buoy.csv"], "nothing falls within the run"),
    ],
)
def test_wrong_options_are_refused(words, message):
    folder = run("1h", grid={"depth": 100}, wind=WESTERLY).folder
    Path("buoy.csv").write_text("time,hs\n2021-01-01,1\n")
    result = command("plot", folder, *words)
    assert result.exit_code == 2 and message in result.stderr
    assert not (folder / "plots").exists()


@pytest.mark.parametrize(("name", "message"), [(".", "has no fields.nc"), ("no", "not a folder")])
def test_a_folder_without_results_is_refused(name, message):
    result = command("plot", name)
    assert result.exit_code == 2 and message in result.stderr
