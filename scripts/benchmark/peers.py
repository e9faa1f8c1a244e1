"""wavecast beside other models, each against the settings that do the same work."""

import platform
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmark.cases import Bench, Run
from benchmark.process import Cost, in_turns, one_core, ratio, timed


class Match(NamedTuple):
    peer: str
    settings: str
    #: Overrides of the Atlantic case, or None for the stationary shoal.
    overrides: tuple[str, ...] | None

    @property
    def title(self) -> str:
        return f"{self.peer}, against {self.settings}"


MATCHES = {
    "wam": Match("WAM", "wam4, upwind", ()),
    "ww3": Match(
        "WAVEWATCH III",
        "st4, third-order",
        ("physics.package=st4", "numerics.propagation=third-order"),
    ),
    "swan": Match(
        "SWAN",
        "wam4, implicit upwind, 20 min steps",
        ("numerics.solver=implicit", "time.step=20min"),
    ),
    "swan-shoal": Match("SWAN", "the stationary shoal, no source terms", None),
}


def side_by_side(bench: Bench, commands: dict[str, str], others: list[str], accuracy: bool) -> None:
    """`commands` are by their name in MATCHES. `others` meet the same settings as WAM."""
    rivals = {name: [(MATCHES[name].peer, command)] for name, command in commands.items()}
    if others or not rivals:
        rivals.setdefault("wam", []).extend((command, command) for command in others)
    runs = {name: _our_run(bench, name) for name in rivals}
    turns = []
    for name, run in runs.items():
        turns += [run.command(), *(command for _, command in rivals[name])]
    with one_core():
        for run in runs.values():
            timed(run.command())  # fills the compile cache, and fails before any peer has run
        costs = iter(in_turns(turns, bench.repeats))

    print(f"\nWhole process on one {platform.machine()} core, median of {bench.repeats}")
    for name, run in runs.items():
        match, hs, ours = MATCHES[name], run.last_hs(), next(costs)
        settings = ", then ".join([match.settings, *bench.overrides])
        print(f"\n{settings}: {len(hs):,} sea points, largest Hs {hs.max():.2f} m")
        print("  wall s   CPU s   CPU over wavecast's")
        print(_row("wavecast", ours, ours))
        for label, _ in rivals[name]:
            print(_row(label, next(costs), ours))
        if accuracy and match.overrides is not None:
            print(f"Hs against a 1 min step: {_step_error(run):.1%} (RMS over mean)")


def _our_run(bench: Bench, name: str) -> Run:
    overrides = MATCHES[name].overrides
    return bench.shoal(name) if overrides is None else bench.atlantic(name, *overrides)


def _row(label: str, costs: list[Cost], ours: list[Cost]) -> str:
    wall, cpu = median(cost.wall for cost in costs), median(cost.cpu for cost in costs)
    times = "1" if costs is ours else ratio((c.cpu for c in costs), (c.cpu for c in ours))
    return f"{wall:8.2f}{cpu:8.2f}   {times:22}{label}"


def _step_error(run: Run) -> float:
    fine = run.but("fine", "time.step=1min")
    timed(fine.command())
    reference = fine.last_hs()
    return float(np.sqrt(np.mean((run.last_hs() - reference) ** 2)) / reference.mean())
