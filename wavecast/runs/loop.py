"""The time loop, with its restarts."""

import logging
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from wavecast.compiled.threads import Team, available_cores
from wavecast.errors import TryAgainError
from wavecast.formats.restart import Restart
from wavecast.runs.case import Case
from wavecast.runs.clock import is_due
from wavecast.runs.family import Family
from wavecast.runs.progress import Progress
from wavecast.runs.report import headline
from wavecast.runs.resume import resume_point
from wavecast.runs.stationary import solve
from wavecast.times import format_time

log = logging.getLogger(__name__)

#: Unless asked, a thread is added only for this many points, and only up to this many threads.
_POINTS_PER_THREAD, _MOST_THREADS = 400, 8


def run(case: Case, threads: int | None = None, resume: bool = False) -> Family:
    """Run a case and its nests, and return them in their final state."""
    began, config = time.monotonic(), case.config
    resumed = resume_point(case) if resume and not config.time.stationary else None
    useful = max(1, max(grid.grid.size for grid in case.family()) // _POINTS_PER_THREAD)
    threads = threads or min(available_cores(), useful, _MOST_THREADS)
    log.info("%s, on %d thread%s", headline(case), threads, "s" * (threads > 1))
    for feed in case.feeds:
        log.info("  boundary: %s", feed)
    for nest in list(case.family())[1:]:
        log.info("  nest %s", headline(nest))
    with closing(Team(threads)) as team:
        family = solve(case, team) if config.time.stationary else _march(case, team, resumed)
    seconds = time.monotonic() - began
    log.info("Done in %.1f s. The results are in %s", seconds, config.output.directory)
    return family


def _march(case: Case, team: Team, resumed: Restart | None) -> Family:
    earlier = resumed or case.initial.restart
    with _stop_requests() as stop:
        family = Family(
            case, team, earlier.step_origin if earlier else case.config.time.start, resumed
        )
        finished = False
        try:
            for member in family.members():
                member.recorder.open(append=resumed is not None)
            _advance(family, stop)
            finished = True
        finally:
            family.close(finished)
    return family


def _advance(family: Family, stop: threading.Event) -> None:
    config = family.model.case.config
    start, end, restarts = config.time.start, config.time.stop, config.output.restart
    every, stops = (restarts.every, restarts.at) if restarts else (None, ())
    if restarts and (every or not stops):
        stops = (*stops, end)
    with closing(Progress(family.model.time, end)) as progress:
        for now in family.step_ends(end, stops, every):
            family.step(now)
            progress.update(now)
            # A restart's name holds whole seconds.
            stopping = stop.is_set() and now < end and not now.microsecond
            if stopping or now in stops or (every and is_due(now, start, every)):
                path = family.write_restart()
                if stopping:
                    raise TryAgainError(
                        f"Stopped by SIGTERM at {format_time(now)}. The state is in {path}. "
                        "Run again with --resume to go on"
                    )


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """An event that SIGTERM sets. Only the main thread can catch signals."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    before = signal.signal(signal.SIGTERM, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGTERM, before)
