"""The time loop."""

import logging
import time
from contextlib import closing, suppress
from pathlib import Path

from wavecast.compiled.threads import Team, available_cores
from wavecast.config.schema import Config
from wavecast.errors import RunError
from wavecast.runs.case import prepare
from wavecast.runs.clock import step_ends
from wavecast.runs.model import Model
from wavecast.runs.output import Recorder
from wavecast.runs.progress import Progress
from wavecast.runs.report import headline

log = logging.getLogger(__name__)

#: Unless asked, a thread is added only for this many points, and only up to this many threads.
_POINTS_PER_THREAD, _MOST_THREADS = 400, 8


def run(config: Config, threads: int | None = None) -> Path:
    """Run a config, and return the folder of its results."""
    began = time.monotonic()
    case = prepare(config)
    useful = max(1, case.grid.size // _POINTS_PER_THREAD)
    threads = threads or min(available_cores(), useful, _MOST_THREADS)
    log.info("%s, on %d thread%s", headline(case), threads, "s" * (threads > 1))
    start, end = config.time.start, config.time.stop
    with closing(Team(threads)) as team:
        model = Model(case, team)
        recorder = Recorder(model)
        try:
            recorder.write_due()
            with closing(Progress(start, end)) as progress:
                for now in step_ends(start, start, end, [case.step, *recorder.intervals]):
                    model.advance(now)
                    recorder.write_due()
                    progress.update(now)
        except BaseException:
            with suppress(RunError):
                recorder.close(finished=False)
            raise
        recorder.close(finished=True)
    log.info(
        "Done in %.1f s. The results are in %s", time.monotonic() - began, config.output.directory
    )
    return config.output.directory
