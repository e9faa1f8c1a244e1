"""Time wavecast on one core, whole process, beside other models' commands, or measure its scaling.

The machine's load changes from minute to minute, so the commands take turns and only a ratio from
one run of this script counts.
"""

import argparse
import tempfile
from pathlib import Path

from benchmark import costs, peers, scaling
from benchmark.cases import Bench

MEASUREMENTS = {
    "kernels": (costs.kernels, "each kernel's cost, beside one copy of the spectrum"),
    "startup": (costs.startup, "the time until the first step, with a warm cache"),
    "parallel": (scaling.parallel, "two threads, and two ranks, against one"),
    "scaling": (scaling.growth, "ten times the sea points, and a run ten times as long"),
    "global": (scaling.globe, "a day of the globe at 0.5°, with 36 × 24 bins"),
}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument(
        "--set", action="append", default=[], dest="overrides", metavar="KEY=VALUE",
        help="override a key in every run of wavecast",
    )  # fmt: skip
    parser.add_argument("--accuracy", action="store_true", help="compare with a 1 min step")
    group = parser.add_argument_group("shell commands that run another model's step, and no more")
    for name, match in peers.MATCHES.items():
        group.add_argument(f"--{name}", dest=name, metavar="COMMAND", help=match.title)
    group.add_argument(
        "--peer", action="append", default=[], metavar="COMMAND",
        help="any model, against wam4 with upwind; repeatable",
    )  # fmt: skip
    group = parser.add_argument_group("measurements of wavecast alone")
    for name, (_, meaning) in MEASUREMENTS.items():
        group.add_argument(f"--{name}", action="store_true", help=meaning)
    group.add_argument(
        "--small", action="store_true", help="try --parallel, --scaling or --global on a toy grid"
    )
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    return options


def main() -> None:
    options = parse()
    given = vars(options)
    commands = {name: given[name] for name in peers.MATCHES if given[name]}
    measurements = [measure for name, (measure, _) in MEASUREMENTS.items() if given[name]]
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.overrides, options.repeats, options.small)
        if commands or options.peer or options.accuracy or not measurements:
            peers.side_by_side(bench, commands, options.peer, options.accuracy)
        for measure in measurements:
            measure(bench)


if __name__ == "__main__":
    main()
