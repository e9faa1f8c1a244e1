"""The ray solver against exact solutions: Snell's law, shoaling, and its own growth equation."""

from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from support import (
    SMALL_SPECTRUM,
    SWELL,
    WESTERLY,
    WW3_SPECTRUM,
    angle_between,
    run,
    storm,
    wind_dataset,
    write_depth,
)

from wavecast.domain.dispersion import group_speed, wavenumber
from wavecast.domain.mesh import unit_vectors
from wavecast.domain.rays import ENDINGS
from wavecast.domain.shapes import jonswap
from wavecast.domain.spectrum import PER_DEGREE, SpectralGrid, moment_weights
from wavecast.formats.rays import read_rays

G, AIR = 9.806, 1.225e-3
BINS = SpectralGrid(**SMALL_SPECTRUM)
NONE = {"package": "none"}
GROWTH_ONLY = {"whitecapping": "off", "friction": "off", "breaking": "off"}
BEACH = np.arange(0, 2001, 20.0)


def rays(*args, at=(), every="1h", per_bin=5, refraction=True, **keys):
    stations = [{"name": str(n)} | place for n, place in enumerate(at)]
    numerics = {"solver": "rays", "refraction": refraction, "rays": {"per_bin": per_bin}}
    output = {"points": {"stations": stations, "every": every}}
    return run(*args, numerics=numerics, output=output, **keys)


def linear_theory(depth, offshore, sea, spectrum):
    """Hs and the direction, by Snell's law and the flux of each of many components."""
    fine = SpectralGrid(**(spectrum | {"directions": 720}))
    variance = jonswap(fine, gamma=3.3, **sea) * moment_weights(fine.frequency, 0)[:, None]
    sigma, inshore = fine.sigma[:, None], fine.eastward > 0
    k0, k = wavenumber(sigma, offshore), wavenumber(sigma, depth)
    north = fine.northward[inshore] * k0 / k
    east = np.sqrt(1 - north**2)
    flux = variance[:, inshore] * group_speed(sigma, k0, offshore) * fine.eastward[inshore]
    local = flux * fine.direction_step / (group_speed(sigma, k, depth) * east)
    return 4 * local.sum() ** 0.5, 180 + np.degrees(
        np.arctan2(*np.sum(local * [east, north], (1, 2)))
    )


@pytest.mark.parametrize(("direction", "spread"), [(240, 20), (270, 8), (225, 8), (300, 30)])
def test_a_plane_beach_follows_linear_theory(direction, spread):
    sea, places = SWELL | {"direction": direction, "spread": spread}, [0, 510, 1300, 1700, 1900]
    spectrum = SMALL_SPECTRUM | {"directions": 36}
    points = rays(
        "1h",
        grid={"depth": write_depth(20 - 0.0099 * BEACH, x=BEACH)},
        spectrum=spectrum,
        physics=NONE,
        boundary={"west": sea},
        at=[{"x": x} for x in places],
    ).points.isel(time=-1)
    hs, dm = np.transpose([linear_theory(20 - 0.0099 * x, 20.0, sea, spectrum) for x in places])
    np.testing.assert_allclose(points.hs, hs, rtol=0.02)
    assert angle_between(points.dm, dm).max() < 1.5


def test_the_beach_of_the_reference(shared):
    exact = np.genfromtxt(
        shared / "reference/swan/beach_linear_theory.csv", delimiter=",", names=True
    )
    grid, exact = {"depth": write_depth(exact["depth"], x=exact["x"])}, exact[::19]
    points = rays(
        "2h",
        grid=grid,
        spectrum=WW3_SPECTRUM,
        physics=NONE,
        boundary={"west": SWELL | {"direction": 240}},
        at=[{"x": float(x)} for x in exact["x"]],
    ).points.isel(time=-1)
    np.testing.assert_allclose(points.hs, exact["hs"], rtol=0.02)
    np.testing.assert_allclose(points.tm01, exact["tm01"], rtol=0.02)
    assert angle_between(points.dm, exact["dm"]).max() < 1


@pytest.mark.parametrize("bed", ["slope", "cliff", "oblique"])
def test_each_ray_keeps_to_snells_law(bed):
    normal, depth = 90, {"depth": 20 - 0.0099 * BEACH, "x": BEACH}
    if bed == "cliff":
        depth["depth"] = np.where(BEACH < 1000, 2000, 4)
    if bed == "oblique":
        normal, across = 60, np.add.outer(BEACH / 2, BEACH * 0.75**0.5)
        depth = {"depth": 30 - 0.01 * across, "y": BEACH, "x": BEACH}
    keys = {"physics": NONE, "boundary": {"west": SWELL}, "at": [{"x": 1700, "y": 1500}]}
    stored = read_rays(rays(grid={"depth": write_depth(**depth)}, **keys).folder / "rays.nc")
    for frequency in stored.frequency[::4]:
        for ray in stored.fan("0", frequency, every_ray=True):
            k = wavenumber(2 * np.pi * frequency, ray.depth)
            alongshore = k * np.sin(np.radians(ray.direction - normal))
            assert np.ptp(alongshore) < 0.02 * k.min()


def test_without_refraction_a_ray_keeps_its_flux():
    grid = {"depth": write_depth(20 - 0.0099 * BEACH, x=BEACH)}
    keys = {"physics": NONE, "boundary": {"west": SWELL}, "at": [{"x": 0}, {"x": 1800}]}
    points = rays(grid=grid, refraction=False, **keys).points.isel(time=-1)
    depth = points.dpt.values[:, None]
    speed = group_speed(BINS.sigma, wavenumber(BINS.sigma, depth), depth)
    offshore, inshore = points.efth.sel(dir=240).values * speed
    assert inshore == pytest.approx(offshore, rel=1e-4)


def test_rays_follow_great_circles_across_the_seam_of_a_globe():
    globe = {"depth": 4000, "lon": [0, 350], "lat": [-80, 80], "resolution": 10}
    results = rays(grid=globe, wind=WESTERLY, at=[{"lon": -3, "lat": 45}], per_bin=1)
    stored = read_rays(results.folder / "rays.nc")
    ray = stored.path("0", 0.06, 60)
    places = unit_vectors(ray.x, ray.y)
    pole = np.cross(places[0], places[8])
    assert abs(places @ pole / np.linalg.norm(pole)).max() < 0.005
    assert ray.x[-1] > 600 and (np.diff(ray.x) > 0).all()
    arc = np.arccos(places[0] @ places[8]) * 6.371e6
    assert ray.time[8] == pytest.approx(arc / (G / (4 * np.pi * 0.06)), rel=0.002)
    assert [ENDINGS[n] for n in stored.rays.ending[0, 0, :3, 0]] == ["north", "cut", "cut"]


def rates(speed, direction, depth=4000.0):
    """α, β and the saturation, each [freq, dir], from equations 5, 7 and 10 of the paper."""
    sigma = BINS.sigma[:, None]
    k = wavenumber(sigma, depth)
    cosine = np.cos(np.radians(BINS.direction - direction)).clip(0)
    alpha = 80 * AIR**2 * sigma / (G * k) ** 2 * 0.0012**2 * (speed * cosine) ** 4
    beta = 5 * AIR * sigma / (2 * np.pi) * (speed * cosine * k / sigma - 0.9).clip(0)
    saturation = 0.073 * G**2 / sigma**5 * 8 / (3 * np.pi) * cosine**4
    return alpha * 2 * np.pi * k / group_speed(sigma, k, depth), beta, saturation


def grown(alpha, beta, saturation, seconds):
    exponent = np.minimum(beta * seconds + 1e-12, 200)
    return np.minimum(alpha * seconds * np.expm1(exponent) / exponent, saturation) * PER_DEGREE


def assert_spectra(found, exact, rtol=0.002):
    np.testing.assert_allclose(found, exact, rtol=rtol, atol=1e-12)


@pytest.mark.parametrize(("every", "step"), [("1h", None), ("4min", "90s")])
def test_growth_with_time_has_the_closed_form(every, step):
    keys = {"wind": {"speed": 20, "direction": 260}, "physics": GROWTH_ONLY, "per_bin": 1}
    points = rays("20h", step, grid={"depth": 4000}, every=every, **keys).points
    seconds = (points.time - points.time[0]).values / np.timedelta64(1, "s")
    assert_spectra(points.efth[:, 0], grown(*rates(20, 260), seconds[:, None, None]))


def test_growth_with_fetch_has_the_closed_form_and_starts_at_the_coast():
    x = np.arange(0, 60001, 2000.0)
    grid = {"depth": write_depth(np.where(x < 5000, np.nan, 4000), x=x)}
    keys = {"wind": WESTERLY, "physics": GROWTH_ONLY, "per_bin": 1}
    points = rays("2d", grid=grid, at=[{"x": 55000}], **keys).points
    seconds = 50e3 / abs(BINS.eastward).clip(1e-9) / (G / 2 / BINS.sigma[:, None])
    for hour in (2, 48):
        exact = grown(*rates(15, 270), np.minimum(seconds, hour * 3600))
        assert_spectra(points.efth[hour, 0], exact, 0.01)


def jonswap_sea(speed):
    """E(σ) of the mean JONSWAP sea at full development, and its peak."""
    peak, fetch = 2 * np.pi * 0.13 * G / speed, (3.5 / 0.13) ** (1 / 0.33)

    def density(sigma):
        bump = np.exp(-0.5 * ((sigma / peak - 1) / (0.07 if sigma < peak else 0.09)) ** 2)
        shape = np.exp(-1.25 * (peak / sigma) ** 4) * 3.3**bump
        return 0.076 * fetch**-0.22 * G**2 / sigma**5 * shape

    return lambda weight: quad(
        lambda s: density(s) * weight(s), 0.3 * peak, 30 * peak, points=[peak]
    )[0]


def test_damping_and_friction_slow_the_growth_by_their_rates():
    depth, integral = 12.0, jonswap_sea(12)
    keys = {"wind": WESTERLY | {"speed": 12}, "physics": {"breaking": "off"}, "per_bin": 1}
    found = rays("2h", grid={"depth": depth}, **keys).points.efth[-1, 0].sel(dir=270)

    def at_bed(sigma):
        return (sigma / np.sinh(min(wavenumber(sigma, np.array([depth]))[0] * depth, 30))) ** 2

    variance = integral(lambda _: 1)
    mean = variance / integral(lambda sigma: 1 / sigma)
    eta = 2.36e-5 * (mean**4 / G**2 * variance / 3.02e-3) ** 2 / mean
    friction = 0.015 / G * integral(at_bed) ** 0.5 * np.array([at_bed(s) for s in BINS.sigma])
    friction *= wavenumber(BINS.sigma, depth) * depth < np.pi
    alpha, beta, saturation = (part[:, 9] for part in rates(12, 270, depth))
    assert_spectra(
        found, grown(alpha, beta - eta * BINS.sigma**2 - friction, saturation, 7200), 0.01
    )
    assert (found < 0.6 * grown(alpha, beta, saturation, 7200))[:5].all()


def test_a_ray_meets_the_wind_of_its_own_place_and_time():
    def speed(hour, lat, lon):
        return 8 + hour + 3 * (lon + 80) + 0 * lat

    wind_dataset(speed, 0, hours=(0, 6, 12), lat=(-2, 0, 2)).to_netcdf("wind.nc")
    grid = {"depth": 4000, "lon": [-80, -78], "lat": [-1, 1], "resolution": 0.05}
    keys = {"physics": GROWTH_ONLY | {"input": "off"}, "at": [{"lon": -78.2, "lat": 0}]}
    found = rays("12h", grid=grid, wind="wind.nc", per_bin=1, **keys).points.efth.sel(dir=270)
    for hour, f in ((3, 0), (12, 0), (12, 4)):
        pace = G / 2 / BINS.sigma[f] / 111195 * 3600  # degrees an hour
        ago = np.linspace(0, min(hour, 1.8 / pace), 999)
        mean = np.mean(speed(hour - ago, 0, -78.2 - pace * ago) ** 4)
        exact = rates(1, 270)[0][f, 9] * mean * ago[-1] * 3600 * PER_DEGREE
        assert found[hour, 0, f] == pytest.approx(exact, rel=0.01)


def test_a_changing_boundary_arrives_late_by_the_travel_time_and_otherwise_the_same():
    Path("sea.tpar").write_text("TPAR\n20200101.0000 1 10 270 20\n20200101.1200 3 10 270 20\n")
    grid = {"depth": 4000, "x": [0, 1e5], "resolution": 1e4}
    keys = {"physics": NONE, "boundary": {"west": "sea.tpar"}, "at": [{"x": 0}, {"x": 5e4}]}
    efth = rays("12h", grid=grid, every="4min", per_bin=1, **keys).points.efth.sel(dir=240)
    seconds = 240 * np.arange(len(efth))
    for f in (3, 5, 8):
        delay = 5e4 / np.cos(np.pi / 6) / (G / 2 / BINS.sigma[f])
        assert_spectra(efth[:, 1, f], np.interp(seconds - delay, seconds, efth[:, 0, f], left=0))
    assert efth[-1, 0, 5] == pytest.approx(9 * efth[0, 0, 5].item(), rel=1e-3)


def test_a_diagonal_wall_one_cell_thick_lets_nothing_through():
    axis, depth = np.arange(12) * 100.0, np.where(np.eye(12), np.nan, 30)
    grid = {"depth": write_depth(depth, y=axis, x=axis), "ponds": "keep"}
    at = [{"x": 300, "y": 800}, {"x": 800, "y": 300}, {"x": 480, "y": 520}, {"x": 490, "y": 500}]
    hs = rays(grid=grid, physics=NONE, boundary={"west": SWELL}, at=at, per_bin=15).points.hs[-1]
    assert hs[0] > 1.7 and hs[1] == 0
    assert (hs[2:] > 1.5).all()  # even from a cell that is mostly land


def test_the_station_holds_its_highest_wave_to_miches_limit():
    keys = {
        "grid": {"depth": write_depth(20 - 0.0099 * BEACH, x=BEACH)},
        "boundary": {"west": SWELL},
    }
    keys |= {"at": [{"x": 500}, {"x": 1850}]}
    free = rays(physics=NONE, **keys).points.isel(time=-1)
    held = rays(physics=NONE | {"breaking": "on"}, **keys).points.isel(time=-1)
    depth, sigma = held.dpt[1].item(), 2 * np.pi / held.tp[1].item()
    k = brentq(lambda k: G * k * np.tanh(k * depth) - sigma**2, 1e-3, 10)
    limit = 0.142 * 2 * np.pi / k * np.tanh(k * depth)
    assert held.hs.values == pytest.approx([free.hs[0].item(), limit / 1.87], rel=1e-4)
    assert held.tm02.values == pytest.approx(free.tm02.values, rel=1e-5)


def test_small_islands_shade_a_ray_as_they_do_the_grid_solver():
    fine = np.arange(0, 40001, 200.0)
    depth = np.full((len(fine), len(fine)), 500.0)
    depth[::3, 90:92] = np.nan
    grid = {"depth": write_depth(depth, y=fine, x=fine), "resolution": 4000}
    at = [{"name": "a", "x": 32000, "y": 20000}]
    keys = {"grid": grid, "boundary": {"west": SWELL | {"spread": 0}}}
    theirs = run("6h", physics=NONE, output={"points": {"stations": at}}, **keys).points.hs[-1]
    assert 1 < theirs < 1.9
    for wind in (None, {"speed": 0.1, "direction": 0}):
        ours = rays("6h", at=at, wind=wind, physics=NONE | {"linear": "on"}, **keys).points.hs[-1]
        assert ours.values == pytest.approx(theirs.values, rel=0.02)


def test_threads_change_no_bit_and_a_shorter_run_is_the_start_of_a_longer():
    depth = np.random.default_rng(5).uniform(2, 80, (9, 9))
    grid = {"depth": write_depth(depth, lat=30 + np.arange(9) / 4, lon=280 + np.arange(9) / 4)}
    keys = {"grid": grid, "wind": storm(), "boundary": {"west": SWELL}, "every": "10min"}
    keys |= {"at": [{"lon": -79, "lat": 31}, {"lon": 281.6, "lat": 30.2}], "per_bin": 1}
    whole = rays("24h", **keys).points
    assert (whole.hs[-1] > 1).all()
    assert rays("24h", threads=3, **keys).points.equals(whole)
    assert_spectra(rays("5h", **keys).points.efth, whole.efth[:31], 1e-4)
