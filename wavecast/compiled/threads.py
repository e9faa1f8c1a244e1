"""Sharing independent tasks among threads."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from wavecast.compiled.denormals import flushed_denormals

Task = TypeVar("Task")


def available_cores() -> int:
    """The cores this process may use, which a batch system can restrict."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Team:
    """A fixed number of workers, of which the calling thread is the first."""

    def __init__(self, size: int) -> None:
        self.size = size
        #: Where to cut a job into tasks, from 0 to 1. They get ever shorter, so that the threads
        #: finish together.
        self.cuts = [0.0]
        while size > 1 and self.cuts[-1] < 1 - 1 / (32 * size):
            self.cuts.append(self.cuts[-1] + max(1 - self.cuts[-1], 1 / 16) / (2 * size))
        self.cuts.append(1.0)
        self._pool = ThreadPoolExecutor(max(1, size - 1), thread_name_prefix="wavecast")

    def share(self, work: Callable[[int, Task], None], tasks: Iterable[Task]) -> None:
        """Call work(worker, task) for every task, in any order, and wait for them all.

        A task must write only what is its own, and use only the scratch space of its worker.
        Then the result does not depend on the number of workers.
        """
        queue = deque(tasks)

        def drain(worker: int) -> None:
            with flushed_denormals():
                while True:
                    try:
                        task = queue.popleft()
                    except IndexError:
                        return
                    work(worker, task)

        helpers = [self._pool.submit(drain, n) for n in range(1, min(self.size, len(queue)))]
        try:
            drain(0)
        finally:
            queue.clear()
            wait(helpers)
        for helper in helpers:
            helper.result()

    def close(self) -> None:
        self._pool.shutdown()
