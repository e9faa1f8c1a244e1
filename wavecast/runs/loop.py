"""The time loop, with its restarts."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, nullcontext

from wavecast.compiled.ranks import ALONE, Ranks
from wavecast.compiled.threads import Team, available_cores
from wavecast.errors import TryAgainError
from wavecast.formats.restart import Restart
from wavecast.runs.case import Case
from wavecast.runs.clock import is_due
from wavecast.runs.family import Family
from wavecast.runs.memory import ONE_RANK_ONLY, is_divisible
from wavecast.runs.model import Model
from wavecast.runs.progress import Progress
from wavecast.runs.report import headline
from wavecast.runs.resume import resume_point
from wavecast.runs.stationary import solve
from wavecast.times import format_time

log = logging.getLogger(__name__)

#: Unless asked, a thread is added only for this many points, and only up to this many threads.
_POINTS_PER_THREAD, _MOST_THREADS = 400, 8


def run(
    case: Case, threads: int | None = None, resume: bool = False, ranks: Ranks = ALONE
) -> float:
    """Run a case and its nests. In time, returns the largest Hs that was written."""
    began, config = time.monotonic(), case.config
    resumed = (
        ranks.on_lead(lambda: resume_point(case)) if resume and not config.time.stationary else None
    )
    useful = max(grid.grid.size for grid in case.family()) // _POINTS_PER_THREAD
    threads = threads or max(1, min(min(available_cores(), useful) // ranks.size, _MOST_THREADS))
    spread = f"{ranks.size} ranks of " * (ranks.size > 1)
    log.info("%s, on %s%d thread%s", headline(case), spread, threads, "s" * (threads > 1))
    for feed in case.feeds:
        log.info("  boundary: %s", feed)
    for nest in list(case.family())[1:]:
        log.info("  nest %s", headline(nest))
    largest_hs = 0.0
    with closing(Team(threads)) as team:
        if config.time.stationary:
            solve(case, team)
        else:
            largest_hs = _march(case, team, resumed, ranks)
    seconds = time.monotonic() - began
    log.info("Done in %.1f s. The results are in %s", seconds, config.output.directory)
    return largest_hs


def _march(case: Case, team: Team, resumed: Restart | None, ranks: Ranks) -> float:
    earlier = resumed or case.initial.restart
    origin = earlier.step_origin if earlier else case.config.time.start
    with _stop_requests() as stop:
        family = Family(case, team, origin, resumed, ranks)
        for member in family.members():
            _explain_sharing(member.model)
        finished = False
        try:
            for member in family.members():
                member.recorder.open(append=resumed is not None)
            _advance(family, lambda: any(ranks.everyones(stop.is_set())))
            finished = True
        finally:
            with ranks.together() if finished else nullcontext():
                family.close(finished)
    return max(member.recorder.largest_hs for member in family.members())


def _explain_sharing(model: Model) -> None:
    share, case = model.share, model.case
    if share.working.size < share.ranks.size:
        reason = "it has too few rows" if is_divisible(case.config) else ONE_RANK_ONLY
        log.warning(
            "%s runs on %d of the %d ranks: %s",
            f"Nest {case.label}" if case.label else "The grid",
            share.working.size, share.ranks.size, reason,
        )  # fmt: skip


def _advance(family: Family, asked_to_stop: Callable[[], bool]) -> None:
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
            stopping = asked_to_stop() and now < end and not now.microsecond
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
