"""Starting a run or a cycle, alone or as one of several MPI ranks."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from wavecast.compiled.ranks import ALONE, Ranks
from wavecast.config.document import Document
from wavecast.config.load import Source, output_directory, read_document, validate
from wavecast.config.schema import Config
from wavecast.errors import WavecastError
from wavecast.runs import loop
from wavecast.runs.case import prepare
from wavecast.runs.memory import ONE_RANK_ONLY

log = logging.getLogger(__name__)


def start_run(source: Source, overrides: Iterable[str], threads: int | None, resume: bool) -> Path:
    with _team_for(source, overrides) as (document, ranks):
        with ranks.together():
            config = validate(document)
        if config.time.stationary or config.numerics.solver == "rays":
            if ranks.size > 1:
                log.warning("This runs on 1 of the %d ranks: %s", ranks.size, ONE_RANK_ONLY)
            ranks.on_lead(lambda: _run(config, threads, resume, ALONE), long=True)
        else:
            _run(config, threads, resume, ranks)
    return config.output.directory


def _run(config: Config, threads: int | None, resume: bool, ranks: Ranks) -> None:
    with ranks.together():
        case = prepare(config)
    if config.numerics.solver == "rays":
        from wavecast.runs import rays

        rays.run(case, threads, resume)
    else:
        loop.run(case, threads, resume, ranks)


def start_cycle(
    source: Source, overrides: Iterable[str], at: datetime | None, threads: int | None, cold: bool
) -> Path:
    from wavecast.runs.cycle_plan import CyclePlan
    from wavecast.runs.cycles import run_cycles

    with _team_for(source, overrides) as (document, ranks):
        return run_cycles(CyclePlan(document), at, threads, cold, ranks)


@contextmanager
def _team_for(source: Source, overrides: Iterable[str]) -> Iterator[tuple[Document, Ranks]]:
    """Ranks that write to different folders are an ensemble, and each runs alone."""
    ranks, messages = Ranks.of_launch(), logging.getLogger("wavecast")
    level = messages.level
    with ranks.aborting():
        with ranks.together():
            document = read_document(source, overrides)
            directory = output_directory(document)
        if len(set(ranks.everyones(directory))) > 1:
            ranks = ALONE
        try:
            if not ranks.lead:  # it would repeat what the lead says
                messages.setLevel(logging.CRITICAL)
            yield document, ranks
        except WavecastError as error:
            error.alone = ranks is ALONE
            raise
        finally:
            messages.setLevel(level)
