import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import (
    BASIN,
    PACKAGES,
    ROOT,
    SCHEMES,
    WESTERLY,
    Results,
    coast,
    command,
    run,
    same_records,
    storm,
    wind_dataset,
    write_config,
)  # fmt: skip

import wavecast

DAILY = {"every": "24h", "hindcast": "24h", "forecast": "48h"}


def setup(cycle=DAILY, **keys):
    return write_config(**{"time": {"step": "30min"}, "cycle": cycle, "wind": WESTERLY} | keys)


def cycle(*words):
    return command("cycle", "run.yaml", *words)


def done():
    return [path.parent.name[6:8] for path in sorted(Path("out/run").glob("*/status.json"))]


def forecast_files(*days):
    for day in days:
        Path(f"gfs/202001{day:02}00").mkdir(parents=True)
        storm(f"gfs/202001{day:02}00/wind.nc", days=day + 1, first=day - 1, strength=1.5)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("hindcast", [4, 7, 0])
def test_a_chain_of_cycles_ends_on_the_bits_of_one_run(package, scheme, hindcast):
    keys = coast() | {
        "wind": storm(),
        "physics": {"package": package},
        "numerics": {"propagation": scheme},
    }
    setup(
        {"every": "4h", "hindcast": f"{hindcast}h", "forecast": "4h"}, time={"step": "7min"}, **keys
    )
    for hour in ("08", "12", "16"):
        assert cycle("--at", f"2020-01-01 {hour}:00").exit_code == 0
    whole = run(
        time={"start": f"2020-01-01 {8 - hindcast}:00", "end": "2020-01-01 20:00", "step": "7min"},
        **keys,
    )
    assert same_records(whole.folder, "out/run/20200101T1600", last_only=True)


def test_only_the_first_cycle_is_cold_and_running_one_twice_is_harmless():
    setup()
    assert "cold start" in cycle("--at", "2020-01-02").stderr
    assert "cold start" not in cycle("--at", "2020-01-03").stderr
    files = {path: path.read_bytes() for path in Path("out").rglob("*.*") if path.is_file()}
    for day in ("02", "03"):
        again = cycle("--at", f"2020-01-{day}")
        assert again.exit_code == 0 and "already done" in again.stderr
    assert all(path.read_bytes() == content for path, content in files.items())
    status = json.loads(Path("out/run/status.json").read_text())
    assert (status["cycle"], status["cold_start"]) == ("2020-01-03T00:00:00Z", False)
    assert status["largest_hs"] == pytest.approx(
        Results("out/run/20200103T0000").fields.hs.max().item(), abs=0.01
    )


def test_the_latest_cycle_with_winds_runs_and_forecast_winds_stay_out_of_the_state():
    forecast_files(2)
    setup(
        wind={"file": storm(days=5), "forecast": "gfs/{cycle:%Y%m%d%H}/*.nc"},
        output={"fields": {"variables": ["hs", "wspd"]}},
    )
    assert cycle().exit_code == 0 and done() == ["02"]
    forecast_files(4, 5, 7)  # the 3rd never arrives, and the 7th has no analysis
    result = cycle()
    assert done() == ["02", "03", "04", "05"] and "without its forecast" in result.stderr
    assert "already done" in cycle().stderr
    last = Results("out/run/20200105T0000").fields
    whole = run(
        "5d", "30min", wind="storm.nc", output={"fields": {"variables": ["hs", "wspd"]}}
    ).fields
    assert last.sel(time="2020-01-05 00:00").equals(whole.sel(time="2020-01-05 00:00"))
    np.testing.assert_allclose(
        last.wspd.sel(time="2020-01-05 03:00"), 1.5 * whole.wspd.sel(time="2020-01-05 03:00"), 1e-6
    )


def test_one_long_wind_file_gives_its_last_whole_cycle():
    setup(wind=storm(days=6.5))
    assert cycle().exit_code == 0 and done() == ["05"]
    assert "2020-01-07 00:00" in command("check", "run.yaml").stdout


def test_a_missed_cycle_without_winds_is_an_error_until_a_cold_start_is_asked_for():
    for day in (2, 4):
        wind_dataset(10, 0, hours=24 * (day - 2) + np.arange(0, 73, 24)).to_netcdf(f"w{day:02}.nc")
    setup(wind="w{cycle:%d}.nc")
    assert cycle("--at", "2020-01-02").exit_code == 0
    result = cycle("--at", "2020-01-04")
    assert result.exit_code == 2 and "w03.nc" in result.stderr and "--cold" in result.stderr
    assert "cold start" in cycle("--at", "2020-01-04", "--cold").stderr and done() == ["02", "04"]


@pytest.mark.parametrize(
    "lose",
    [
        pytest.param(Path.unlink, id="deleted"),
        pytest.param(lambda path: path.write_bytes(path.read_bytes()[:5000]), id="cut short"),
        pytest.param(lambda path: shutil.rmtree(path.parent), id="folder deleted"),
        pytest.param(lambda _: setup(grid=BASIN | {"resolution": 0.5}), id="another grid"),
    ],
)
def test_lost_state_is_an_error(lose):
    setup()
    cycle("--at", "2020-01-02")
    lose(Path("out/run/20200102T0000/restart_20200102T0000.nc"))
    result = cycle("--at", "2020-01-03")
    assert result.exit_code == 2 and "restart_20200102T0000.nc" in result.stderr
    assert not Path("out/run/20200103T0000").exists()


def test_a_nest_joins_a_running_chain_only_when_asked_to_start_calm():
    setup()
    cycle("--at", "2020-01-02")
    nest = {"name": "new", "grid": BASIN | {"resolution": 0.5}}
    setup(nests=[nest])
    assert "initial: calm" in cycle("--at", "2020-01-03").stderr
    setup(nests=[nest | {"initial": "calm"}])
    assert cycle("--at", "2020-01-04").exit_code == 0
    first, second = (
        Results(f"out/run/202001{day}T0000/new").fields.hs[0, 2, 2] for day in ("03", "04")
    )
    assert first == 0 and second > 1


def test_old_cycles_are_pruned_and_nothing_else():
    setup(DAILY | {"keep": 2})
    cycle("--at", "2020-01-02")
    Path("out/run/notes").mkdir()
    cycle("--at", "2020-01-06")
    assert sorted(p.name for p in Path("out/run").glob("*/")) == [
        "20200105T0000",
        "20200106T0000",
        "notes",
    ]


def test_two_at_once_are_kept_apart_by_a_lock_that_a_crash_does_not_leave():
    setup()
    words = [sys.executable, "-m", "wavecast", "cycle", "run.yaml", "--at", "2020-01-02"]
    with subprocess.Popen(
        [*words, "--set", "cycle.forecast=3000d"], stderr=subprocess.PIPE
    ) as other:
        other.stderr.readline()
        result = cycle("--at", "2020-01-02")
        other.kill()
    assert result.exit_code == 75 and "already running" in result.stderr
    assert cycle("--at", "2020-01-02").exit_code == 0 and done() == ["02"]


def test_verify_scores_cycles_by_lead_time():
    forecast_files(2, 3)
    output = {"points": {"stations": [{"name": "a", "lon": -79, "lat": 31}]}}
    setup(wind={"file": storm(days=4), "forecast": "gfs/{cycle:%Y%m%d%H}/*.nc"}, output=output)
    cycle("--at", "2020-01-02")
    cycle("--at", "2020-01-03")
    truth = run("4d", "30min", wind="storm.nc", output=output).points.hs[:, 0]
    truth.to_series().reset_index().to_csv("buoy.csv", index=False)
    leads = json.loads(command("verify", "out/run", "--observed", "buoy.csv", "--json").stdout)[
        "out/run"
    ]["leads"]
    assert {name: lead["hs"]["n"] for name, lead in leads.items()} == {
        "hindcast": 50,
        "0-24h": 48,
        "24-48h": 48,
    }
    assert leads["hindcast"]["hs"]["rmse"] < 1e-6 and leads["0-24h"]["hs"]["bias"] > 1
    assert (
        "lead 6-12h"
        in command("verify", "out/run", "--observed", "buoy.csv", "--lead-step", "6h").stdout
    )


@pytest.mark.parametrize(
    ("keys", "words", "message"),
    [
        ({}, ["run"], "wavecast cycle"),
        ({"cycle": None}, ["cycle"], "no `cycle` key"),
        ({"time": {"start": "2020-01-01"}}, ["cycle"], "time.start"),
        ({"cycle": DAILY | {"hindcast": "1h", "forecast": "1h"}}, ["cycle"], "gap"),
        ({"wind": "gfs/{cycle:%Y%m%d}.nc"}, ["cycle"], "gfs/{cycle:%Y%m%d}.nc"),
        ({"wind": "{cycle-1x:%Y}.nc"}, ["cycle"], "not a duration"),
    ],
)
def test_a_wrong_cycle_config_exits_2(keys, words, message):
    result = command(*words, setup(**keys))
    assert result.exit_code == 2 and message in result.stderr, result.stderr


def test_the_crontab_line_runs_the_global_config_quietly():
    line = (ROOT / "scripts/wavecast.crontab").read_text().splitlines()[-1].split(maxsplit=5)[5]
    shutil.copy(ROOT / "configs/global-cycle.yaml", "global.yaml")
    paths = {"WAVECAST": str(Path(sys.executable).with_name("wavecast")), "CONFIG": "global.yaml"}
    result = subprocess.run(["sh", "-c", line], env=os.environ | paths, capture_output=True)
    assert (result.returncode, result.stdout) == (0, b"")
    assert 1 < json.loads(Path("out/global/status.json").read_text())["largest_hs"] < 4


def test_cycle_state_of_format_1_still_carries_on():
    old = ROOT / "tests/data/format-1"
    shutil.copytree(old, "out/20200101T0100")
    shutil.copy(old / "status.json", "out")
    keys = ["time=", "cycle={every: 1h, forecast: 0h}", f"output.directory={Path.cwd()}/out"]
    folder = wavecast.cycle(old / "run.yaml", keys, at="2020-01-01 02:00")
    assert not json.loads((folder / "status.json").read_text())["cold_start"]
    assert Results(folder).fields.hs[0].min() > 0
