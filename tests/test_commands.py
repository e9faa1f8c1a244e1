import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import (
    BASIN,
    SWELL,
    WESTERLY,
    Results,
    command,
    wind_dataset,
    write_config,
    write_depth,
)

from wavecast import examples
from wavecast.runs.model import Model


def station(lon, lat):
    return {"points": {"stations": [{"name": "B7", "lon": lon, "lat": lat}]}}


@pytest.mark.parametrize("verb", ["run", "check"])
@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"wnid": WESTERLY}, ["run.yaml", "wnid", "'wind'"]),
        ({"wind": "absent.nc"}, ["absent.nc"]),
        ({"wind": "wind.nc", "duration": "7h"}, ["wind.nc", "ends before", "2020-01-01 06:00"]),
        ({"wind": "wind.nc", "grid": BASIN | {"lat": [30, 34]}}, ["wind.nc", "does not cover"]),
        ({"wind": "depth.nc"}, ["depth.nc", "wind.u"]),
        ({"wind": "run.yaml"}, ["run.yaml"]),
        ({"output": station(-70, 31)}, ["B7", "off the grid"]),
        ({"output": station(0, 0), "grid": {"depth": "depth.nc"}}, ["B7", "on land"]),
        ({"grid": BASIN | {"resolution": 1e-9}}, ["too large", "memory"]),
        ({"grid": BASIN | {"resolution": 2e-4, "depth": "builtin"}}, ["too large", "memory"]),
        ({"boundary": {"west": SWELL | {"tp": 40}}}, ["boundary.west.tp", "outside"]),
        ({"boundary": {"west": SWELL}, "grid": {"depth": 5}}, ["boundary.west", "no such side"]),
        ({"output": {"directory": "wind.nc/out"}}, ["wind.nc", "not a folder"]),
    ],
)
def test_bad_input_exits_2_and_leaves_earlier_results(verb, keys, words):
    wind_dataset(10, 0).to_netcdf("wind.nc")
    write_depth([[np.nan, 5], [5, 5]], lat=[0, 1], lon=[0, 1])
    earlier = Path("out/run/fields.nc")
    earlier.parent.mkdir(parents=True)
    earlier.write_text("earlier results")
    result = command(verb, write_config(**keys))
    assert result.exit_code == 2
    assert all(word in result.stderr for word in words), result.stderr
    assert list(earlier.parent.iterdir()) == [earlier] and earlier.read_text() == "earlier results"


@pytest.mark.parametrize("package", ["wam4", "none"])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_state_that_is_not_finite_stops_the_run_with_its_time_and_place(
    monkeypatch, package, value
):
    step = Model.advance

    def poisoned(self, end):
        if end.hour == 2:
            self.energy[-1, 5, 3] = value
        step(self, end)

    monkeypatch.setattr(Model, "advance", poisoned)
    result = command("run", write_config(wind=WESTERLY, physics={"package": package}))
    assert result.exit_code == 1
    assert "not finite at 2020-01-01 02:00, lon -78" in result.stderr and "lat 3" in result.stderr
    fields = Results("out/run").fields
    assert fields.run_status == "unfinished" and len(fields.time) == 2


def test_physics_that_overflows_is_caught():
    physics = {"package": "wam3", "quadruplets": {"C": 1e45}}
    result = command("run", write_config(wind=WESTERLY, physics=physics))
    assert result.exit_code == 1 and "not finite" in result.stderr


def test_check_reports_and_writes_nothing():
    result = command("check", write_config(wind=WESTERLY), "--set", "time.step=5min")
    assert result.exit_code == 0 and not Path("out").exists()
    for words in ("sea points: 81", "36 steps of 5min", "memory:", "beta_max: 1.2"):
        assert words in result.stdout


@pytest.mark.parametrize("name", examples.names())
def test_every_example_runs_as_it_is(name):
    assert command("init", name, "new").exit_code == 0
    result = command("run", f"new/{name}.yaml")
    assert result.exit_code == 0 and "100%" in result.stderr and "Warning" not in result.stderr
    assert 1 < Results(f"new/out/{name}").fields.hs[-1].max() < 20


def test_init_overwrites_nothing():
    Path("point.yaml").write_text("mine")
    assert command("init", "point").exit_code == 2
    assert Path("point.yaml").read_text() == "mine"


def test_a_run_with_nothing_to_make_waves_says_so():
    assert "Nothing makes waves" in command("run", write_config()).stderr


def test_help_loads_no_numba():
    code = "import sys, wavecast.cli; sys.exit('numba' in sys.modules or 'numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_terminal_gets_a_bar_with_the_time_left():
    reader, terminal = pty.openpty()
    words = [sys.executable, "-m", "wavecast", "run", write_config(wind=WESTERLY)]
    subprocess.run(
        words,
        stderr=terminal,
        check=True,
        env=os.environ | {"TQDM_NCOLS": "80", "TQDM_NROWS": "24"},
    )
    shown = os.read(reader, 65536).decode()
    assert "%|" in shown and "left" in shown


def test_check_says_what_it_understood_of_each_input():
    wind_dataset(lambda hour, *_: 5 + hour, 0).to_netcdf("wind.nc")
    grid = {"depth": write_depth([[5, 6], [7, 8]], lat=[30, 31], lon=[-80, -79])}
    report = command("check", write_config(grid=grid, wind="wind.nc")).stdout
    assert (
        "depth [m] as depth on lon -80 to -79, lat 30 to 31" in report and "5 to 8 m deep" in report
    )
    assert "u10 and v10 [no units stated] on lon -81 to -77, lat 29 to 33" in report
    assert "2020-01-01 00:00 to 2020-01-01 06:00; 5.0 to 8.0 m/s" in report


def test_a_run_too_short_for_a_second_record_says_so():
    assert "only the start" in command("run", write_config(duration="30min", wind=WESTERLY)).stderr


def test_a_fault_of_the_program_shows_no_traceback(monkeypatch):
    monkeypatch.delenv("WAVECAST_DEBUG")
    monkeypatch.setattr(Model, "advance", None)
    result = command("run", write_config(wind=WESTERLY))
    assert result.exit_code == 1 and "unexpectedly: TypeError" in result.stderr
