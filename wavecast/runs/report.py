"""Saying what a run will do."""

import math

from wavecast.domain.grid import describe_extent
from wavecast.runs.case import Case
from wavecast.runs.clock import crossing_time
from wavecast.runs.memory import format_bytes
from wavecast.solvers.sweep import COURANT
from wavecast.times import format_duration, format_time


def _steps(case: Case) -> str:
    time = case.config.time
    if time.stationary:
        return "stationary"
    if case.config.numerics.solver == "rays":
        return "along rays"
    return (
        f"{math.ceil((time.stop - time.start) / case.step):,} steps of {format_duration(case.step)}"
    )


def headline(case: Case) -> str:
    config, size = case.config, case.grid.size
    points = f"{size:,} sea point{'s' * (size > 1)}"
    return f"{case.label or config.name}: {config.physics.package}, {points}, {_steps(case)}"


def summary(case: Case) -> str:
    """The resolved settings, then what follows from them as comments: itself a valid config."""
    time = case.config.time
    lines = [case.config.to_yaml()]
    for member in case.family():
        lines += ["#", f"# nest {member.label}"] if member.label else []
        lines += [f"# {name + ':':<11} {fact}" for name, fact in _facts(member).items()]
    span = f"{format_time(time.start)} to {format_time(time.stop)}"
    lines += ["#", f"# time:       {'stationary' if time.stationary else span}"]
    if case.config.batch:
        lines += [f"# conditions: {', '.join(case.config.batch)}. The first is shown"]
    return "\n".join([*lines, f"# memory:     about {format_bytes(case.memory())}"])


def _facts(case: Case) -> dict[str, str]:
    grid, spectrum = case.grid, case.spectrum
    courant = case.step.total_seconds() / crossing_time(case.config, grid)
    parts = f"; the longest waves propagate in {math.ceil(courant / COURANT)} sub-step(s)"
    shape = " × ".join(str(len(axis)) for axis in grid.axes.values())
    shaded = int(((grid.transparency(0) < 1) | (grid.transparency(1) < 1)).sum())
    kind = "periodic " * grid.x.periodic + grid.kind
    return {
        "grid": ", ".join(filter(None, [kind, shape, describe_extent(grid.axes)])),
        "depth": grid.source,
        "sea points": f"{grid.size:,}, {grid.depth.min():.4g} to {grid.depth.max():.5g} m deep"
        + (f"; {shaded:,} partly blocked by small islands" if shaded else ""),
        "spectrum": f"{spectrum.frequencies} frequencies from {spectrum.frequency[0]:.4g} to "
        f"{spectrum.frequency[-1]:.4g} Hz, {spectrum.directions} directions",
        "time steps": _steps(case) + parts * (case.config.numerics.solver == "explicit"),
        "wind": case.wind_summary,
        **case.waters_summary,
        "boundary": "; ".join(case.feeds) or "none",
        "initial": case.initial.summary,
        "stations": ", ".join(case.stations.names) if case.stations else "none",
    }
