import numpy as np
import pytest
import wavespectra
import xarray as xr
import yaml
from compliance_checker.runner import CheckSuite, ComplianceChecker
from support import BASIN, PACKAGES, SCHEMES, SWELL, WESTERLY, run, write_depth

import wavecast
from wavecast.formats.variables import DEFAULT_FIELDS, VARIABLES
from wavecast.runs.model import Model

STATION = {"name": "蘇澳 044025", "lon": 281, "lat": 31, "x": 1e4, "y": 1e4}
EVERYTHING = {
    "fields": {"variables": list(VARIABLES)},
    "points": {"stations": [STATION], "source_terms": True},
}
GRIDS = {
    ("time", "lat", "lon"): BASIN,
    ("time", "y", "x"): {"depth": 30, "x": [0, 4e4], "y": [0, 2e4], "resolution": 1e4},
    ("time", "x"): {"depth": 30, "x": [0, 4e4], "resolution": 1e4},
    ("time",): {"depth": 30},
}


@pytest.mark.parametrize("dimensions", GRIDS, ids=str)
def test_both_files_have_the_promised_layout_and_follow_cf(dimensions, tmp_path):
    results = run(grid=GRIDS[dimensions], wind=WESTERLY, output=EVERYTHING)
    assert results.fields.hs.dims == dimensions
    points = results.points
    for name in ("efth", "sin", "sds", "snl", "striad", "sbot", "sbreak"):
        assert points[name].dims == ("time", "site", "freq", "dir")
    assert points.station.values.tolist() == [STATION["name"]]
    assert (np.diff(points.dir) > 0).all()
    for name in (*DEFAULT_FIELDS, "ustar", "wspd", "wdir", "dpt"):
        assert points[name].dims == ("time", "site") and np.isfinite(points[name][-1]).all()
    CheckSuite.load_all_available_checkers()
    for name in ("fields.nc", "points.nc"):
        report = tmp_path / "report.txt"
        passed, crashed = ComplianceChecker.run_checker(
            str(results.folder / name), ["cf:1.8"], 0, "lenient", output_filename=str(report)
        )
        assert passed and not crashed, report.read_text()


def test_wavespectra_and_the_field_agree_with_the_station():
    spectrum = {"frequencies": 36}
    results = run("12h", spectrum=spectrum, wind={"speed": 8, "direction": 250}, output=EVERYTHING)
    theirs = wavespectra.read_netcdf(str(results.folder / "points.nc")).isel(time=-1).spec
    ours, field = results.points.isel(time=-1), results.fields.isel(time=-1).sel(lon=-79, lat=31)
    for name in ("hs", "tp", "dm", "dspr"):
        assert getattr(theirs, name)().values == pytest.approx(ours[name].values, rel=0.01)
        assert field[name].values == pytest.approx(ours[name].values[0], rel=1e-4)


def test_records_fall_on_their_times_whatever_the_step():
    output = {"fields": {"every": "50min"}, "points": {"stations": [STATION]}}
    results = run("150min", "7min", wind=WESTERLY, output=output)
    for dataset, minutes in ((results.fields, [0, 50, 100, 150]), (results.points, [0, 60, 120])):
        assert (
            list((dataset.time - np.datetime64("2020-01-01")) / np.timedelta64(1, "m")) == minutes
        )
    assert tuple(results.fields.data_vars) == DEFAULT_FIELDS


def test_a_file_carries_the_version_and_a_config_that_repeats_the_run():
    first = run(wind=WESTERLY).fields
    assert (first.wavecast_version, first.run_status) == (wavecast.__version__, "successful")
    folder = wavecast.run(yaml.safe_load(first.config), ["output.directory=again"])
    assert xr.load_dataset(folder / "fields.nc").hs.equals(first.hs)


def test_records_can_be_read_while_the_run_goes_on(monkeypatch):
    seen, step = [], Model.advance

    def watched(self, end):
        with xr.open_dataset("out/wavecast/fields.nc") as fields:
            seen.append((len(fields.time), fields.run_status))
        step(self, end)

    monkeypatch.setattr(Model, "advance", watched)
    run("2h", "30min", wind=WESTERLY)
    assert seen == [(count, "unfinished") for count in (1, 1, 2, 2)]


def test_a_station_beside_land_draws_on_wet_cells_only():
    depth = write_depth([[np.nan, 30], [10, 20]], y=[0, 1e4], x=[0, 1e4])
    stations = [{"name": "a", "x": 5e3, "y": 5e3}]
    results = run(grid={"depth": depth}, initial=SWELL, output={"points": {"stations": stations}})
    assert (results.points.hs[0, 0], results.points.dpt[0, 0]) == pytest.approx((2, 20))
    assert results.fields.hs[:, 0, 0].isnull().all()


def test_the_source_terms_sum_to_the_change_of_the_spectrum():
    output = {"points": {"every": "1s", "source_terms": True}}
    physics = {"tail": "off"}
    points = run(
        "1s", grid={"depth": 5}, physics=physics, initial=SWELL, wind=WESTERLY, output=output
    ).points
    total = sum(points[name][0] for name in ("sin", "sds", "snl", "sbot", "sbreak"))
    assert abs(points.efth[1] - points.efth[0] - total).sum() < 0.05 * abs(total).sum()


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("package", PACKAGES)
def test_threads_and_output_do_not_change_a_bit(package, scheme):
    depth = np.random.default_rng(5).uniform(2, 80, (20, 24))
    depth[8:12, 9:14] = np.nan
    keys = {
        "grid": {
            "depth": write_depth(depth, lat=30 + np.arange(20) / 8, lon=280 + np.arange(24) / 8)
        },
        "physics": {"package": package},
        "numerics": {"propagation": scheme},
        "wind": {"speed": 25, "direction": 240},
        "boundary": {"west": SWELL},
    }
    station = STATION | {"lat": 30.5}
    one = run(**keys, output={"points": {"stations": [station]}})
    for threads in (2, 3):
        output = EVERYTHING | {"points": {"stations": [station], "source_terms": True}}
        other = run(**keys, output=output, threads=threads)
        assert other.points.efth.equals(one.points.efth)
        assert other.fields[list(DEFAULT_FIELDS)].equals(one.fields)
