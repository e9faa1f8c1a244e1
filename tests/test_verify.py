import json
from pathlib import Path

import numpy as np
import pytest
from support import WESTERLY, command, run


@pytest.fixture
def points():
    """A run, and buoys that are its own values at half past each hour, 0.1 m lower."""
    stations = [{"name": "007", "lon": -79, "lat": 31}, {"name": "b", "lon": -79.9, "lat": 31}]
    points = run(
        "6h", wind=WESTERLY, output={"directory": "a", "points": {"stations": stations}}
    ).points
    rows = ["time,station,hs,tm02"]
    for site, name in enumerate(points.station.values):
        for hour in range(1, 6):
            hs, tm02 = (float(points[q][hour : hour + 2, site].mean()) for q in ("hs", "tm02"))
            rows.append(f"2020-01-01T{hour:02}:30Z,{name},{hs - 0.1},{tm02 if hour > 1 else ''}")
    Path("buoys.csv").write_text("\n".join([*rows, "2020-01-02,b,9,9", "2020-01-01 03:00,b,99,99"]))
    return points


def scores(*options):
    result = command("verify", "a", "--observed", "buoys.csv", "--json", *options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)["a"]


def test_scores_follow_their_definitions(points):
    found = scores()
    mean = float(points.hs[1:].rolling(time=2).mean().mean()) - 0.1
    expected = {"n": 10, "bias": 0.1, "rmse": 0.1, "si": 0.1 / mean, "r": 1}
    assert found["pooled"]["hs"] == pytest.approx(expected, rel=1e-4)
    assert found["stations"]["007"]["tm02"]["n"] == 4
    assert found["pooled"]["tm02"]["rmse"] < 1e-5


def test_from_and_exclude_narrow_the_records(points):
    found = scores("--from", "2020-01-01 03:00", "--exclude", "b")
    assert list(found["stations"]) == ["007"] and found["pooled"]["hs"]["n"] == 3


def test_a_band_lengthens_the_period_and_leaves_the_height(points):
    assert scores("--band", "0:1000")["pooled"]["tm02"]["rmse"] < 1e-3
    found = scores("--band", "0.03:0.35")["pooled"]
    assert found["tm02"]["bias"] > 0.3
    assert np.isclose(found["hs"]["bias"], 0.1)


def test_runs_stand_side_by_side(points):
    Path("b").symlink_to("a")
    lines = command("verify", "a", "b", "--observed", "buoys.csv").stdout.splitlines()
    assert lines[0].split() == ["hs", "[m]", "a", "b"]
    assert lines[4].split()[:4] == ["pooled", "10", "+0.10", "0.10"] and len(lines[4].split()) == 11


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["absent"], "points.nc"),
        (["--exclude", "7"], "'007'"),
        (["--from", "2021-01-01"], "no observation"),
        (["--from", "yesterday"], "not a time"),
        (["--band", "0.4"], "0.03:0.4"),
    ],
)
def test_a_mistake_exits_2(points, options, words):
    result = command("verify", "a", "--observed", "buoys.csv", *options)
    assert result.exit_code == 2 and words in result.stderr
