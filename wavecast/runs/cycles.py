"""Running forecast cycles, each from the state that the one before left."""

import logging
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import filelock

from wavecast.compiled.ranks import ALONE, Ranks
from wavecast.errors import InputError, NotThereError, TryAgainError
from wavecast.formats.atomic import writing
from wavecast.formats.cycle_status import (
    STATUS_FILE,
    cycle_folder,
    cycles_in,
    finished_cycles,
    last_finished,
    write_status,
)
from wavecast.formats.restart import Restart, restart_name
from wavecast.runs import loop
from wavecast.runs.case import Case, prepare, require_writable
from wavecast.runs.cycle_plan import CyclePlan
from wavecast.times import format_time
from wavecast.version import __version__

log = logging.getLogger(__name__)

_COLD_REMEDY = "To start again without it, run `wavecast cycle --cold`"


def run_cycles(
    plan: CyclePlan, at: datetime | None, threads: int | None, cold: bool, ranks: Ranks = ALONE
) -> Path:
    """Run a cycle, after any that were missed, and return its folder."""
    with ExitStack() as held:
        ranks.on_lead(lambda: held.enter_context(_locked(plan.directory)))
        last, target = ranks.on_lead(lambda: _last_and_wanted(plan, at))
        folder = cycle_folder(plan.directory, target)
        if ranks.on_lead((folder / STATUS_FILE).exists):
            log.info("Cycle %s is already done, in %s", format_time(target), folder)
            return folder
        if cold or last is None:
            with ranks.together():
                case = prepare(plan.config(target, from_calm=last is not None))
            _run_one(plan, target, case, threads, ranks)
            return folder
        every = plan.settings.every
        if plan.align(target, last) != target:
            raise InputError(
                f"--at {format_time(target)}: is not a whole number of cycles from the last one, "
                f"{format_time(last)}"
            )
        cycle = min(last + every, target)
        while cycle <= target:
            with ranks.together():
                case = _warm_case(plan, cycle, missed=cycle < target)
            _run_one(plan, cycle, case, threads, ranks)
            cycle += every
        return folder


def next_case(plan: CyclePlan, at: datetime | None) -> Case:
    """What `wavecast check` reports on: the cycle that would run, with its state if that exists."""
    last, cycle = _last_and_wanted(plan, at)
    if last and cycle == last + plan.settings.every:
        return _warm_case(plan, cycle, missed=False)
    return prepare(plan.config(cycle, from_calm=last is not None))


def _last_and_wanted(plan: CyclePlan, at: datetime | None) -> tuple[datetime | None, datetime]:
    last = last_finished(plan.directory)
    wanted = at or plan.latest(last) or last
    assert wanted is not None  # with no finished cycle, `latest` finds one or raises
    return last, wanted


@contextmanager
def _locked(directory: Path) -> Iterator[None]:
    """The system drops this lock when the process ends, however it ends."""
    require_writable(directory)
    with writing(directory):
        directory.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(directory / ".lock")
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            raise TryAgainError(f"Another cycle is already running in {directory}") from None
    try:
        yield
    finally:
        lock.release()


def _warm_case(plan: CyclePlan, cycle: datetime, missed: bool) -> Case:
    before = cycle - plan.settings.every
    path = cycle_folder(plan.directory, before) / restart_name(cycle - plan.settings.look_back)
    if not path.exists():
        raise InputError(
            f"{path}: is missing, and cycle {format_time(cycle)} needs that state. {_COLD_REMEDY}"
        )
    try:
        state = Restart.open(path)
    except InputError as error:
        raise InputError(f"{error}. {_COLD_REMEDY}") from None
    try:
        return prepare(plan.config(cycle, state))
    except NotThereError as error:
        if not missed:
            raise
        log.warning("%s. Missed cycle %s runs without its forecast", error, format_time(cycle))
    try:
        return prepare(plan.config(cycle, state, with_forecast=False))
    except NotThereError as error:
        raise InputError(
            f"{error}\nMissed cycle {format_time(cycle)} cannot be caught up, so the state cannot "
            f"be carried forward. {_COLD_REMEDY}"
        ) from None


def _run_one(
    plan: CyclePlan, cycle: datetime, case: Case, threads: int | None, ranks: Ranks
) -> None:
    began, config = time.monotonic(), case.config
    if case.initial.restart:
        log.info("Cycle %s starts from %s", format_time(cycle), case.initial.summary)
    else:
        log.warning(
            "Cycle %s is a cold start, from %s. Its first days will be too low",
            format_time(cycle), case.initial.summary,
        )  # fmt: skip
    try:
        largest_hs = loop.run(case, threads, ranks=ranks)
    except TryAgainError:
        raise TryAgainError(
            f"Stopped by SIGTERM. The next `wavecast cycle` runs {format_time(cycle)} again"
        ) from None
    status = {
        "cycle": f"{cycle.isoformat()}Z",
        "status": "finished",
        "start": f"{config.time.start.isoformat()}Z",
        "end": f"{config.time.stop.isoformat()}Z",
        "cold_start": case.initial.restart is None,
        "initial": case.initial.summary,
        "largest_hs": round(largest_hs, 2),
        "finished_at": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "wall_seconds": round(time.monotonic() - began, 1),
        "wavecast_version": __version__,
    }
    ranks.on_lead(lambda: _finish(plan, cycle, status))


def _finish(plan: CyclePlan, cycle: datetime, status: dict[str, Any]) -> None:
    write_status(cycle_folder(plan.directory, cycle), status)
    if cycle == max(finished_cycles(plan.directory)):
        write_status(plan.directory, status)
    if plan.settings.keep:
        _prune(plan.directory, plan.settings.keep, cycle)


def _prune(directory: Path, keep: int, newest: datetime) -> None:
    oldest_kept = min(newest, list(finished_cycles(directory))[-keep:][0])
    for cycle, folder in cycles_in(directory).items():
        if cycle < oldest_kept:
            try:
                (folder / STATUS_FILE).unlink(missing_ok=True)  # so half a cycle never looks whole
                shutil.rmtree(folder)
            except OSError as error:
                log.warning("%s: cannot be pruned: %s", folder, error.strerror or error)
