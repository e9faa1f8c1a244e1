import tracemalloc
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
from support import SCHEMES, SWELL, config, run, write_depth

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


FIELD = np.array([[-30, -20, -10.5], [-9, np.nan, 4]])  # elevation, from the south-west
ROWS = [
    (f"{120 + i / 100}", f"{22 + j / 100}", FIELD[j, i])
    for j in (1, 0)
    for i in range(3)
    if (j, i) != (1, 1)
]
TEXTS = {
    "ESRI": (
        "ncols 3\nnrows 2\nxllcorner 119.995\nyllcorner 21.995\ncellsize 0.01\nNODATA_value -50\n-9 -50 4\n-30 -20 -10.5",
        {"positive": "up"},
    ),
    "XYZ": ("# soundings\n" + "\n".join(f"{x}\t{y} {z}" for x, y, z in ROWS), {"positive": "up"}),
    "table": (
        "Lat;Lon;Depth (m)\n" + "\n".join(f"{y};{x};{-z}".replace(".", ",") for x, y, z in ROWS),
        {},
    ),
    "SWAN": (
        "90 -99 -40 300\n200 105",
        {
            "layout": {
                "origin": [120, 22],
                "points": [3, 2],
                "spacing": [0.01, 0.01],
                "first_row": "north",
                "factor": 0.1,
            }
        },
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_text_formats_give_the_same_grid_and_ask_what_they_do_not_say(name):
    text, keys = TEXTS[name]
    Path("depth.txt").write_text(text)
    made = grid(depth="depth.txt", **keys)
    np.testing.assert_allclose(made.depth_map, np.where(FIELD < 0, -FIELD, np.nan))
    np.testing.assert_allclose([*made.x.values, *made.y.values], [120, 120.01, 120.02, 22, 22.01])
    assert made.kind == "sphere"
    for key in keys:
        with pytest.raises(InputError, match=rf"grid\.{key}"):
            grid(depth="depth.txt")


def test_coordinates_that_could_be_degrees_or_metres_are_asked_about():
    Path("tank.csv").write_text("x,y,depth\n0,0,1\n1,0,1\n0,1,1\n1,1,2")
    with pytest.raises(InputError, match=r"grid\.coordinates"):
        grid(depth="tank.csv")
    assert grid(depth="tank.csv", coordinates="metres").kind == "plane"


def test_only_a_window_of_a_global_gebco_file_is_read():
    with netCDF4.Dataset("gebco.nc", "w") as file:  # the chunks that are not written take no room
        for name, size, first in (("lat", 43200, -90), ("lon", 86400, -180)):
            file.createDimension(name, size)
            file.createVariable(name, "f8", name)[:] = first + (np.arange(size) + 0.5) / 240
        elevation = file.createVariable("elevation", "i2", ("lat", "lon"), chunksizes=(240, 240))
        elevation[21000:22200, :600], elevation[21000:22200, -600:] = -100, -300
    tracemalloc.start()
    made = grid(depth="gebco.nc", lon=[179, -179], lat=[-1, 1], resolution=0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    np.testing.assert_allclose(made.depth_map[2], [300, 300, 200, 100, 100])
    assert peak < 50e6


def test_ponds_go_but_lakes_and_seas_at_the_edge_stay():
    depth = np.full((30, 30), np.nan)
    depth[:, :10] = depth[3:13, 15:25] = depth[0, 28] = depth[20:22, 20:22] = 10
    path = write_depth(depth, y=1e4 * np.arange(30), x=1e4 * np.arange(30))
    assert (grid(depth=path).size, grid(depth=path, ponds="keep").size) == (401, 405)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("columns", [slice(42, 45), slice(48, 52)], ids=["in a cell", "across two"])
@pytest.mark.parametrize("side", ["west", "east", "south"])
def test_islands_smaller_than_a_cell_block_their_share(scheme, columns, side):
    depth = np.full((50, 100), 3000.0)
    depth[np.isin(np.arange(50) % 10, [3, 4, 5, 6]), columns] = -1
    along, across = ("y", "x") if side == "south" else ("x", "y")
    path = write_depth(
        depth, **{across: 100.0 * np.arange(50) + 50, along: 100.0 * np.arange(100) + 50}
    )
    keys = {"depth": path, along: [500, 9500], across: [500, 4500], "resolution": 1000}
    swell = SWELL | {"spread": 0, "direction": {"west": 270, "east": 90, "south": 180}[side]}
    for obstructions, share in ((True, 0.6), (False, 1)):
        hs = run(
            "2h",
            grid=keys | {"obstructions": obstructions},
            physics={"package": "none"},
            numerics={"propagation": scheme},
            boundary={side: swell},
        ).fields.hs[-1]
        before, after = hs.isel({across: 2, along: [-2, 0] if side == "east" else [1, -1]})
        assert (before, after) == pytest.approx((2, 2 * np.sqrt(share)), rel=0.01)


def test_a_profile_of_few_points_is_joined_by_straight_lines_through_the_shore():
    Path("beach.csv").write_text("x,depth\n0,9\n1000,-1\n")
    depth = grid(depth="beach.csv", resolution=100).depth
    assert depth == pytest.approx([9, 8, 7, 6, 5, 4, 3, 2, 1])
