"""Saying what a run will do."""

import math

from wavecast.domain.grid import describe_extent
from wavecast.runs.case import Case
from wavecast.runs.memory import format_bytes, memory_needed
from wavecast.solvers.explicit import crossing_rates
from wavecast.solvers.sweep import COURANT
from wavecast.times import format_duration, format_time


def _steps(case: Case) -> str:
    time = case.config.time
    return (
        f"{math.ceil((time.stop - time.start) / case.step):,} steps of {format_duration(case.step)}"
    )


def headline(case: Case) -> str:
    config, size = case.config, case.grid.size
    points = f"{size:,} sea point{'s' * (size > 1)}"
    return f"{config.name}: {config.physics.package}, {points}, {_steps(case)}"


def summary(case: Case) -> str:
    """The resolved settings, then what follows from them as comments: itself a valid config."""
    grid, spectrum, time = case.grid, case.spectrum, case.config.time
    courant = crossing_rates(grid, case.medium).max() * case.step.total_seconds()
    shape = " × ".join(str(len(axis)) for axis in grid.axes.values())
    facts = {
        "grid": ", ".join(
            filter(
                None, [grid.kind, "periodic" * grid.x.periodic, shape, describe_extent(grid.axes)]
            )
        ),
        "sea points": f"{grid.size:,}, {grid.depth.min():.4g} to {grid.depth.max():.5g} m deep",
        "spectrum": f"{spectrum.frequencies} frequencies from {spectrum.frequency[0]:.4g} to "
        f"{spectrum.frequency[-1]:.4g} Hz, {spectrum.directions} directions",
        "time": f"{format_time(time.start)} to {format_time(time.stop)}",
        "time steps": f"{_steps(case)}; the longest waves propagate in "
        f"{math.ceil(courant / COURANT)} sub-step(s)",
        "wind": case.wind_summary,
        "stations": ", ".join(case.stations.names) if case.stations else "none",
        "memory": f"about {format_bytes(memory_needed(grid.sea.size, grid.size, spectrum))}",
    }
    lines = [f"# {name + ':':<12}{fact}" for name, fact in facts.items()]
    return "\n".join([case.config.to_yaml(), *lines])
