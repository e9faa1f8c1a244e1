from pathlib import Path

import numpy as np
import pytest
import wavespectra
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from support import BASIN, ROOT, START, SWELL, WW3_SPECTRUM, angle_between, command, run

import wavecast
from wavecast import InputError
from wavecast.domain.blending import Blend
from wavecast.domain.parameters import wave_parameters
from wavecast.domain.remap import Remap
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid

BINS = SpectralGrid(**WW3_SPECTRUM)
FREE = {"physics": {"package": "none"}, "spectrum": WW3_SPECTRUM}


def sea(hs=2, tp=10, direction=270, spread=20, bins=BINS):
    return jonswap(bins, hs, tp, direction, spread, 3.3)


def parameters(energy, bins=BINS):
    return wave_parameters(energy, bins.frequency, bins.direction)


def sites(seas, lon, lat, hours=(0, 24)):
    """seas[site] or seas[time][site], laid out like points.nc."""
    energy = np.broadcast_to(seas, (len(hours), len(lon), *BINS.shape)) * PER_DEGREE
    times = np.datetime64(START, "ns") + np.array(hours) * np.timedelta64(1, "h")
    return xr.Dataset(
        {"efth": (("time", "site", "freq", "dir"), energy, {"units": "m2/Hz/degree"})},
        {
            "time": times,
            "freq": BINS.frequency,
            "dir": BINS.direction,
            "lon": ("site", lon),
            "lat": ("site", lat),
        },
    )


def steady_sea(boundary, start=START, centre=None):
    """The middle of a patch of deep water that is so small that it fills in two minutes."""
    x, y = centre or (0, 0)
    grid = {"lon": [x - 1e-4, x + 1e-4], "lat": [y - 1e-4, y + 1e-4], "resolution": 1e-4}
    if centre is None:
        grid = {"x": [0, 20], "y": [0, 20], "resolution": 10}
    keys = FREE | {
        "spectrum": WW3_SPECTRUM | {"directions": 48},
        "output": {"fields": {"every": "2min"}},
    }
    fields = run(
        time={"start": start, "duration": "2min"},
        grid=grid | {"depth": 4000},
        boundary=boundary,
        **keys,
    )
    return fields.fields.isel(dict(zip(fields.fields.hs.dims, (-1, 1, 1), strict=True)))


@pytest.mark.parametrize(
    ("name", "site", "start", "centre", "hs", "direction", "within"),
    [
        ("samples/ww3_spectra.nc", None, "2014-12-01", (92.1, 19.95), 0.743, 210, 7.5),
        ("samples/ww3_spectra.nc", None, "2014-12-01", (92, 19.8), 0.787, 210, 7.5),
        ("samples/era5_spectra.nc", None, "2019-12-01", (-180, 36), 2.72, None, 0),
        ("samples/era5_spectra.nc", None, "2019-12-01", (72, -36), 3.78, 247.5, 7.5),
        ("samples/swan_2d.spec", None, "2016-10-11", None, 1.716, None, 0),
        ("samples/swan_2d.spec", None, "2016-10-14 23:58", None, 4.260, None, 0),
        ("samples/swan_stationary.sp2", 1, START, None, 1.602, None, 0),
        ("samples/swan_stationary.sp2", 4, START, None, 0.980, None, 0),
        ("samples/swan_tpar.txt", None, "2012-10-01", None, 1.10, 75, 0.5),
        ("samples/swan_tpar.txt", None, "2012-10-26 11:58", None, 9.07, None, 0),
        ("samples/haringvliet/f31har01.bnd", None, START, None, 3.19, 260.2, 0.5),
        ("reference/swan/formats/stationary.sp1", 1, START, None, 1.29285, 257.5, 1),
        ("reference/swan/formats/stationary.sp2", 1, START, None, 1.29285, 257.5, 1),
        ("reference/swan/formats/stationary.nest", 3, START, None, 1.39286, None, 0),
        ("reference/swan/formats/nonstationary.sp1", 2, "2020-01-01 00:30", None, 1.24331, None, 0),
        ("reference/swan/formats/nonstationary.sp2", 2, "2020-01-01 00:30", None, 1.24331, None, 0),
        (
            "reference/swan/formats/nonstationary.nest",
            1,
            "2020-01-01 00:30",
            None,
            1.14219,
            None,
            0,
        ),
        (
            "reference/swan/formats/stationary_spherical_cartesian.sp2",
            None,
            START,
            (4.01, 52.01),
            1.3583,
            255,
            5,
        ),
    ],
)
def test_real_files_give_their_listed_seas(
    shared, name, site, start, centre, hs, direction, within
):
    found = steady_sea({"file": str(shared / name), "site": site}, start, centre)
    assert found.hs == pytest.approx(hs, rel=0.02)
    assert direction is None or angle_between(found.dp, direction) <= within


def _ww3(path):
    energy = np.roll(sea(direction=240), 12, axis=1)[:, ::-1]  # going to, descending, per radian
    to = ("direction", BINS.direction[::-1], {"standard_name": "sea_surface_wave_to_direction"})
    efth = (("station", "frequency", "direction"), energy[None], {"units": "m2 s rad-1"})
    xr.Dataset({"efth": efth}, {"frequency": BINS.frequency, "direction": to}).to_netcdf(path)


def _era5(path):
    bins = SpectralGrid(30, 0.03453, 1.1, 24, 7.5)
    energy = sea(direction=60, bins=bins)
    logarithm = np.log10(np.where(energy > 1e-6, energy, np.nan))[..., None, None] * np.ones((2, 2))
    logarithm[..., 0, 0] = np.nan  # land
    axes = {
        "frequency": np.arange(1, 31),
        "direction": np.arange(1, 25),
        "latitude": [1, -1],
        "longitude": [359, 1],
    }
    xr.Dataset({"d2fd": (tuple(axes), logarithm)}, axes).to_netcdf(path)


def _swan_1d(path):
    density = sea().sum(axis=1) * BINS.direction_step * 1025 * 9.81
    header = [
        "SWAN 1",
        "AFREQ",
        "36",
        *map(str, BINS.frequency),
        "QUANT",
        "3",
        "EnDens",
        "J/m2/Hz",
        "-99",
    ]
    header += ["CDIR", "degr", "-999", "DSPRP", "", "$ a comment", "1", "-9", "LOCATION 1"]
    Path(path).write_text("\r\n".join(header + [f"{value} 30 7" for value in density]))


def _tpar(path):
    Path(path).write_text("TPAR\n20200101.00 2.0 10. 240. 20.\n20200102.0000 2.0 10. 240. 20.\n")


def _wavespectra(path):
    dataset = sites([sea(direction=240)], [0.0], [0.0])
    wavespectra.SpecDataset(dataset.reset_coords().assign_coords(site=[0])).to_swan(path)


@pytest.mark.parametrize("write", [_ww3, _era5, _swan_1d, _tpar, _wavespectra])
def test_each_formats_units_and_directions(write):
    write("spectra")
    found = steady_sea("spectra", centre=(0, 0))
    assert (found.hs, found.tp) == pytest.approx((2, 10), rel=0.02)
    assert (found.dm, found.dspr) == pytest.approx((240, 20), abs=1.5)


def test_tpar_says_what_it_assumes_and_can_be_told(caplog):
    _tpar("tpar")
    found = steady_sea({"file": "tpar", "period": "mean", "spread": "power"})
    assert (found.tm01, found.dspr) == pytest.approx(
        (10, 12.4), rel=0.02
    ) and not caplog.text.count("TPAR")
    steady_sea("tpar")
    assert "read as the peak period" in caplog.text


def test_sites_on_one_side_feed_that_side_in_either_longitude_convention():
    seas = [sea(1, direction=270), sea(3, direction=270) + sea(1, direction=90)]
    results = []
    for lon in (-80.0, 280.0):
        sites(seas, [lon, lon], [30.0, 32.0]).to_netcdf("west.nc")
        results.append(run("1h", boundary="west.nc", **FREE).fields.hs)
    assert results[0].equals(results[1])
    np.testing.assert_allclose(results[0][0, :, 0] ** 2, np.linspace(1, 9, 9), rtol=0.01)
    assert results[0][0, :, 1:].max() == 0


def test_a_swell_keeps_one_peak_between_sites_and_between_times():
    first, second = sea(2, 8, 240), sea(2, 12.5, 300)
    sites([first, second], [-80.0, -80], [30.0, 32]).to_netcdf("space.nc")
    sites([[first], [second]], [-80.0], [31.0], hours=(-1, 1)).to_netcdf("time.nc")
    output = {"points": {"stations": [{"name": "a", "lon": -80, "lat": 31}]}}
    for name in ("space.nc", "time.nc"):
        found = run("1h", boundary=name, output=output, **FREE).points.isel(time=0, site=0)
        assert (found.hs, found.tp, found.dm, found.dspr) == pytest.approx(
            (2, 10, 270, 20), rel=0.03
        )
        assert found.efth.max() > 0.8 * sea().max() * PER_DEGREE


def test_a_swell_under_a_growing_wind_sea_stays_where_it_is():
    swell = sea(2, 14, 200)
    before, after = (swell + sea(0.5, 4))[None], (swell + sea(4, 8))[None]
    np.testing.assert_allclose(Blend(before, after, BINS).at(0.5), (before + after) / 2, atol=1e-6)


@given(st.floats(5, 20), st.floats(5, 20), st.floats(0, 360), st.floats(0, 3), st.floats(0, 1))
def test_blending_is_linear_in_energy(tp1, tp2, direction, hs, share):
    blended = Blend(sea(2, tp1)[None], sea(hs, tp2, direction)[None], BINS).at(share)
    assert blended.min() >= 0
    assert parameters(blended)["hs"][0] ** 2 == pytest.approx(
        4 * (1 - share) + share * hs**2, 5e-3, 1e-7
    )


@given(st.floats(1.03, 1.2), st.integers(12, 72), st.floats(0, 360))
def test_remapping_keeps_height_period_and_direction(ratio, directions, direction):
    target = SpectralGrid(int(np.log(15) / np.log(ratio)), 0.04, ratio, directions, 3)
    moved = Remap(BINS.frequency, BINS.direction, target)(sea(direction=direction)[None])
    found, wanted = parameters(moved[0], target), parameters(sea(direction=direction))
    assert found["hs"] == pytest.approx(2, rel=2e-3)
    assert found["tm01"] == pytest.approx(wanted["tm01"], rel=0.02)
    assert angle_between(found["dm"], direction) < 1


def test_a_sector_of_directions_has_nothing_outside_it():
    moved = Remap(BINS.frequency, np.arange(-40.0, 41, 10), BINS)(np.ones((1, 36, 9)))[0]
    assert moved[:, 4:-3].max() == 0
    assert moved[10].sum() * 15 == pytest.approx(90, rel=0.01)


def test_a_boundary_sea_is_no_higher_than_the_depth_allows():
    hs = run("1h", grid=BASIN | {"depth": 1}, boundary={"west": SWELL}).fields.hs
    assert hs.max() == pytest.approx(0.73 * np.sqrt(2), rel=0.01)


def test_a_file_of_spectra_can_be_the_initial_sea():
    sites([sea(1), sea(3)], [-80.0, -78], [31.0, 31]).to_netcdf("sea.nc")
    hs = run("1h", initial="sea.nc", **FREE).fields.hs[0]
    np.testing.assert_allclose(hs**2, np.tile(np.linspace(1, 9, 9), (9, 1)), rtol=1e-3)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda d: d.assign_coords(time=d.time - np.timedelta64(23, "h")), "ends before"),
        (lambda d: d.assign_coords(lon=d.lon + 100), "no site is near"),
        (lambda d: d.where(d.freq < 0.5), "missing or negative"),
        (lambda d: d.where(d.freq < 0), "no data"),
        (lambda d: d.assign(efth=d.efth.assign_attrs(units="m2 s")), "per degree or per radian"),
        (lambda d: d.assign_attrs(wavecast_version="9", format_version=2), "upgrade"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(spoil, words):
    spoil(sites([sea(), sea()], [-80.0, -80], [30.0, 32])).to_netcdf("b.nc")
    with pytest.raises(InputError, match=rf"b\.nc.*{words}"):
        run(boundary="b.nc")


def test_a_swan_file_that_is_cut_short_is_refused():
    _wavespectra("whole.sp2")
    Path("short.sp2").write_text(Path("whole.sp2").read_text()[:-300])
    with pytest.raises(InputError, match=r"short\.sp2:\d+: the file ends"):
        run(boundary="short.sp2")


def test_exported_spectra_open_in_another_reader_of_swans_format():
    output = {"points": {"stations": [{"name": "a", "lon": -79, "lat": 31}]}}
    results = run(wind={"speed": 15, "direction": 200}, output=output)
    assert command("export", results.folder / "points.nc", "a.sp2").exit_code == 0
    theirs, ours = wavespectra.read_swan("a.sp2").squeeze(), results.points.squeeze()
    np.testing.assert_array_equal(theirs.time, ours.time)
    np.testing.assert_allclose(theirs.efth, ours.efth, atol=2e-5 * float(ours.efth.max()))
    assert (theirs.lon, theirs.lat) == (-79, 31)


def test_a_boundary_of_format_1_still_opens():
    folder = ROOT / "tests/data/format-1"
    keys = ["nests=", "output={directory: " + str(Path.cwd()) + "}", "time.duration=1h"]
    keys += ["grid={depth: 20, x: [2000, 4000], y: [2000, 4000], resolution: 1000}"]
    hs = xr.load_dataset(
        wavecast.run(folder / "run.yaml", [*keys, "boundary=boundary.nc"]) / "fields.nc"
    ).hs
    assert hs[-1, 1, 1] == pytest.approx(0.640337, rel=0.05)
