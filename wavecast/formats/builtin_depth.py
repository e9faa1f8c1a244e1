"""The world ocean's depths that come with the package: ETOPO5, as 255 levels of depth."""

from pathlib import Path

from wavecast.compiled.arrays import Array
from wavecast.formats import netcdf
from wavecast.formats.layout import Layout
from wavecast.formats.relief import Relief

PATH = Path(__file__).parent.parent / "data" / "etopo5.nc"


def builtin_relief() -> Relief:
    with netcdf.opened(PATH) as dataset:
        layout = Layout.of(dataset, dataset["level_of_cell"], PATH)
        depth_of_level = netcdf.values(dataset["depth_of_level"])

    def read(rows: Array, columns: Array) -> Array:
        with netcdf.opened(PATH) as dataset:
            dataset.set_auto_mask(False)
            return depth_of_level[layout.read(dataset["level_of_cell"], rows, columns).astype(int)]

    return Relief("the built-in depths", layout.kind, layout.x, layout.y, read)
