"""Wind files as they come, and what the model makes of them."""

from pathlib import Path

import numpy as np
import pytest
from support import angle_between, run, wind_dataset

from wavecast import InputError

ALL = {"fields": {"variables": ["hs", "dm", "dp", "wspd", "wdir"]}}


def sheared():
    return wind_dataset(lambda hour, lat, lon: lat - 20 + hour + (lon + 80) / 2, 0)


def test_wind_is_linear_in_space_and_time():
    sheared().to_netcdf("wind.nc")
    fields = run(wind="wind.nc", output=ALL).fields
    expected = fields.lat - 20 + (fields.time - fields.time[0]) / np.timedelta64(1, "h")
    assert abs(fields.wspd - expected - (fields.lon + 80) / 2).max() < 1e-5
    assert (fields.hs[-1, -1] > fields.hs[-1, 0]).all()


def _packed(wind):
    for variable in wind.data_vars.values():
        variable.encoding = {
            "dtype": "int16",
            "scale_factor": 1e-3,
            "add_offset": 5.0,
            "_FillValue": -32767,
        }
    return wind


def _era5(wind):
    wind = wind.rename(time="valid_time", lat="latitude", lon="longitude")
    wind.valid_time.encoding = {"units": "seconds since 1970-01-01", "dtype": "int64"}
    return wind


def _knots(wind):
    wind = wind * 3600 / 1852
    return wind.assign({name: wind[name].assign_attrs(units="knots") for name in wind})


def _standard_names(wind):
    wind.u10.attrs["standard_name"], wind.v10.attrs["standard_name"] = (
        "eastward_wind",
        "northward_wind",
    )
    return wind.rename(u10="a", v10="b")


def _unpadded_time_units(wind):
    return wind.assign_coords(time=("time", [0, 3, 6], {"units": "hours since 2020-1-1 00:00:00"}))


@pytest.mark.parametrize(
    "store",
    [
        pytest.param(lambda wind: wind.isel(lat=slice(None, None, -1)), id="north first"),
        pytest.param(lambda wind: wind.assign_coords(lon=wind.lon + 360), id="0 to 360"),
        pytest.param(lambda wind: wind.transpose("lon", "time", "lat"), id="axis order"),
        pytest.param(lambda wind: wind.expand_dims("height", 1), id="extra axis"),
        _packed,
        _era5,
        _knots,
        _standard_names,
        _unpadded_time_units,
    ],
)
def test_the_same_wind_stored_another_way_gives_the_same_waves(store):
    sheared().to_netcdf("plain.nc")
    store(sheared()).to_netcdf("other.nc")
    np.testing.assert_allclose(run(wind="other.nc").fields.hs, run(wind="plain.nc").fields.hs, 1e-3)


def test_a_series_may_be_split_over_files_that_overlap():
    sheared().to_netcdf("whole.nc")
    sheared().isel(time=[1, 2]).to_netcdf("part_a.nc")
    sheared().isel(time=[0, 1]).to_netcdf("part_b.nc")
    assert run("6h", wind="part_*.nc").fields.hs.equals(run("6h", wind="whole.nc").fields.hs)


def test_a_global_wind_serves_a_grid_across_its_seam():
    lon = np.arange(0, 360, 2)
    wind_dataset(lambda _, __, lon: 10 + (lon + 180) % 360 / 10 - 18, 0, lon=lon).to_netcdf(
        "wind.nc"
    )
    grid = {"depth": 50, "lon": [-3, 3], "lat": [30, 32], "resolution": 1}
    fields = run("1h", grid=grid, wind="wind.nc", output=ALL).fields
    np.testing.assert_allclose(fields.wspd[0, 0], 10 + fields.lon / 10, rtol=1e-6)


@pytest.mark.parametrize(("u", "v", "direction"), [(10, 0, 270), (0, 10, 180)])
def test_directions_are_those_that_wind_and_waves_come_from(u, v, direction):
    Path("uv.csv").write_text(f"time,u10,v10\n2020-01-01,{u},{v}\n2020-01-02,{u},{v}")
    Path("sd.csv").write_text(
        f"time,speed,direction\n2020-01-01,10,{direction}\n2020-01-02,10,{direction}"
    )
    wind_dataset(u, v).to_netcdf("grid.nc")
    for wind in ("uv.csv", "sd.csv", "grid.nc", {"speed": 10, "direction": direction}):
        fields = run("6h", wind=wind, output=ALL).fields.isel(time=-1)
        middle = fields.isel(lat=4, lon=4)
        assert angle_between([middle.dm, middle.dp, middle.wdir], direction).max() < 0.5
        along = fields.hs[4] if u else fields.hs[:, 4]
        assert along[0] < along[1] < along[-1]
        assert "from" in fields.dm.standard_name and "from" in fields.wdir.standard_name


def test_a_turning_wind_keeps_its_strength():
    Path("wind.csv").write_text("time,speed,direction\n2020-01-01,20,330\n2020-01-01 02:00,20,90")
    fields = run("2h", grid={"depth": 50}, wind="wind.csv", output=ALL).fields
    np.testing.assert_allclose(fields.wspd, 20)
    np.testing.assert_allclose(fields.wdir, [330, 30, 90])


def test_a_missing_value_is_patched_with_a_warning_or_refused_with_its_place(caplog):
    wind = wind_dataset(10, 0, lon=[-80.1, -79.1, -77.1], lat=[29.1, 31.1, 33.1])
    wind.u10[1, 1, 1] = np.nan
    wind.to_netcdf("hole.nc")
    np.testing.assert_allclose(run(wind="hole.nc", output=ALL).fields.wspd, 10, rtol=1e-6)
    assert "hole.nc: u10 or v10 is missing" in caplog.text and "2020-01-01 03:00" in caplog.text
    wind.u10[1] = np.nan
    wind.to_netcdf("blank.nc")
    with pytest.raises(InputError, match=r"blank\.nc: u10.*2020-01-01 03:00, lon -80, lat 30"):
        run(wind="blank.nc")


def test_a_gap_in_time_is_reported(caplog):
    wind_dataset(10, 0, hours=[0, 1, 2, 3, 9, 10]).to_netcdf("wind.nc")
    run("10h", wind="wind.nc")
    assert "gap from 2020-01-01 03:00 to 2020-01-01 09:00" in caplog.text


def test_a_calendar_with_a_30_february_is_refused_by_name():
    time = ("time", [0, 2, 4], {"units": "days since 2020-02-28", "calendar": "360_day"})
    sheared().assign_coords(time=time).to_netcdf("wind.nc")
    with pytest.raises(InputError, match=r"360_day.*do not exist"):
        run(wind="wind.nc", time={"start": "2020-02-28", "end": "2020-03-01"})


@pytest.mark.parametrize("layout", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
def test_a_file_that_is_cut_short_is_refused(layout, unlimited):
    sheared().to_netcdf("wind.nc", format=layout, unlimited_dims=unlimited)
    assert run("1h", wind="wind.nc").fields.hs[-1].min() > 0
    Path("short.nc").write_bytes(Path("wind.nc").read_bytes()[:-8])
    with pytest.raises(InputError, match=r"short\.nc.*cut short"):
        run("1h", wind="short.nc")


def test_a_rising_wind_is_followed_and_a_constant_one_writes_the_same_files():
    wind_dataset(lambda hour, *_: 5 + 1.25 * hour, 0, hours=[0, 6, 12]).to_netcdf("wind.nc")
    output = ALL | {"points": {"stations": [{"name": "a", "lon": -79, "lat": 31}]}}
    rising = run("12h", name="rising", wind="wind.nc", output=output)
    np.testing.assert_allclose(rising.points.wspd[:, 0], np.linspace(5, 20, 13), rtol=1e-6)
    assert (np.diff(rising.points.hs[:, 0]) > 0).all()
    steady = run(wind={"speed": 10, "direction": 270}, output=output)
    assert {p.name for p in steady.folder.iterdir()} == {p.name for p in rising.folder.iterdir()}
