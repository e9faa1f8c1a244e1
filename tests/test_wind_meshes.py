"""Small files with the traps of WRF, ROMS, GRIB and repacked ERA5."""

import tracemalloc
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import START, run, wind_at, wind_dataset

from wavecast import InputError

PLACES = [-79.3, -78.6], [30.8, 31.3]
EXPECTED = np.array(PLACES[0]) + 90 + 1j * (np.array(PLACES[1]) - 28)


def turned(shifts=(0, 0), angle=30):
    """lon, lat[time, row, column] of a grid that is turned anticlockwise, and the true wind."""
    across, up = np.meshgrid(*[np.linspace(-1.5, 1.5, 13)] * 2)
    place = (across + 1j * up) * np.exp(1j * np.radians(angle))
    lat = np.array([31 + place.imag] * len(shifts))
    lon = np.array([-79 + shift + place.real / np.cos(np.radians(31)) for shift in shifts])
    return lon, lat, lon + 90 + 1j * (lat - 28)


def write_wrf(shifts):
    lon, lat, wind = turned(shifts)
    wind = wind * np.exp(-1j * np.radians(30))
    cube = ("Time", "south_north", "west_east")
    fields = {"U10": (cube, wind.real), "V10": (cube, wind.imag)}
    fields |= {
        "XLONG": (cube, lon, {"units": "degree_east"}),
        "XLAT": (cube, lat, {"units": "degree_north"}),
    }
    times = np.array([f"2020-01-01_0{3 * n}:00:00" for n in range(len(shifts))], "S19")
    xr.Dataset(fields | {"Times": ("Time", times)}).to_netcdf("wrfout")


def test_wrf_wind_follows_its_turned_and_moving_grid():
    write_wrf([0, 0.4])
    for time in (START, "2020-01-01 03:00"):
        np.testing.assert_allclose(wind_at("wrfout", time, *PLACES)[0], EXPECTED, atol=0.05)


def test_where_a_moving_nest_has_gone_a_background_is_needed():
    write_wrf([0, 5])
    with pytest.raises(InputError, match=r"does not cover.*03:00.*wind\.background"):
        wind_at("wrfout", START, *PLACES, until="2020-01-01 03:00")
    both = {"file": "wrfout", "background": {"speed": 4, "direction": 270}}
    np.testing.assert_allclose(wind_at(both, START, *PLACES)[0], EXPECTED, atol=0.05)
    np.testing.assert_allclose(wind_at(both, "2020-01-01 03:00", *PLACES)[0], 4, atol=1e-9)


def test_roms_forcing_is_east_and_north_and_an_unknown_file_is_asked_about():
    lon, lat, wind = turned()
    time = ("wind_time", [58849, 58850], {"units": "days since 1858-11-17 00:00:00 UTC"})
    cube = ("wind_time", "er", "xr")
    fields = {
        "Uwind": (cube, wind.real),
        "Vwind": (cube, wind.imag),
        "lon": (cube[1:], lon[0]),
        "lat": (cube[1:], lat[0]),
    }
    roms = xr.Dataset(fields, {"wind_time": time})
    roms.to_netcdf("roms.nc")
    roms.rename(Uwind="u", Vwind="v").to_netcdf("other.nc")
    np.testing.assert_allclose(wind_at("roms.nc", START, *PLACES)[0], EXPECTED, atol=0.01)
    with pytest.raises(InputError, match=r"turned by up to 30°.*wind\.components"):
        wind_at("other.nc", START, *PLACES)
    found, _ = wind_at({"file": "other.nc", "components": "earth"}, START, *PLACES)
    np.testing.assert_allclose(found, EXPECTED, atol=0.01)


def write_grib(path, hour, edition=2):
    import eccodes

    lat, lon = np.meshgrid(np.arange(90, -91, -2), np.arange(0, 360, 2), indexing="ij")
    with Path(path).open("wb") as file:
        for name, values in (("2t", lat + 273), ("10u", lon - 270 + hour), ("10v", lat - 28)):
            message = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
            keys = {
                "Ni": 180,
                "Nj": 91,
                "iDirectionIncrementInDegrees": 2,
                "jDirectionIncrementInDegrees": 2,
            }
            keys |= {
                "latitudeOfFirstGridPointInDegrees": 90,
                "latitudeOfLastGridPointInDegrees": -90,
            }
            keys |= {
                "longitudeOfFirstGridPointInDegrees": 0,
                "longitudeOfLastGridPointInDegrees": 358,
            }
            keys |= {
                "shortName": name,
                "dataDate": 20200101,
                "dataTime": 0,
                "step": hour,
                "bitsPerValue": 20,
            }
            eccodes.codes_set_key_vals(message, keys)
            eccodes.codes_set_values(message, values.ravel().astype(float))
            eccodes.codes_write(message, file)
            eccodes.codes_release(message)


@pytest.mark.parametrize("edition", [1, 2])
def test_a_forecast_in_one_grib_file_for_each_step(edition):
    for hour in (0, 3):
        write_grib(f"gfs.f00{hour}", hour, edition)
    found, summary = wind_at("gfs.f*", "2020-01-01 02:00", *PLACES)
    np.testing.assert_allclose(found, EXPECTED + 2, atol=0.07)
    assert "10u and 10v [m s**-1] on lon 0 to 358, lat -90 to 90" in summary
    assert run(wind="gfs.f*").fields.hs[-1].min() > 0.5
    Path("gfs.f003").write_bytes(Path("gfs.f003").read_bytes()[:-900])
    with pytest.raises(InputError, match=r"gfs\.f003: is damaged or cut short"):
        run(wind="gfs.f*")


def test_limits_in_unpacked_units_mask_nothing():
    wind = wind_dataset(12, -3)
    for variable in wind.data_vars.values():
        variable.attrs |= {"valid_min": -300.0, "valid_max": 300.0}
        variable.encoding = {"dtype": "int32", "scale_factor": 1e-3, "_FillValue": -(2**31)}
    wind.to_netcdf("wind.nc")
    np.testing.assert_allclose(wind_at("wind.nc", START, *PLACES)[0], 12 - 3j)


def test_final_and_preliminary_era5_are_joined():
    wind = wind_dataset(lambda hour, *_: 5 + hour, 0)
    late = wind.time > wind.time[0]
    xr.concat([wind.where(~late), wind.where(late)], xr.DataArray([1, 5], dims="expver")).to_netcdf(
        "wind.nc"
    )
    np.testing.assert_allclose(wind_at("wind.nc", "2020-01-01 01:00", *PLACES)[0], 6)


def test_one_file_for_each_time_without_a_time_axis():
    for n in range(2):
        wind_dataset(lambda hour, *_: 5 + hour, 0).isel(time=n).to_netcdf(f"w{n}.nc")
    np.testing.assert_allclose(wind_at("w?.nc", "2020-01-01 01:00", *PLACES)[0], 6)


def test_a_region_cut_across_the_seam_is_whole_and_covers_no_more():
    wind_dataset(
        lambda _, __, lon: 10 + (lon + 180) % 360 - 180, 0, lon=[0, 1, 2, 358, 359]
    ).to_netcdf("wind.nc")
    np.testing.assert_allclose(wind_at("wind.nc", START, [-0.5, 1.5], [31, 31])[0], [9.5, 11.5])
    with pytest.raises(InputError, match="does not cover"):
        wind_at("wind.nc", START, 100, 31)


def test_wind_that_is_masked_over_land_reaches_the_coast():
    wind = wind_dataset(10, 0, lon=np.arange(-81, -76.9, 0.25), lat=np.arange(29, 33.1, 0.25))
    wind.where(wind.lon > -79.6).to_netcdf("coast.nc")
    output = {"fields": {"variables": ["wspd"]}}
    np.testing.assert_allclose(run(wind="coast.nc", output=output).fields.wspd, 10)
    wind.where(wind.lon > -79).to_netcdf("too_much.nc")
    with pytest.raises(InputError, match="missing"):
        run(wind="too_much.nc")


def test_wind_aloft_is_not_taken_for_the_surface_wind_unless_named():
    wind = wind_dataset(12, 0).rename(u10="u100", v10="v100")
    wind.u100.attrs["standard_name"], wind.v100.attrs["standard_name"] = (
        "eastward_wind",
        "northward_wind",
    )
    wind.to_netcdf("wind.nc")
    with pytest.raises(InputError, match="not at 10 m"):
        wind_at("wind.nc", START, *PLACES)
    named = {"file": "wind.nc", "u": "u100", "v": "v100", "height": 100, "scale": 1.1}
    np.testing.assert_allclose(wind_at(named, START, *PLACES)[0], 1.1 * 12 * 0.8245, rtol=1e-4)


@pytest.mark.parametrize("calendar", ["360_day", "noleap", "julian"])
def test_a_model_calendar_serves_the_dates_that_exist(calendar):
    wind_dataset(lambda hour, *_: 5 + hour, 0).to_netcdf("wind.nc")
    with netCDF4.Dataset("wind.nc", "a") as file:
        file["time"].setncatts({"units": "days since 2021-02-27", "calendar": calendar})
        file["time"][:] = [0, 1, 2]
    np.testing.assert_allclose(wind_at("wind.nc", "2021-02-27 08:00", *PLACES)[0], 6)


def test_an_archive_ten_times_as_long_needs_no_more_memory():
    def peak(days):
        axes = {"lon": np.linspace(-80, -78, 101), "lat": np.linspace(30, 32, 101)}
        wind_dataset(10, 0, np.arange(0, 24 * days + 1, 3), **axes).to_netcdf("wind.nc")
        tracemalloc.start()
        grid = {"depth": 50, "lon": [-80, -78], "lat": [30, 32], "resolution": 0.05}
        run(
            f"{days}d",
            "3h",
            grid=grid,
            wind="wind.nc",
            spectrum={"frequencies": 4, "lowest": 0.3},
            output={"fields": {"every": "1d"}},
        )
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(1)
    assert peak(10) < 1.1 * peak(1)
