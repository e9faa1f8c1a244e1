import os
import subprocess
import sys
import zipfile
from pathlib import Path

from support import ROOT, Results


def test_the_wheel_runs_outside_the_checkout_and_compiles_once(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall("site")
    Path("site/wavecast/__pycache__").touch()  # stands in for a read-only install, even for root
    environment = os.environ | {"PYTHONPATH": "site", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)

    def wavecast(*words):
        words = [sys.executable, "-m", "wavecast", *words]
        return subprocess.run(words, env=environment, check=True, capture_output=True, text=True)

    wavecast("init")
    first, second = (wavecast("run", "taiwan.yaml", "--set", "time.duration=6h") for _ in range(2))
    assert "Compiling" in first.stderr and "Compiling" not in second.stderr
    assert list(Path("cache/wavecast").rglob("*.nbi"))
    assert Results("out/taiwan").fields.hs[-1].max() > 2
