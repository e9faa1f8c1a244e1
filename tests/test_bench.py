"""The benchmark's own logic, on toy grids. Nothing here asserts a time."""

import importlib
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

TOY = [
    "grid={depth: 100, lon: [-80, -78], lat: [30, 32], resolution: 0.5}",
    "wind={speed: 15, direction: 270}",
    "time.duration=1h",
]


def bench(*words):
    overrides = [word for assignment in TOY for word in ("--set", assignment)]
    command = [sys.executable, ROOT / "scripts/bench.py", *overrides, *words]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.fixture
def process(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module("benchmark.process")


def test_peers_take_turns_and_each_gets_a_row():
    result = bench("--repeats", "2", "--wam", "echo wam >> turns", "--peer", "echo other >> turns")
    assert result.returncode == 0, result.stderr
    assert Path("turns").read_text().split() == ["wam", "other"] * 2
    assert "25 sea points" in result.stdout
    labels = [line[41:] for line in result.stdout.splitlines()[-3:]]
    assert labels == ["wavecast", "WAM", "echo other >> turns"]


def test_a_failed_command_gives_its_message_and_no_time(process):
    with pytest.raises(SystemExit, match=r"status 3:\nno wind file"):
        process.timed("printf 'no %s file' wind; exit 3")


def test_ratios_are_taken_within_each_round(process):
    assert process.ratio([10, 40, 30], [1, 2, 10]) == "10.00 (3.00–20.00)"


def test_peak_memory_is_that_of_the_one_command(process):
    # A child's peak starts from its parent's size, so the large one must exceed that.
    before = process.timed("true").memory
    size = int(before + 100e6)
    large = process.timed(shlex.join([sys.executable, "-c", f"b'x' * {size}"]))
    assert size < large.memory < size + 50e6
    assert process.timed("true").memory < size


def test_kernels_are_found_inside_programs_and_outside():
    result = bench("--kernels", "--repeats", "1")
    assert result.returncode == 0, result.stderr
    for name in "one copy of the spectrum", "physics.dia.", "physics.janssen.", "solvers.sweep.":
        assert name in result.stdout
