"""Finding where a stopped run can go on from."""

import logging

from wavecast.config.compare import first_difference
from wavecast.errors import InputError
from wavecast.formats import records
from wavecast.formats.restart import Restart, restarts_in
from wavecast.runs.case import Case
from wavecast.runs.output import Product, products
from wavecast.times import format_time

log = logging.getLogger(__name__)


def resume_point(case: Case) -> Restart | None:
    """The latest restart of this config up to which all its output is there. None: start again."""
    config = case.config
    written: list[tuple[Product, int]] = []
    for grid in case.family():
        for product in products(grid):
            count = 0
            if product.path.exists():
                earlier, count = records.inspect(product.path)
                if key := first_difference(earlier, grid.config.to_yaml()):
                    raise InputError(
                        f"{product.path}: is from a run with another `{key}`, so it cannot be "
                        "resumed. Run without --resume, or start from a restart with `initial`"
                    )
            if count > product.records_until(config.time.stop):
                raise InputError(f"{product.path}: goes on past the end of this run")
            written.append((product, count))
    for path in restarts_in(config.output.directory):
        try:
            restart = Restart.open(path)
        except InputError as error:
            raise InputError(f"{error}. Remove it to resume from an earlier restart") from None
        ours = not first_difference(restart.config, config.to_yaml())
        reached = all(count >= product.records_until(restart.time) for product, count in written)
        if ours and reached and config.time.start < restart.time <= config.time.stop:
            log.info("Resuming at %s, from %s", format_time(restart.time), path)
            return restart
    log.info("There is no restart of this run to resume from, so it starts at the beginning.")
    return None
