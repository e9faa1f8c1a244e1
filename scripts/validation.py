"""Run the experiments, and rewrite the tables of docs/validation.md.

Finished runs are kept in out/validation, and are used again while their resolved config is the
same. After a change to the model itself, pass --fresh.
"""

import argparse
import logging
import re
import shutil
import sys

from experiments import cavaleri, chen, lalbeharry, lee, packages
from experiments.runs import CASES, ROOT, STORE

PAGE = ROOT / "docs" / "validation.md"

#: By the comment that stands above each on the page.
TABLES = {
    "packages": packages.packages,
    "lee": lee.hindcasts,
    "coarse": packages.coarse,
    "swell": lee.swell,
    "lalbeharry": lalbeharry.sandy,
    "atlantic": lalbeharry.atlantic,
    "chen": chen.globe,
    "rays": cavaleri.rays,
    "winds": packages.winds,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"of {', '.join(TABLES)}; by default, all")
    parser.add_argument("--fresh", action="store_true", help="forget the finished runs")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"there is no table {', '.join(unknown)}. Choose from {', '.join(TABLES)}")
    if not CASES.is_dir():
        sys.exit(f"{CASES} is missing. It holds the cases' depths, winds and buoy records.")
    if options.fresh:
        shutil.rmtree(STORE, ignore_errors=True)
    logging.getLogger("wavecast").setLevel(logging.ERROR)
    for name in options.tables or TABLES:
        table = TABLES[name]()
        print(f"{name}\n{table}", flush=True)
        marked = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
        text = re.sub(marked, rf"\1{table}\n\2", PAGE.read_text("utf-8"), flags=re.DOTALL)
        PAGE.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
