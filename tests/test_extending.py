"""The example of docs/extending.md, run as a reader would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from support import ROOT

from wavecast.domain.constants import GRAVITY
from wavecast.physics.komen import Komen
from wavecast.physics.packages import register


def test_the_example_runs_and_its_term_is_its_formula():
    page = (ROOT / "docs/extending.md").read_text("utf-8")
    Path("phillips.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], "utf-8")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "phillips.py"], check=True, env=environment)
    sea = xr.load_dataset("out/phillips/points.nc").isel(site=0, time=-1)
    sigma = 2 * np.pi * sea.freq
    density = sea.efth.mean("dir") * 360 / (2 * np.pi)
    saturation = sigma**5 / (2 * GRAVITY**2) * density
    expected = -6e-5 * (saturation / 1.75e-3) ** 2 * sigma * sea.efth
    assert 2 < sea.hs < 6
    assert abs(sea.sds - expected).sum() < 1e-3 * abs(expected).sum()


def test_a_scheme_cannot_take_an_unknown_term_or_a_name_of_ours():
    with pytest.raises(ValueError, match="Did you mean 'whitecapping'"):
        register("whitecaping")
    with pytest.raises(ValueError, match="another name"):
        register("whitecapping")(Komen)
    with pytest.raises(TypeError, match="Scheme"):
        register("whitecapping")(dict)
