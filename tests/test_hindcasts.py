"""Real storms against real buoys. The limits are 5% above WAVEWATCH III 7.14's errors."""

from datetime import datetime

import pytest
from support import ROOT

import wavecast
from wavecast.analysis.buoys import Buoys
from wavecast.analysis.verify import verify


@pytest.mark.parametrize(
    ("case", "since", "package", "count", "limit"),
    [
        ("sandy", datetime(2012, 10, 28), "wam3", 810, 1.18),
        ("sandy", datetime(2012, 10, 28), "wam4", 810, 1.35),
        ("superior", datetime(2012, 10, 1, 23, 50), "wam3", 689, 0.32),
        ("superior", datetime(2012, 10, 1, 23, 50), "wam4", 689, 0.36),
    ],
)
def test_height_error(shared, tmp_path, case, since, package, count, limit):
    overrides = [f"physics.package={package}", f"output.directory={tmp_path}"]
    wavecast.run(ROOT / f"configs/cases/{case}.yaml", overrides)
    exclude = ["44020"] * (case == "sandy")
    (verdict,) = verify([tmp_path], Buoys([shared / f"cases/{case}/observed.csv"]), since, exclude)
    assert verdict.pooled["hs"].n == count
    assert verdict.pooled["hs"].rmse <= limit
