"""Fits to buoys that the model itself made, so that the answer is known."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, SWELL, WESTERLY, Results, coast, command, write_config

import wavecast
from wavecast.analysis.calibration.ranges import Range
from wavecast.analysis.calibration.search import search
from wavecast.analysis.calibration.table import TrialTable

C_DS, B_R = "physics.whitecapping.C_ds", "physics.whitecapping.B_r"
POINT = {"grid": {"depth": 1000}, "duration": "24h", "wind": WESTERLY}
VARY = ("--vary", f"{C_DS}=5e-5:2e-3")


def plant(*overrides, path="run.yaml", buoy="buoy.csv", nest="", **keys):
    """Writes a config, and a buoy's file, to the centimetre, from its run with overrides."""
    write_config(path, **(POINT | {"physics": {"package": "alves-banner"}} | keys))
    folder = wavecast.run(path, [*overrides, "output.directory=truth"], threads=1)
    rows = Results(folder / nest).points[["hs", "tm02"]].to_dataframe().reset_index()
    rows[["time", "station", "hs", "tm02"]].to_csv(buoy, index=False, float_format="%.2f")


def calibrate(*words):
    return command("calibrate", "run.yaml", "--observed", "buoy.csv", "--workers", 1, *words)


def fitted(name="calibrated.yaml"):
    return yaml.safe_load(Path("out/run", name).read_text())


def trials():
    with Path("out/run/trials.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("package", "truth", "bounds"),
    [("wam3", 3.5e-5, "1e-6:1e-3"), ("alves-banner", 2e-4, "0:1e-3")],
)
def test_a_planted_strength_is_recovered(package, truth, bounds):
    plant(f"{C_DS}={truth}", physics={"package": package})
    result = calibrate("--vary", f"{C_DS}={bounds}")
    assert result.exit_code == 0 and "Warning" not in result.stderr
    assert fitted()["physics"]["whitecapping"]["C_ds"] == pytest.approx(truth, rel=0.05)
    assert len(trials()) <= 20


@pytest.mark.parametrize("truth", [(3e-4, 3e-3), (1.2e-4, 1.5e-3), (8e-4, 4.5e-3)])
def test_a_planted_pair_is_recovered_from_its_valley(truth):
    plant(f"{C_DS}={truth[0]}", f"{B_R}={truth[1]}")
    assert calibrate(*VARY, "B_r=1e-3:6e-3").exit_code == 0
    found = fitted()["physics"]["whitecapping"]
    assert (found["C_ds"], found["B_r"]) == pytest.approx(truth, rel=0.15)
    assert len(trials()) <= 45


def test_the_fitted_config_runs_and_scores_as_reported():
    plant("wind.scale=1.2", f"{B_R}=3e-3")
    result = calibrate("--vary", "wind.scale=0.8:2", "--hold-back", 0, "--period-weight", 0.3)
    assert command("run", "out/run/calibrated.yaml").exit_code == 0
    words = "verify", "out/run", "--observed", "buoy.csv", "--from", "2020-01-01 06:00", "--json"
    scores = json.loads(command(*words).stdout)["out/run"]["pooled"]
    blend = np.sqrt(0.7 * scores["hs"]["si"] ** 2 + 0.3 * scores["tm02"]["si"] ** 2)
    assert min(float(row["cost"]) for row in trials()) == pytest.approx(blend, rel=1e-4)
    assert f"{blend:.4f}" in result.stdout and "held back" not in result.stdout


def test_what_is_held_back_is_scored_and_not_fitted():
    plant(f"{C_DS}=2e-4")
    lines = Path("buoy.csv").read_text().splitlines()
    spoilt = [",".join([*line.split(",")[:2], "0.5", "3"]) for line in lines[-4:]]
    Path("buoy.csv").write_text("\n".join(lines[:-4] + spoilt))
    result = calibrate(*VARY)
    assert fitted()["physics"]["whitecapping"]["C_ds"] == pytest.approx(2e-4, rel=0.02)
    assert "held back: cost" in result.stdout
    assert "on the period held back, the fitted values do worse" in result.stderr


def test_a_bound_is_warned_of():
    plant(f"{C_DS}=1e-4")
    assert f"{C_DS} ended at its lower bound" in calibrate("--vary", "C_ds=3e-4:1e-3").stderr


def test_a_search_resumes_without_repeating_a_trial_and_in_parallel_is_the_same():
    plant(f"{C_DS}=2e-4")
    assert "had not converged after 6 trials" in calibrate(*VARY, "--trials", 6).stderr
    resumed = calibrate(*VARY)
    assert "Trial 6:" not in resumed.stderr and "Trial 7:" in resumed.stderr
    broken = trials()
    shutil.rmtree("out")
    assert calibrate(*VARY, "--workers", 2).exit_code == 0
    assert trials() == broken


def test_trials_of_other_observations_are_put_aside_and_not_believed():
    for truth in (2e-4, 8e-4, 2e-4):
        plant(f"{C_DS}={truth}")
        result = calibrate(*VARY)
        assert fitted()["physics"]["whitecapping"]["C_ds"] == pytest.approx(truth, rel=0.05)
    assert "Trial 1:" not in result.stderr


def test_a_table_of_format_1_still_opens():
    shutil.copytree(ROOT / "tests/data/trials-1", "old")
    table = TrialTable(Path("old"), [C_DS], "0123456789")
    assert list(table.errors) == [(2e-4,)]
    assert table.errors[(2e-4,)] == pytest.approx([0.3, -0.4])


def test_cases_count_alike_and_each_gets_a_config():
    plant(f"{C_DS}=1e-4")
    later = {"start": "2021-01-01", "duration": "24h"}
    plant(f"{C_DS}=4e-4", path="other.yaml", buoy="other.csv", time=later)
    assert calibrate("other.yaml", "--observed", "other.csv", *VARY).exit_code == 0
    assert 1.5e-4 < fitted()["physics"]["whitecapping"]["C_ds"] < 3.5e-4
    assert fitted("calibrated-other.yaml")["physics"] == fitted()["physics"]


def test_a_station_is_fitted_on_its_finest_grid():
    keys = coast() | {"duration": "3h"}
    keys["nests"] = [keys["nests"][0] | {"nests": [], "wind": WESTERLY}]
    plant("nests.bay.wind.scale=1.3", nest="bay", **keys)
    assert calibrate("--vary", "nests.bay.wind.scale=0.8:1.6").exit_code == 0
    assert fitted()["nests"][0]["wind"]["scale"] == pytest.approx(1.3, rel=0.02)


def test_a_stationary_surf_zone_is_fitted_to_gauges_of_any_date():
    Path("bed.csv").write_text("x,depth\n0,6\n300,0.5\n")
    gauges = [{"name": f"g{x}", "x": x} for x in (100, 200, 260)]
    keys = {"time": "stationary", "wind": None, "boundary": {"west": SWELL}}
    keys |= {
        "grid": {"depth": "bed.csv", "resolution": 10},
        "output": {"points": {"stations": gauges}},
    }
    plant("physics.breaking.gamma=0.6", physics={"package": "none", "breaking": "on"}, **keys)
    Path("buoy.csv").write_text(Path("buoy.csv").read_text().replace("1970", "2015"))
    assert calibrate("--vary", "physics.breaking.gamma=0.4:1").exit_code == 0
    assert fitted()["physics"]["breaking"]["gamma"] == pytest.approx(0.6, rel=0.03)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--vary", C_DS], "write KEY=LOW:HIGH"),
        (["--vary", "C_ds=2:1"], "lower bound must be below"),
        (["--vary", "physics.whitecapping.Cds=1:2"], "Did you mean 'C_ds'"),
        (["--vary", "alpha=1:2"], "physics.input.alpha or physics.breaking.alpha"),
        (["--vary", "B_r=0:1"], "greater than 0"),
        (["--vary", "spectrum.directions=12:36"], "integer"),
        ([*VARY, *VARY], "given twice"),
        ([*VARY, "--from", "2030-01-01"], "no observation counts"),
        ([*VARY, "--period", "tp"], "hold no tp"),
        ([*VARY, "--exclude", "nowhere"], "there is no station"),
    ],
)
def test_wrong_input_is_refused_before_anything_is_written(words, message):
    plant()
    result = calibrate(*words)
    assert result.exit_code == 2 and message in result.stderr
    assert not Path("out").exists()


def test_a_key_without_effect_is_refused():
    plant()
    result = calibrate("--vary", "numerics.smoothing=1:3")
    assert result.exit_code == 2 and "changes nothing" in result.stderr


def test_the_search_goes_round_failures():
    tried = {}

    def errors(x, y):
        tried[x, y] = None if x > 0.7 else np.array([10 * (y - x**2), 0.6 - x])
        return tried[x, y]

    search(lambda points: [errors(*point) for point in points], np.array([0.9, 0.9]))
    costs = {point: np.linalg.norm(e) for point, e in tried.items() if e is not None}
    assert min(costs, key=costs.get) == pytest.approx((0.6, 0.36), abs=0.01)


@given(st.floats(-10, 10), st.floats(1e-3, 1e4), st.floats(0, 1))
def test_a_range_maps_there_and_back(low, width, share):
    span = Range("key", low, low + width)
    assert span.low <= span.value(share) <= span.high
    assert span.share(span.value(share)) == pytest.approx(share, abs=1e-3)
