from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import config, write_depth

from wavecast import InputError
from wavecast.config.load import load_config
from wavecast.formats.builtin_depth import PATH
from wavecast.runs.grids import build_grid


def grid(**keys):
    settings = load_config(config(grid=keys))
    return build_grid(settings.grid, settings.spectrum.grid())


def depth_at(made, lon, lat):
    weights = made.weights(np.array([lon]), np.array([lat]))
    return weights.apply(made.depth)[0] if weights.served[0] else None


def test_the_builtin_world_has_its_seas_and_no_dry_depressions():
    world = grid(depth="builtin", lon=[-180, 180], lat=[-90, 90], resolution=0.5)
    assert world.x.periodic and world.sea.shape == (361, 720)
    area = (world.widths[0] * world.widths[1]).sum()
    assert area == pytest.approx(3.62e14, rel=0.02)
    assert world.depth @ (world.widths[0] * world.widths[1]) / area == pytest.approx(3690, rel=0.02)
    for lon, lat, low, high in [(3, 56, 40, 100), (18, 35, 3000, 4500), (34, 43, 1800, 2300)]:
        assert low < depth_at(world, lon, lat) < high
    assert [depth_at(world, *place) for place in [(27, 29.5), (137.2, -28.6), (90, 45)]] == [
        None
    ] * 3
    assert PATH.stat().st_size < 5e6


@pytest.mark.parametrize(("first", "second"), [([-10, 10], [350, 10]), ([170, -170], [170, 190])])
def test_longitudes_in_either_convention_give_the_same_depths(first, second):
    a, b = (grid(depth="builtin", lon=lon, lat=[40, 60], resolution=0.5) for lon in (first, second))
    assert a.sea.shape == (41, 41)
    np.testing.assert_allclose(a.depth_map, b.depth_map)


def test_a_file_brings_its_own_axes_in_any_order():
    depth = np.array([[1, 2, 3], [4, np.nan, -6]])
    made = grid(depth=write_depth(depth.T[:, ::-1], lon=[5, 6, 7], lat=[11, 10]))
    np.testing.assert_array_equal(made.depth_map, [[1, 2, 3], [4, np.nan, np.nan]])
    assert made.kind == "sphere" and list(made.y.values) == [10, 11]


def test_a_finer_source_is_averaged_over_the_wet_part_of_each_cell():
    depth = [10, 20, 60, 30, np.nan, 50, -1, -1, 90]
    made = grid(depth=write_depth(depth, x=np.arange(9)), x=[1, 7], resolution=3)
    np.testing.assert_allclose(made.depth_map, [[30, 40, np.nan]])


def test_an_uneven_profile_is_kept_or_interpolated():
    Path("beach.csv").write_text("x,depth\n0,20\n100,10\n400,1\n")
    np.testing.assert_allclose(grid(depth="beach.csv").widths[0], [100, 200, 300])
    np.testing.assert_allclose(grid(depth="beach.csv", resolution=100).depth, [20, 10, 7, 4, 1])


def test_a_file_that_does_not_say_its_sign_is_asked_about():
    xr.Dataset({"z": ("x", [-5.0, -9, 3])}, {"x": [0, 1, 2]}).to_netcdf("z.nc")
    with pytest.raises(InputError, match=r"z\.nc.*grid\.positive"):
        grid(depth="z.nc")
    assert list(grid(depth="z.nc", positive="up").depth) == [5, 9]


def test_a_grid_beyond_its_file_or_without_sea_is_refused():
    path = write_depth(np.ones((2, 2)), lat=[0, 1], lon=[0, 1])
    with pytest.raises(InputError, match="does not hold the grid"):
        grid(depth=path, lon=[0, 3], lat=[0, 1], resolution=0.5)
    with pytest.raises(InputError, match="no sea"):
        grid(depth="builtin", lon=[80, 90], lat=[40, 50], resolution=1)
