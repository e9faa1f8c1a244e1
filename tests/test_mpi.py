"""Runs under a real mpiexec."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import (
    ROOT,
    SWELL,
    WESTERLY,
    Results,
    coast,
    command,
    same_records,
    storm,
    write_config,
)

from wavecast.domain.grid import Grid
from wavecast.domain.interpolation import Axis
from wavecast.formats.variables import VARIABLES
from wavecast.solvers.share import bands

MPIEXEC = Path(sys.executable).with_name("mpiexec")
needs_mpi = pytest.mark.skipif(not MPIEXEC.exists(), reason="needs the mpi extra")
WAVECAST = [sys.executable, "-m", "wavecast"]


def mpi(ranks, *words, program=WAVECAST, **options):
    environment = os.environ | {
        "PYTHONPATH": f"{Path.cwd()}{os.pathsep}{ROOT}",
        "WAVECAST_DEBUG": "",
    }
    line = [MPIEXEC, "-n", ranks, *program, *words]
    return subprocess.run(
        list(map(str, line)),
        capture_output=True,
        text=True,
        env=environment,
        timeout=300,
        **options,
    )


def state(path):
    with xr.open_datatree(path) as tree:
        return [group.to_dataset().load() for group in tree.children.values()]


@needs_mpi
def test_any_number_of_ranks_gives_the_same_bits_on_a_periodic_globe_with_a_nest():
    Path("tide.csv").write_text("time,level\n2020-01-01,0\n2020-01-02,3\n")
    stations = [{"name": "a", "lon": -30, "lat": 1}, {"name": "b", "lon": 179, "lat": -51}]
    path = write_config(
        duration="2h", step="30min", wind=WESTERLY, initial=SWELL | {"direction": 200}, water_level="tide.csv",
        current={"u": 0.3, "v": -0.4}, structures=[{"line": [[-40, 2], [-20, 2]], "transmission": 0.5}],
        grid={"depth": "builtin", "lon": [0, 360], "lat": [-80, 84], "resolution": 4},
        nests=[{"name": "n", "grid": {"depth": "builtin", "lon": [-40, -10], "lat": [-10, 20], "resolution": 2}}],
        output={
            "fields": {"variables": list(VARIABLES)}, "restart": "on",
            "points": {"stations": stations, "source_terms": True},
        },
    )  # fmt: skip
    assert command("run", path, "--set", "name=1").exit_code == 0
    for ranks in (2, 3, 4):
        result = mpi(ranks, "run", path, "--set", f"name={ranks}", "--threads", 1 + ranks % 2)
        assert result.returncode == 0, result.stderr
        assert result.stderr.count("Done in") == 1 and f"on {ranks} ranks" in result.stderr
        for folder in ("", "n"):
            one, several = Results(f"out/1/{folder}"), Results(f"out/{ranks}/{folder}")
            assert one.fields.hs[-1].max() > 2
            assert one.fields.equals(several.fields) and one.points.equals(several.points)
        pairs = zip(*(state(f"out/{n}/restart_20200101T0200.nc") for n in (1, ranks)), strict=True)
        assert all(a.equals(b) for a, b in pairs)


@needs_mpi
def test_a_restart_is_resumed_by_another_number_of_ranks_with_an_implicit_nest():
    keys = coast() | {
        "wind": storm(),
        "boundary": {"west": SWELL, "south": SWELL | {"direction": 200}},
    }
    keys["nests"][0]["numerics"] = {"solver": "implicit"}
    keys["nests"][0]["nests"][0]["numerics"] = {"solver": "explicit"}
    keys["output"]["restart"] = "on"
    path = write_config(duration="2h", **keys)
    assert command("run", path, "--set", "name=whole").exit_code == 0
    first = mpi(3, "run", path, "--set", "time.duration=1h")
    assert "Nest bay runs on 1 of the 3 ranks: implicit" in first.stderr
    assert "Nest bay/inner runs on 2 of the 3 ranks: it has too few rows" in first.stderr
    assert "Resuming" in mpi(2, "run", path, "--resume").stderr
    assert same_records("out/whole", "out/run")


@needs_mpi
def test_cycles_under_mpi_match_those_without():
    path = write_config(time={}, cycle={"every": "1h", "forecast": "1h"}, wind=storm(), **coast())
    for hour in (1, 3):
        assert (
            command("cycle", path, "--at", f"2020-01-01 0{hour}:00", "--set", "name=one").exit_code
            == 0
        )
        result = mpi(2, "cycle", path, "--at", f"2020-01-01 0{hour}:00")
        assert result.returncode == 0, result.stderr
    assert same_records("out/one/20200101T0300", "out/run/20200101T0300")
    assert Path("out/run/status.json").exists()


@needs_mpi
def test_a_stationary_run_and_other_commands_are_done_once():
    path = write_config(time="stationary", boundary={"west": SWELL}, physics={"package": "none"})
    result = mpi(2, "run", path)
    assert result.returncode == 0 and "runs on 1 of the 2 ranks" in result.stderr
    assert result.stderr.count("Converged") == 1
    assert mpi(2, "check", path).stdout.count("# memory") == 1


def failing_on_rank_one(error):
    """A program in which the solver of one rank fails in its third step."""
    return [sys.executable, "-c", f"""
import os
from wavecast.cli import main
from wavecast.solvers import explicit
steps, advance = [], explicit.ExplicitSolver.advance
def failing(solver, seconds):
    advance(solver, seconds)
    steps.append(seconds)
    if len(steps) == 3 and os.environ["PMI_RANK"] == "1":
        raise {error}
explicit.ExplicitSolver.advance = failing
main()
"""]  # fmt: skip


@needs_mpi
@pytest.mark.parametrize(
    ("program", "setting", "status", "message"),
    [
        (WAVECAST, "wind.sped=3", 2, "unknown key"),
        (failing_on_rank_one("explicit.NonFiniteError(20)"), "name=run", 1, "is not finite at 2020-01-01 00:30, lon -79.5, lat 30.75"),
        (failing_on_rank_one("KeyError('bug')"), "name=run", 1, "rank 1 failed unexpectedly: KeyError"),
    ],
    ids=["on all ranks", "on one", "unforeseen"],
)  # fmt: skip
def test_a_failure_ends_every_rank_with_one_message(program, setting, status, message):
    result = mpi(3, "run", write_config(wind=WESTERLY), "--set", setting, program=program)
    assert (
        result.returncode == status
        and result.stderr.count("Error: ") - result.stderr.count("KeyError: ") == 1
    )
    assert message in result.stderr and "Traceback" not in result.stderr


@needs_mpi
def test_a_restart_that_the_lead_cannot_write_leaves_no_rank_waiting():
    path = write_config(wind=WESTERLY, output={"restart": {"every": "1h"}})
    Path("out/run/restart_20200101T0100.nc/in the way").mkdir(parents=True)
    result = mpi(2, "run", path)
    assert result.returncode == 1 and result.stderr.count("Error: ") == 1
    assert Results("out/run").fields.run_status == "unfinished"


@needs_mpi
def test_without_mpi4py_it_refuses_and_runs_no_copies():
    Path("mpi4py.py").write_text("raise ImportError")
    result = mpi(3, "run", write_config(wind=WESTERLY))
    assert result.returncode == 2 and result.stderr.count("wavecast[mpi]") == 1
    assert not Path("out").exists()


@given(seed=st.integers(0, 999), rows=st.integers(1, 40), ranks=st.integers(1, 9))
def test_bands_hold_every_row_once_and_share_the_sea_evenly(seed, rows, ranks):
    random = np.random.default_rng(seed)
    depth = np.where(random.random((rows, 30)) < random.random((rows, 1)), np.nan, 10.0)
    depth[0, 0] = 10
    grid = Grid("plane", Axis(np.arange(30.0)), Axis(np.arange(float(rows))), depth)
    edges = bands(grid, ranks)
    counts = np.add.reduceat(grid.sea.sum(axis=1), edges[:-1])
    assert edges[0] == 0 and edges[-1] == rows and len(counts) <= ranks and counts.min() > 0
    assert len(counts) == 1 or np.diff(edges).min() >= 2
    if rows >= 6 * ranks:
        assert len(counts) == ranks and counts.max() <= grid.size / ranks + 30
