"""A bar on a terminal, and a line for each tenth of the run anywhere else."""

import logging
import sys
import time
from datetime import datetime, timedelta

from wavecast.times import format_time

log = logging.getLogger(__name__)


class Progress:
    def __init__(self, start: datetime, end: datetime) -> None:
        self._start, self._length = start, end - start
        self._began = time.monotonic()
        self._tenths = 0
        self._bar = None
        if sys.stderr.isatty() and log.isEnabledFor(logging.INFO):
            from tqdm import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
            self._bar = tqdm(total=1.0, bar_format=layout, desc=format_time(start), leave=False)

    def update(self, now: datetime) -> None:
        done = (now - self._start) / self._length
        if self._bar is not None:
            self._bar.set_description_str(f"{now:%Y-%m-%d %H:%M}", refresh=False)
            self._bar.update(done - self._bar.n)
        elif int(10 * done) > self._tenths:
            self._tenths = int(10 * done)
            left = timedelta(seconds=round((time.monotonic() - self._began) * (1 / done - 1)))
            log.info("%3d%%  %s  %s left", 100 * done, f"{now:%Y-%m-%d %H:%M}", left)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
