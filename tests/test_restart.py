import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import (
    BASIN,
    PACKAGES,
    ROOT,
    SCHEMES,
    SWELL,
    WESTERLY,
    Results,
    coast,
    command,
    config,
    run,
    same_records,
    storm,
    write_config,
)  # fmt: skip

import wavecast
from wavecast.runs.model import Model

RUN = [sys.executable, "-m", "wavecast", "run", "run.yaml", "--threads", "1"]


def restarting(every="4h", **keys):
    keys = coast() | {"wind": storm(days=3)} | keys
    keys["output"]["restart"] = {"every": every}
    return keys


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("package", [*PACKAGES, "none"])
def test_a_run_from_a_restart_between_wind_records_ends_on_the_same_bits(package, scheme):
    keys = restarting(
        physics={"package": package}, numerics={"propagation": scheme}, boundary={"west": SWELL}
    )
    whole = run("8h", "7min", name="whole", **keys)
    later = {"start": "2020-01-01 04:00", "duration": "4h", "step": "7min"}
    second = run(time=later, initial=str(whole.folder / "restart_20200101T0400.nc"), **keys)
    assert same_records(whole.folder, second.folder, last_only=True)


@pytest.mark.parametrize("first", ["3h", "4h"])
def test_a_finished_run_can_be_made_longer(first):
    keys = restarting()
    whole = run("8h", "1h", name="whole", **keys)
    run(first, "1h", **keys)
    folder = wavecast.run(config("8h", "1h", **keys), resume=True)
    assert same_records(whole.folder, folder)
    fields = Results(folder).fields
    assert fields.run_status == "successful" and "8h" in fields.config


def test_a_nest_can_start_alone_from_its_folders_restart():
    keys = restarting()
    folder = run("4h", **keys).folder / "bay"
    time = {"start": "2020-01-01 04:00", "duration": "1h"}
    alone = run(
        time=time,
        name="alone",
        grid=keys["nests"][0]["grid"],
        initial=str(folder / "restart_20200101T0400.nc"),
    )
    assert alone.fields.hs[0].equals(Results(folder).fields.hs[-1])


def test_sigterm_finishes_the_step_writes_a_restart_and_says_so(monkeypatch):
    keys = coast() | {"wind": storm()}
    whole, step = run("3h", name="whole", **keys), Model.advance

    def interrupted(self, end):
        if (end.hour, end.minute, self.case.label) == (1, 20, "bay"):
            os.kill(os.getpid(), signal.SIGTERM)
        step(self, end)

    with monkeypatch.context() as patch:
        patch.setattr(Model, "advance", interrupted)
        result = command("run", write_config(**keys))
    assert result.exit_code == 75 and "restart_20200101T0120.nc" in result.stderr
    assert Results("out/run").fields.run_status == "unfinished"
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    result = command("run", "run.yaml", "--resume")
    assert "Resuming at 2020-01-01 01:20" in result.stderr
    assert same_records(whole.folder, "out/run")


def test_after_sigkill_at_any_moment_the_files_are_readable_and_resume_reaches_the_same_result():
    keys = restarting("1h", duration="72h")
    keys["output"] |= {"fields": {"every": "10min"}, "boundary": "on"}
    began = time.monotonic()
    whole = run(name="whole", **keys)
    patience, chance = (time.monotonic() - began) / 20, random.Random(1)
    write_config(**keys)
    for _ in range(20):
        with subprocess.Popen([*RUN, "--resume"], stderr=subprocess.PIPE) as process:
            before = max(
                (p.stat().st_mtime_ns for p in Path().glob("out/run/fields.nc")), default=0
            )
            fields = Path("out/run/fields.nc")
            while process.poll() is None and not (
                fields.exists() and fields.stat().st_mtime_ns > before
            ):
                time.sleep(0.001)
            time.sleep(chance.uniform(0, patience))
            process.kill()
        assert process.returncode in (0, -signal.SIGKILL)
        for path in Path("out/run").rglob("[fpb]*.nc"):
            found, expected = (
                xr.load_dataset(p) for p in (path, whole.folder / path.relative_to("out/run"))
            )
            assert found.equals(expected.isel(time=slice(len(found.time))))
            assert found.run_status == "unfinished" or len(found.time) == len(expected.time)
    assert command("run", "run.yaml", "--resume").exit_code == 0
    assert same_records(whole.folder, "out/run")


@pytest.mark.parametrize("room", [2_000, 20_000, 100_000])
def test_a_full_disk_is_a_clear_error_and_spoils_no_earlier_restart(room):
    keys = restarting("1h")
    whole = run("4h", name="whole", **keys)
    run("2h", name="run", **keys)
    earlier = Path("out/run/restart_20200101T0200.nc").read_bytes()
    write_config(duration="4h", **keys)

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    result = subprocess.run(
        [*RUN, "--resume"], preexec_fn=fill_the_disk, capture_output=True, text=True
    )
    assert result.returncode == 1 and "Traceback" not in result.stderr, result.stderr
    assert ".nc: cannot be written" in result.stderr
    assert Path("out/run/restart_20200101T0200.nc").read_bytes() == earlier
    assert not list(Path("out/run").rglob("*.unfinished"))
    assert command("run", "run.yaml", "--resume").exit_code == 0
    assert same_records(whole.folder, "out/run")


def _truncate(path):
    path.write_bytes(path.read_bytes()[:-500])


def _flip_a_bit(path):
    with netCDF4.Dataset(path) as dataset:
        values = dataset["grid_0/energy"][40].tobytes()
    content = bytearray(path.read_bytes())
    content[content.index(values) + 400] ^= 1
    path.write_bytes(content)


def _from_the_future(path):
    with netCDF4.Dataset(path, "a") as dataset:
        dataset.format_version = 2


@pytest.mark.parametrize(
    ("spoil", "keys", "words"),
    [
        (Path.unlink, {}, "no file"),
        (_truncate, {}, "cut short"),
        (_flip_a_bit, {}, "damaged"),
        (_from_the_future, {}, "upgrade"),
        (str, {"grid": BASIN | {"lat": [31, 33]}}, "another grid: the axes"),
        (str, {"grid": BASIN | {"depth": 99}}, "another grid: the depths"),
        (str, {"spectrum": {"directions": 12}}, "another grid: the frequencies"),
        (str, {"time": {"start": "2020-01-01 02:00", "duration": "1h"}}, "holds the sea at"),
        (
            str,
            {"nests": [{"name": "new", "grid": BASIN | {"resolution": 0.5}}]},
            "no state for nest new",
        ),
    ],
)
def test_a_restart_that_does_not_fit_is_refused_by_name(spoil, keys, words):
    path = run("1h", wind=WESTERLY, output={"restart": "on"}).folder / "restart_20200101T0100.nc"
    spoil(path)
    time = {"start": "2020-01-01 01:00", "duration": "1h"}
    result = command("run", write_config(**{"time": time, "initial": str(path)} | keys))
    assert result.exit_code == 2 and path.name in result.stderr and words in result.stderr, (
        result.stderr
    )
    assert not Path("out/run").exists()


def test_resume_refuses_other_settings_and_a_damaged_restart():
    write_config(wind=WESTERLY, output={"restart": {"every": "1h"}})
    command("run", "run.yaml")
    before = Path("out/run/fields.nc").read_bytes()
    result = command("run", "run.yaml", "--resume", "--set", "wind.speed=16")
    assert result.exit_code == 2 and "`wind.speed`" in result.stderr
    _truncate(Path("out/run/restart_20200101T0300.nc"))
    result = command("run", "run.yaml", "--resume")
    assert result.exit_code == 2 and "restart_20200101T0300.nc" in result.stderr
    assert Path("out/run/fields.nc").read_bytes() == before


def test_resume_ignores_the_restarts_of_an_earlier_run():
    run(name="run", wind=WESTERLY | {"speed": 25}, output={"restart": {"every": "1h"}})
    expected = run(name="run", wind=WESTERLY).fields.hs
    assert "no restart" in command("run", write_config(wind=WESTERLY), "--resume").stderr
    assert Results("out/run").fields.hs.equals(expected)


def test_the_slurm_script_passes_on_sigterm_and_requeues():
    write_config(duration="3000d", wind=WESTERLY, output={"fields": {"every": "10d"}})
    Path("scontrol").write_text('#!/bin/sh\necho "$@" > asked\n')
    Path("scontrol").chmod(0o755)
    path = os.pathsep.join([str(Path.cwd()), str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "SLURM_JOB_ID": "7"}
    with subprocess.Popen(
        ["bash", ROOT / "scripts/wavecast.slurm", "run.yaml"], env=environment
    ) as job:
        while job.poll() is None and not Path("out/run/fields.nc").exists():
            time.sleep(0.05)
        job.terminate()
    assert job.returncode == 75 and Path("asked").read_text() == "requeue 7\n"
    assert list(Path("out/run").glob("restart_*.nc"))


def test_a_restart_of_format_1_still_opens_whole():
    shutil.copytree(ROOT / "tests/data/format-1", "old")
    keys = ["time={start: 2020-01-01 01:00, duration: 1h}", "initial=restart_20200101T0100.nc"]
    folder = wavecast.run("old/run.yaml", keys)
    assert Results(folder).fields.hs[0, 1, 1] == pytest.approx(0.622805, rel=1e-5)
    assert Results(folder / "n").fields.hs[0, 1, 1] == pytest.approx(0.640337, rel=1e-5)
    assert np.isfinite(Results(folder / "n").fields.hs).all()


def test_a_restart_of_a_profile_that_ended_in_a_cliff_is_carried_onto_its_slope(caplog):
    shutil.copytree(ROOT / "tests/data/profile-0.1.0", "old")
    keys = ["time={start: 2020-01-01 00:10, duration: 10min}", "initial=restart_20200101T0010.nc"]
    hs = Results(wavecast.run("old/run.yaml", keys)).fields.hs.values
    assert hs[0, 5:9] == pytest.approx([0.9863189] * 4, rel=1e-5) and np.isfinite(hs[1, :9]).all()
    assert "ended this profile in a cliff" in caplog.text
    Path("old/beach.csv").write_text("x,depth\n0,8\n1000,-1\n")
    with pytest.raises(wavecast.InputError, match="another grid"):
        wavecast.run("old/run.yaml", keys)
