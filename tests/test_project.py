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
        for path in ROOT.glob(f"wavecast/{layer}/**/*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.module.startswith("wavecast."):
                    assert node.module.split(".")[1] not in layers[rank + 1 :], path


def test_every_link_between_the_docs_has_its_page_and_heading():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\(([\w/.]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert target.exists(), f"{page.name}: {name}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                slugs = {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
                assert anchor in slugs, f"{page.name}: {name}#{anchor}"
