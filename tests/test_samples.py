"""Real files, as they were downloaded, against the values that other tools read from them."""

import numpy as np
import pytest
from support import ROOT, Results, config, wind_at

import wavecast
from wavecast import InputError
from wavecast.config.load import load_config
from wavecast.formats.dates import DateHints
from wavecast.formats.numbers import KNOT
from wavecast.formats.observations import read_observations
from wavecast.formats.tracks import read_tracks
from wavecast.runs.grids import build_grid
from wavecast.times import parse_time, to_seconds


def seconds(text):
    return to_seconds(parse_time(text))


@pytest.mark.parametrize(
    ("name", "time", "lon", "lat", "wind"),
    [
        ("era5_old_cds.nc", "2022-01-01 12:00", -6, 46, 6.701 + 8.936j),
        ("era5_old_cds.nc", "2022-01-03 12:00", 355.75, 44.75, 2.544 + 4.902j),
        ("era5_new_cds.nc", "2025-05-24 03:00", 86, 28, 0.365 + 1.476j),
        ("era5_new_cds.nc", "2025-05-24 15:00", 87.75, 26.75, -0.892 - 0.556j),
        ("era5_global_5deg.nc", "2023-01-01 12:00", 35, 65, 6.601 + 2.284j),
        ("gfs.t00z.pgrb2.1p00.f000", "2015-04-19", -70, 40, 4.86 + 3.61j),
        ("gfs.t00z.pgrb2.1p00.f000", "2015-04-19", 100, -50, 8.73 - 3.85j),
        ("gfs_opendap.nc", "2021-09-02 12:00", 10, 30, 1.022 - 0.475j),
        ("gfs_opendap.nc", "2021-09-02 18:00", 11.75, 31.25, -5.330 - 1.198j),
        ("wrfout_katrina.nc", "2005-08-28 12:00", -91.6534, 21.8039, 8.261 + 0.149j),
        ("wrfout_katrina.nc", "2005-08-28 21:00", -89.4048, 25.2667, 21.464 + 1.233j),
        ("roms_narr_Oct2012.nc", "2012-10-27", -81.9697, 27.9618, 2.324 - 8.062j),
        ("roms_narr_Oct2012.nc", "2012-10-29 12:00", -71.6799, 37.6403, -7.140 - 11.041j),
    ],
)
def test_gridded_winds(shared, name, time, lon, lat, wind):
    found, _ = wind_at(str(shared / "samples" / name), time, lon, lat)
    assert abs(found[0] - wind) < 0.006


def test_wrfs_lambert_wind_is_turned_by_the_files_own_angle(shared):
    import netCDF4

    path = shared / "samples/wrf_lambert.nc"
    with netCDF4.Dataset(path) as file:
        turn = complex(file["COSALPHA"][5, 7], file["SINALPHA"][5, 7])
    found, _ = wind_at(str(path), "2005-09-21 06:00", 87.7824, 30.4023)
    assert abs(found[0] - (2.684 + 2.437j) * turn) < 0.003 < abs(turn.imag)


def grid(path, **keys):
    settings = load_config(
        config(grid={"depth": str(path), "ponds": "keep"} | keys, spectrum={"frequencies": 4})
    )
    return build_grid(settings.grid, settings.spectrum.grid())


@pytest.mark.parametrize(
    ("name", "keys", "spots", "deepest"),
    [
        ("gebco_2020_oresund.nc", {}, [(12.20208, 55.20208, 8), (12.70208, 55.61875, 9)], 43),
        ("tw_relief_15s.nc", {}, [(118.50208, 20.00208, 2900), (119.00208, 20.41875, 2745)], 6778),
        (
            "gebco_mobile_bay.asc",
            {"positive": "up"},
            [(-88.81458, 30.03958, 7), (-86.90625, 30.03958, 113)],
            None,
        ),
    ],
)
def test_depths(shared, name, keys, spots, deepest):
    made = grid(shared / "samples" / name, **keys)
    lon, lat, depth = np.array(spots).T
    np.testing.assert_allclose(made.weights(lon, lat).apply(made.depth), depth, atol=0.51)
    assert deepest is None or made.depth.max() == pytest.approx(deepest, abs=0.51)
    assert deepest or not made.sea[-1, 0]


def test_swans_bottom_file(shared):
    path = shared / "samples/haringvliet/f31hari.bot"
    with pytest.raises(InputError, match=r"grid\.layout"):
        grid(path)
    made = grid(
        path,
        layout={"origin": [0, 0], "points": [88, 117], "spacing": [250, 250], "first_row": "south"},
    )
    assert (made.kind, made.depth_map[0, 0], made.depth.max()) == ("plane", 22.5, 28)
    assert (~made.sea).sum() >= 3049


@pytest.mark.parametrize(
    ("name", "storm", "time", "lon", "lat", "knots", "pressure"),
    [
        ("samples/bal092008.dat", "AL09 IKE", "2008-09-04 06:00", -55.0, 22.4, 0.93 * 125, 935),
        (
            "samples/hurdat2_sandy.txt",
            "AL182012 SANDY",
            "2012-10-29 18:00",
            -73.2,
            38.3,
            0.93 * 80,
            940,
        ),
        (
            "samples/hurdat2_sandy.txt",
            "AL182012 SANDY",
            "2012-10-29 23:30",
            -74.4,
            39.4,
            0.93 * 70,
            945,
        ),
        (
            "samples/ibtracs.SA.list.v04r00.csv",
            "2004086S29318 NOT_NAMED",
            "2004-03-28 06:00",
            -49.6,
            -29,
            0.93 * 75,
            981,
        ),
        ("cases/aere/jma_0417.txt", "0417 AERE", "2004-08-24", 123.9, 24.7, 80, 955),
    ],
)
def test_tracks_and_the_winds_round_them(shared, name, storm, time, lon, lat, knots, pressure):
    (fix,) = (
        fix for fix in read_tracks(shared / name, DateHints())[storm] if fix.time == seconds(time)
    )
    assert (fix.lon, fix.lat, fix.vmax / KNOT, fix.pressure) == pytest.approx(
        (lon, lat, knots, pressure)
    )
    x, y = (axis.ravel() for axis in np.meshgrid(*[np.linspace(-3, 3, 201)] * 2))
    wind, _ = wind_at({"track": str(shared / name)}, time, lon + x, lat + y)
    assert abs(wind).max() == pytest.approx(knots * KNOT, rel=0.02)


def test_atcf_radius(shared):
    fixes = read_tracks(shared / "samples/bal092008.dat", DateHints())["AL09 IKE"]
    assert [fix.rmax for fix in fixes if fix.time == seconds("2008-09-07 06:00")] == [15 * 1852]


@pytest.mark.parametrize(
    ("name", "time", "hs", "is_highest"),
    [
        ("samples/ndbc_44014_1990.txt", "1990-10-01 20:00", 1.60, False),
        ("samples/ndbc_44014_1990.txt", "1990-10-26 16:00", 6.40, True),
        ("samples/45004h2003.txt", "2003-09-20 02:00", 5.39, True),
        ("samples/45004h2003.txt", "2003-05-26 20:00", np.nan, False),
        ("samples/45004h2012.txt", "2012-10-05 14:50", 4.68, False),
        ("samples/41010.data_spec", "2020-06-08 03:50", 1.12, False),
        ("cases/aere/raw_suao_200408.csv", "2004-08-24 00:00", 5.10, True),
    ],
)
def test_buoy_heights(shared, name, time, hs, is_highest):
    found = read_observations(shared / name, DateHints())
    assert found.values["hs"][found.times == seconds(time)] == pytest.approx(
        [hs], abs=0.005, nan_ok=True
    )
    assert not is_highest or np.nanmax(found.values["hs"]) == hs


def test_buoy_spectra_give_their_peaks(shared):
    for name, time, peak in (
        ("44004w2000.txt", "2000-01-01", 0.13),
        ("41010.data_spec", "2020-06-08 03:50", 0.18),
    ):
        found = read_observations(shared / "samples" / name, DateHints())
        assert found.values["tp"][found.times == seconds(time)] == pytest.approx([1 / peak])
    with pytest.raises(InputError, match="spectral density"):
        read_observations(shared / "samples/41010.swdir", DateHints())


@pytest.mark.parametrize(
    ("name", "time", "speed", "direction"),
    [
        ("ndbc_44014_1990.txt", "1990-10-01 20:00", 4.3, 4),
        ("45004h2003.txt", "2003-05-26 20:00", 4.5, 272),
    ],
)
def test_buoy_winds(shared, name, time, speed, direction):
    (found,), _ = wind_at({"file": str(shared / "samples" / name), "height": 10}, time, 0, 0)
    assert (abs(found), (270 - np.angle(found, deg=True)) % 360) == pytest.approx(
        (speed, direction)
    )


def test_sandy_from_the_raw_roms_file_matches_the_prepared_wind(shared, tmp_path):
    def hs(*overrides):
        keys = [*overrides, "numerics.propagation=upwind", f"output.directory={tmp_path}"]
        return Results(wavecast.run(ROOT / "configs/cases/sandy.yaml", keys)).fields.hs[4:]

    prepared, raw = hs(), hs(f"wind={shared / 'samples/roms_narr_Oct2012.nc'}")
    assert np.sqrt(((raw - prepared) ** 2).mean()) / prepared.mean() < 0.02
