from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import START, wind_at, wind_dataset

from wavecast import InputError
from wavecast.domain.grid import METRES_PER_DEGREE
from wavecast.formats.numbers import KNOT

NOON = "2020-01-01 12:00"
KM = 1e3 / METRES_PER_DEGREE


def track(
    lat=20, eastward=0, path="track.csv", header="vmax,pressure,rmax", row="40,950,50", lon=130
):
    Path(path).write_text(
        f"time,lon,lat,{header}\n2020-01-01,{lon - eastward},{lat},{row}\n2020-01-02,{lon + eastward},{lat},{row}"
    )
    return path


def north_of(wind, km, lat=20):
    return wind_at(wind, NOON, np.full(len(km), 130), lat + KM * np.array(km))[0]


def test_a_still_storm_has_hollands_profile():
    r, f = np.array([20e3, 50e3, 100e3, 400e3]), 2 * 7.292e-5 * np.sin(np.radians(20))
    depth = (40**2 + 40 * 50e3 * f) * np.e / 1.5  # Δp/ρ for 40 m/s at 50 km
    x = (50e3 / r) ** 1.5
    holland = np.sqrt(1.5 * depth * x * np.exp(-x) + (r * f / 2) ** 2) - r * f / 2
    np.testing.assert_allclose(
        abs(north_of({"track": track(), "B": 1.5}, r / 1e3)), holland, rtol=1e-3
    )
    assert abs(north_of({"track": "track.csv"}, [0])[0]) < 1e-3


@pytest.mark.parametrize(("lat", "heading"), [(20, -160), (-20, -20)])
def test_it_turns_with_its_hemisphere_and_blows_inward(lat, heading):
    assert np.angle(north_of({"track": track(lat)}, [50], lat), deg=True) == pytest.approx(
        [heading]
    )


@pytest.mark.parametrize("lat", [20, -20])
def test_motion_strengthens_the_equatorward_side_of_an_eastbound_storm(lat):
    poleward, equatorward = abs(
        north_of({"track": track(lat, eastward=4)}, np.sign(lat) * np.array([50, -50]), lat)
    )
    assert equatorward == pytest.approx(40, rel=0.01) and 29 < poleward < 32


def test_a_track_may_cross_the_date_line():
    Path("track.csv").write_text(
        "time,lon,lat,vmax (kt),rmax\n2020-01-01,179E,20N,80,50\n2020-01-02,179W,20N,80,50"
    )
    wind, _ = wind_at({"track": "track.csv", "motion": 0}, NOON, [180, 180], [20, 20 + 50 * KM])
    assert abs(wind) == pytest.approx([0, 80 * KNOT], rel=1e-3, abs=1e-3)


def test_a_missing_radius_is_estimated_and_said_to_be():
    path, km = track(header="vmax", row="40"), np.arange(10, 80, 0.5)
    assert km[abs(north_of({"track": path}, km)).argmax()] == pytest.approx(
        46.4 * np.exp(-0.775 + 0.338), abs=1
    )
    assert "estimated" in wind_at({"track": path}, NOON, 130, 21)[1]


TRACKS = {
    "ATCF": "".join(
        f"WP, 01, 2020010{day}00,   , BEST,   0, 200N, 1300E, 100,  950, TY,  {threshold}, NEQ,  {radii}, 1008,  200,  27,\n"
        for day in (1, 2)
        for threshold, radii in ((34, "100, 100, 140, 140"), (50, "60, 60, 60, 60"))
    ),
    "HURDAT2": "AL012020,  TEST,  2,\n"
    + "".join(
        f"2020010{day}, 0000,  , HU, 20.0N, 130.0E, 100,  950, 100, 100, 140, 140{', -999' * 8}, 27\n"
        for day in (1, 2)
    ),
    "IBTrACS": "SID,NAME,ISO_TIME,LAT,LON,WMO_WIND,WMO_PRES,USA_WIND,USA_RMW,USA_R34_NE\n , , ,degrees_north,degrees_east,kts,mb,kts,nmile,nmile\n"
    + "".join(
        f"X,TEST,2020-01-0{day} 00:00:00,20,130, ,950,100,27,120\nY,OLD,1990-01-0{day} 00:00:00,21,130,50, , , , \n"
        for day in (1, 2)
    ),
}


@pytest.mark.parametrize("name", TRACKS)
def test_one_minute_knots_become_a_ten_minute_wind_of_the_stated_size(name):
    Path("track").write_text(TRACKS[name])
    wind = abs(north_of({"track": "track"}, [27 * 1.852, 120 * 1.852]))
    assert wind == pytest.approx(0.93 * KNOT * np.array([100, 34]), rel=0.01)


def test_jmas_wind_is_a_ten_minute_mean_already():
    rows = [
        f"2001010{hour} 002 5 200 1300  950     080     20120 0090 40200 0100"
        for hour in ("0", "6")
    ]
    Path("jma.txt").write_text(
        "\n".join(["66666 2001    2 0001 2001 0 6                 TEST", *rows])
    )
    km = np.append(np.arange(10, 80), 150 * 1.852)
    wind = abs(wind_at({"track": "jma.txt"}, START, np.full(len(km), 130), 20 + KM * km)[0]) / KNOT
    assert (wind.max(), wind[-1]) == pytest.approx((80, 30), rel=0.01)


def test_several_storms_blend_into_a_background():
    wind_dataset(lambda _, lat, __: 8 + lat - 20, 0, [0, 24], [120, 160], [15, 25]).to_netcdf(
        "back.nc"
    )
    wind = {"track": [track(), track(path="second.csv", lon=150)], "background": "back.nc"}
    found, _ = wind_at(wind, NOON, [130, 150, 140], [20 + 50 * KM, 20 + 50 * KM, 20])
    assert abs(found) == pytest.approx([40, 40, 8], rel=1e-3)
    speeds = abs(north_of(wind, np.arange(50, 261, 2)))
    assert abs(np.diff(speeds)).max() < 1 and speeds[-1] == pytest.approx(8 + 260 * KM)
    chosen, _ = wind_at(wind | {"storms": "second"}, NOON, [130, 150], [20, 20 + 50 * KM])
    assert abs(chosen) == pytest.approx([8, 40], rel=1e-3)


def test_a_uniform_background_leaves_a_storm_its_outer_winds():
    alone = {"track": track()}
    blended = abs(north_of(alone | {"background": {"speed": 5, "direction": 270}}, [250, 2500]))
    assert blended == pytest.approx([abs(north_of(alone, [250])[0]), 5], rel=0.01)


def test_a_track_that_cannot_serve_is_refused_or_reported(caplog):
    with pytest.raises(InputError, match="no storm between"):
        wind_at({"track": track()}, "2021-01-01", 130, 21)
    with pytest.raises(InputError, match="same storm"):
        wind_at({"track": ["track.csv", track(path="copy.csv")]}, NOON, 130, 21)
    with pytest.raises(InputError, match=r"track\.csv:2: .*vmax \(kt\)"):
        wind_at({"track": track(row="140,920,30")}, NOON, 130, 21)
    wind_at({"track": track()}, NOON, -50, 21, until="2020-01-03")
    assert (
        "no storm from 2020-01-02 00:00 to 2020-01-03" in caplog.text
        and "comes within" in caplog.text
    )


def geostrophic(lat):
    """For a pressure that falls by 2 hPa in each degree towards the pole: a westerly."""
    return 200 / METRES_PER_DEGREE / (1.225 * 2 * 7.292e-5 * np.sin(np.radians(abs(lat))))


@pytest.mark.parametrize("lat", [45, -45])
def test_wind_from_stations_is_half_the_geostrophic_and_turned_17_degrees(lat):
    places = [(12, lat - 1), (14, lat - 0.5), (13.5, lat + 1), (11.5, lat + 0.4)]
    rows = [f"{START},s,{x},{y},{1100 - 2 * abs(y)}" for x, y in places]
    Path("p.csv").write_text("\n".join(["time,station,lon,lat,pressure", *rows]))
    found, _ = wind_at({"pressure": "p.csv"}, START, [13, 12], [lat, lat - 1])
    expected = (
        0.5 * geostrophic(np.array([lat, lat - 1])) * np.exp(1j * np.radians(17) * np.sign(lat))
    )
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_near_stations_count_for_more():
    places = [(0.1, 45, 1000), (-0.1, 45, 1000), (0, 45.1, 999.8), (0, 44.9, 1000.2), (0, 50, 1030)]
    Path("p.csv").write_text(
        "\n".join(["time,lon,lat,pressure", *(f"{START},{x},{y},{p}" for x, y, p in places)])
    )
    x, y, p = np.array(places).T
    east, north = x * np.cos(np.radians(45)), y - 45
    root = 1 / np.hypot(east, north)
    slope = np.linalg.lstsq(np.stack([root, east * root, north * root], 1), p * root)[0][2]
    (found,), _ = wind_at({"pressure": "p.csv"}, START, 0, 45)
    assert abs(found) == pytest.approx(0.5 * geostrophic(45) * abs(slope) / 2, rel=2e-3)


@pytest.mark.parametrize("unit", [1, 100])
def test_wind_from_maps_follows_baggianis_formulas_up_to_the_edge(unit):
    pressure = wind_dataset(
        lambda _, lat, __: unit * (1100 - 2 * lat), 0, lon=[8, 9, 10], lat=[42, 41, 40]
    )
    xr.Dataset({"msl": pressure.u10}).to_netcdf("p.nc")
    lat = np.array([40.5, 42])
    speed = 0.85 * geostrophic(lat)
    angle = (22.5 - 0.0175 * speed**2) * 1.457 / (1 + np.sin(np.radians(lat)))
    found, _ = wind_at({"pressure": "p.nc"}, START, [9.2, 8], lat)
    np.testing.assert_allclose(found, speed * np.exp(1j * np.radians(angle)), rtol=1e-6)


def test_pressure_that_gives_no_wind_is_refused():
    Path("p.csv").write_text(
        "\n".join(["time,lon,lat,pressure", *(f"{START},{x},45,1000" for x in range(3))])
    )
    with pytest.raises(InputError, match="one line"):
        wind_at({"pressure": "p.csv"}, START, 1, 45.5)
    with pytest.raises(InputError, match="equator"):
        wind_at({"pressure": "p.csv"}, START, 1, 2)
