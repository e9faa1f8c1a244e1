"""Running cases and scoring them, in this process or side by side in several."""

import logging
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import NamedTuple

import wavecast
from wavecast.analysis.calibration.targets import Match, Target
from wavecast.errors import InputError, RunError, TryAgainError

#: A run is given one more thread only for this many points.
_POINTS_PER_THREAD = 400


class Job(NamedTuple):
    """One run of one case, of `points` sea points, to be scored against each of some targets."""

    config: Path
    overrides: Sequence[str]
    targets: Sequence[Target]
    points: int


#: The match with each target, or why the run failed.
Outcome = list[Match] | RunError | InputError


class Workers:
    """Cores that have no job of their own become threads of the others' runs."""

    def __init__(self, cores: int, most_runs: int) -> None:
        self._cores, self._most_runs = cores, min(cores, most_runs)
        self._pool: ProcessPoolExecutor | None = None
        self._scratch = tempfile.TemporaryDirectory(prefix="wavecast-", ignore_cleanup_errors=True)

    def outcomes(self, jobs: Sequence[Job]) -> Iterator[Outcome]:
        """In the order of the jobs, each as soon as it is known."""
        at_once = max(1, min(len(jobs), self._most_runs))
        shared = [self._cores // at_once] * len(jobs), [self._scratch.name] * len(jobs)
        if at_once == 1:
            yield from map(_outcome, jobs, *shared)
            return
        # Processes, because the netCDF library is not safe in threads.
        self._pool = self._pool or ProcessPoolExecutor(
            self._most_runs, multiprocessing.get_context("spawn"), _begin_work
        )
        try:
            yield from self._pool.map(_outcome, jobs, *shared)
        except BrokenProcessPool:
            raise RunError(
                "a worker was killed, perhaps for want of memory. Run the same command with fewer "
                "--workers to go on"
            ) from None

    def close(self) -> None:
        if self._pool:
            # The pool itself would wait for every run that has begun.
            for process in list(self._pool._processes.values()):
                process.kill()
            self._pool.shutdown(cancel_futures=True)
        self._scratch.cleanup()


def _begin_work() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _outcome(job: Job, threads: int, scratch: str) -> Outcome:
    threads = min(threads, max(1, job.points // _POINTS_PER_THREAD))
    before = logging.root.manager.disable
    logging.disable(logging.WARNING)  # what a case has to say was said when it was checked
    try:
        with tempfile.TemporaryDirectory(dir=scratch) as folder:
            # Quoted, because a value is read as YAML.
            place = "output.directory='{}'".format(folder.replace("'", "''"))
            wavecast.run(job.config, [*job.overrides, place], threads=threads)
            return [target.match(Path(folder)) for target in job.targets]
    except (RunError, InputError) as error:
        return error
    except TryAgainError:
        raise TryAgainError("Stopped by SIGTERM. Run the same command again to go on") from None
    finally:
        logging.disable(before)
