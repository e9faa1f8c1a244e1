"""The docs that can be checked against the code."""

import ast
import re
import runpy

from support import ROOT


def test_the_config_reference_is_current():
    script = runpy.run_path(str(ROOT / "scripts/config_reference.py"))
    assert script["PAGE"].read_text("utf-8") == script["page"](), "run `make docs`"


def test_each_package_imports_only_from_those_above_it_on_the_architecture_page():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    layers = re.findall(r"^\| `(\w+)/` \|", page, re.MULTILINE)
    assert set(layers) == {path.parent.name for path in ROOT.glob("wavecast/*/__init__.py")}
    for rank, layer in enumerate(layers):
        for path in ROOT.glob(f"wavecast/{layer}/*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("wavecast."):
                    assert node.module.split(".")[1] not in layers[rank + 1 :], path
