"""The `wavecast` command, watched from inside: `probe.py steps|kernels REPORT run CONFIG …`.

REPORT gets JSON: the spectra's shape and bytes, and when each step began and ended. With `kernels`
it also gets each kernel's calls and seconds within those steps.
"""

import cProfile
import json
import os
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any


def watch_steps(findings: dict[str, Any], profile: cProfile.Profile | None) -> None:
    """Note the outer grid's steps. The first loads kernels from the cache, so is not profiled."""
    from wavecast.runs.model import Model

    advance, steps = Model.advance, findings.setdefault("steps", [])

    def watched(model: Model, *arguments: Any) -> Any:
        if model.case.label:
            return advance(model, *arguments)
        findings.update(shape=model.energy.shape, bytes=model.energy.nbytes)
        step = partial(advance, model, *arguments)
        began = time.time()
        result = profile.runcall(step) if profile and steps else step()
        steps.append((began, time.time()))
        return result

    setattr(Model, "advance", watched)  # noqa: B010


def unchain_programs() -> None:
    """One plain function among a program's calls has them all made from Python, and so seen."""
    from wavecast.compiled.program import Program

    build = Program.__init__

    def unchained(program: Program, slot: Any, calls: Any) -> None:
        build(program, slot, [*calls, partial(lambda: None)])

    setattr(Program, "__init__", unchained)  # noqa: B010


def kernel_costs(profile: cProfile.Profile) -> dict[str, tuple[int, float]]:
    """The calls and seconds of every compiled function that Python called."""
    from numba.extending import is_jitted

    names = {
        value.__code__: f"{value.__module__.removeprefix('wavecast.')}.{value.__name__}"
        for name, module in list(sys.modules.items())
        if name.startswith("wavecast.")
        for value in vars(module).values()
        if is_jitted(value)
    }
    return {
        names[entry.code]: (entry.callcount, entry.totaltime)
        for entry in profile.getstats()
        if entry.code in names
    }


def main() -> None:
    mode, report, *arguments = sys.argv[1:]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does before it loads numpy
    profile = cProfile.Profile() if mode == "kernels" else None
    if profile:
        os.environ["NUMBA_ENABLE_SYS_MONITORING"] = "1"  # Python 3.12 hides kernels without it
        unchain_programs()
    findings: dict[str, Any] = {}
    watch_steps(findings, profile)

    from wavecast.cli import main as wavecast

    wavecast(arguments, standalone_mode=False)
    if len(findings["steps"]) < 2:
        sys.exit("This measurement needs a run of at least two steps.")
    if profile:
        findings["kernels"] = kernel_costs(profile)
    Path(report).write_text(json.dumps(findings))


if __name__ == "__main__":
    main()
