"""Propagation without sources, against exact solutions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SCHEMES, SWELL, WW3_SPECTRUM, advance, angle_between, model, run, write_depth

from wavecast.domain.constants import EARTH_RADIUS, GRAVITY
from wavecast.domain.dispersion import group_speed, wavenumber
from wavecast.domain.shapes import jonswap, spreading
from wavecast.domain.spectrum import SpectralGrid, moment_weights

FEW = {"frequencies": 4, "lowest": 0.05, "ratio": 1.1, "directions": 24}
SPEED = GRAVITY / (4 * np.pi * 0.05)  # of the first frequency


def free_sea(grid, scheme, spectrum=FEW, step=None, **numerics):
    numerics = {"propagation": scheme} | numerics
    return model(
        step=step, grid=grid, spectrum=spectrum, physics={"package": "none"}, numerics=numerics
    )


def cell_energy(sea):
    grid = sea.case.grid
    return sea.energy.sum(axis=(1, 2), dtype=float) * grid.widths[0] * grid.widths[1]


def unit_vectors(lon, lat):
    lon, lat = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_swell_follows_a_great_circle_across_the_seam_and_keeps_its_energy(scheme):
    grid = {"depth": 5000, "lon": [0, 358], "lat": [-50, 84], "resolution": 2}
    sea = free_sea(grid, scheme, FEW | {"directions": 36}, step="1h")
    where, origin = unit_vectors(*sea.case.grid.positions), unit_vectors(330, 20)
    blob = np.exp(-((np.degrees(np.arccos(np.clip(where @ origin, -1, 1))) / 4) ** 2))
    sea.energy[:, 0] = np.outer(blob, spreading(sea.case.spectrum, 250, 6))
    before = cell_energy(sea).sum()
    advance(sea, 144)
    assert cell_energy(sea).sum() == pytest.approx(before, rel=1e-4)

    east = np.cross([0, 0, 1], origin) / np.cos(np.radians(20))
    heading = np.sin(np.radians(70)) * east + np.cos(np.radians(70)) * np.cross(origin, east)
    arc = SPEED * 144 * 3600 / EARTH_RADIUS
    centre = cell_energy(sea) @ where
    miss = np.arccos(
        centre @ (np.cos(arc) * origin + np.sin(arc) * heading) / np.linalg.norm(centre)
    )
    assert np.degrees(miss) < 1.5  # a rhumb line would end 21° away


def packet(scheme, direction, hours, spread=0, **numerics):
    grid = {"depth": 5000, "x": [-2e5, 7e5], "y": [-3e5, 7e5], "resolution": 1e4}
    sea = free_sea(grid, scheme, step="5min", **numerics)
    blob = np.exp(-(np.hypot(*sea.case.grid.positions) ** 2) / (2 * 3e4**2))
    sea.energy[:, 0] = np.outer(blob, spreading(sea.case.spectrum, direction, spread))
    start = sea.energy.sum(axis=(1, 2)).max()
    advance(sea, hours)
    return sea.case.grid, sea.energy.sum(axis=(1, 2)) / start


@pytest.mark.parametrize("direction", [270, 255, 225])
def test_third_order_keeps_a_packets_peak_better_than_upwind(direction):
    (grid, upwind), (_, third) = (packet(scheme, direction, 8) for scheme in SCHEMES)
    assert 1.25 * upwind.max() < third.max() <= 1
    travelled = np.hypot(*(position @ third / third.sum() for position in grid.positions))
    assert travelled == pytest.approx(SPEED * 8 * 3600, rel=0.01)


def test_smoothing_fills_the_gaps_between_directions():
    def ripple(**numerics):
        grid, energy = packet("third-order", 240, 9, spread=25, **numerics)
        angles, radius = np.radians([15, 22.5, 30]), SPEED * 9 * 3600
        on, between, also_on = grid.weights(radius * np.cos(angles), radius * np.sin(angles)).apply(
            energy
        )
        return 1 - 2 * between / (on + also_on)

    assert ripple(smoothing=0) > 0.7
    assert ripple() < 0.7 * ripple(smoothing=0)


def beach_theory(depths, sea, spectrum):
    """Hs and mean direction by Snell's law and the conservation of each component's flux."""
    fine = SpectralGrid(**(spectrum | {"directions": 720}))
    variance = jonswap(fine, gamma=3.3, **sea) * moment_weights(fine.frequency, 0)[:, None]
    variance, sine = variance[:, fine.eastward > 0], fine.northward[fine.eastward > 0]
    sigma = fine.sigma[:, None]
    k0 = wavenumber(sigma, depths[0])
    flux = variance * fine.direction_step * group_speed(sigma, k0, depths[0]) * np.sqrt(1 - sine**2)
    for depth in depths:
        k = wavenumber(sigma, depth)
        north = sine * k0 / k
        east = np.sqrt(1 - north**2)
        local = flux / (group_speed(sigma, k, depth) * east)
        heading = np.arctan2((local * east).sum(), (local * north).sum())
        yield 4 * np.sqrt(local.sum()), 180 + np.degrees(heading)


@pytest.mark.parametrize("step", [None, "10min"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_plane_beach_follows_linear_theory(scheme, step):
    x = np.arange(0, 1701, 20.0)
    sea, spectrum = SWELL | {"direction": 240}, WW3_SPECTRUM | {"frequencies": 24}
    fields = run(
        "30min",
        step,
        grid={"depth": write_depth(20 - 0.0099 * x, x=x)},
        spectrum=spectrum,
        physics={"package": "none"},
        numerics={"propagation": scheme},
        boundary={"west": sea},
        output={"fields": {"every": "30min"}},
    ).fields.isel(time=-1)
    hs, direction = np.array(list(beach_theory(20 - 0.0099 * x, sea, spectrum))).T
    np.testing.assert_allclose(fields.hs, hs, rtol=0.02)
    assert angle_between(fields.dm, direction).max() < 1.5


@pytest.mark.parametrize("step", [None, "10min"])
def test_the_surf_zone_matches_swan(shared, step):
    peer = np.genfromtxt(shared / "reference/swan/beach.csv", delimiter=",", names=True, dtype=None)
    peer = peer[peer["variant"] == "breaking_friction"]
    fields = run(
        "20min",
        step,
        grid={"depth": write_depth(peer["depth"], x=peer["x"])},
        spectrum=WW3_SPECTRUM,
        physics={"package": "none", "breaking": "on", "friction": "on"},
        boundary={"west": SWELL | {"direction": 240}},
        output={"fields": {"every": "20min"}},
    ).fields
    wet = peer["depth"] > 1
    np.testing.assert_allclose(fields.hs[-1][wet], peer["hs"][wet], rtol=0.03)


@pytest.mark.parametrize("side", ["west", "east", "south", "north"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_swell_enters_by_any_side_and_leaves_without_piling_up(scheme, side):
    direction = {"west": 270, "east": 90, "south": 180, "north": 0}[side]
    fields = run(
        "2h",
        grid={"depth": 4000, "x": [0, 8e3], "y": [0, 8e3], "resolution": 1e3},
        physics={"package": "none"},
        numerics={"propagation": scheme},
        boundary={side: SWELL | {"direction": direction, "spread": 0}},
    ).fields.isel(time=-1)
    np.testing.assert_allclose(fields.hs, 2, rtol=2e-3)
    assert angle_between(fields.dm, direction).max() < 0.01


@given(st.integers(0, 1000), st.sampled_from(SCHEMES), st.sampled_from([8, 24]))
def test_energy_stays_positive_and_never_grows_up_to_the_pole(seed, scheme, directions):
    random = np.random.default_rng(seed)
    lat, lon = np.arange(60.0, 91, 2), np.arange(0.0, 360, 10)
    depth = np.where(random.random((16, 36)) < 0.1, np.nan, 10 ** random.uniform(0, 3.7, (16, 36)))
    grid = {"depth": write_depth(depth, lat=lat, lon=lon)}
    sea = free_sea(grid, scheme, FEW | {"lowest": 0.035, "directions": directions}, step="3h")
    sea.energy[:] = random.random(sea.energy.shape) ** 8
    for _ in range(3):
        before = cell_energy(sea).sum()
        advance(sea, 3)
        assert sea.energy.min() >= 0
        assert cell_energy(sea).sum() <= before * (1 + 1e-6)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_mirrored_coast_gives_a_mirrored_sea(scheme):
    depth = np.random.default_rng(3).uniform(-10, 60, (9, 11))
    axes = {"y": 2e3 * np.arange(9), "x": 2e3 * np.arange(11)}

    def hs(depth, direction):
        grid, wind = {"depth": write_depth(depth, **axes)}, {"speed": 18, "direction": direction}
        return (
            run("2h", grid=grid, wind=wind, numerics={"propagation": scheme}).fields.hs[-1].values
        )

    np.testing.assert_allclose(hs(depth[:, ::-1], 120)[:, ::-1], hs(depth, 240), rtol=2e-3)


@pytest.mark.parametrize("shelf", [np.s_[5, 5], np.s_[5, 5:7], np.s_[4:7, 5:8]], ids=str)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_steep_coarse_bed_does_not_pile_up_energy(scheme, shelf):
    depth = np.full((11, 11), 4000.0)
    depth[shelf] = 10
    swell = {"hs": 3, "tp": 16, "direction": 270, "spread": 15}
    hs = run(
        "24h",
        grid={"depth": write_depth(depth, y=2e4 * np.arange(11), x=2e4 * np.arange(11))},
        spectrum={"frequencies": 12, "lowest": 0.04},
        physics={"package": "none"},
        numerics={"propagation": scheme},
        boundary=dict.fromkeys(["west", "south", "north"], swell),
    ).fields.hs
    assert hs.min() >= 0 and hs.max() < 6
    assert abs(hs[-1] - hs[-2]).max() < 0.01


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_step_four_times_the_courant_limit_of_the_top_row_is_safe(scheme):
    grid = {"depth": 4000, "lon": [0, 40], "lat": [60, 85], "resolution": 1}
    sea = free_sea(grid, scheme, FEW | {"lowest": 0.035}, step="1800s")
    assert sea.case.step.total_seconds() == 1800
    sea.energy[:] = np.random.default_rng(0).random(sea.energy.shape)
    totals = [cell_energy(sea).sum()]
    for _ in range(12):
        advance(sea, 0.5)
        totals.append(cell_energy(sea).sum())
        assert sea.energy.min() >= 0
    assert (np.diff(totals) < 0).all()
