"""Trials in threads of this process.

The kernels release the GIL, so threads scale. Unlike processes they share the compiled code and
the input files, start at once, and need no `__main__` guard in the caller's script.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from gravexp.experiment.executors.base import share_cores
from gravexp.experiment.job import Job, Outcome, limit_blas
from gravexp.experiment.settings.run import RunSettings
from gravexp.threads import obey


class LocalExecutor:
    def __init__(self, at_once: int, threads: int) -> None:
        self._at_once, self._threads = at_once, threads
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(at_once, "trial", obey, (self._stop,))

    def capacity(self) -> int:
        return self._at_once

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        self._pool.submit(lambda: when_done(job.run_trial(number, self._threads)))

    def close(self) -> None:
        """Return at once. A trial that still runs ends at its next `stop_if_asked`."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        self._stop.set()


@contextmanager
def open_executor(settings: RunSettings, trials: int) -> Iterator[LocalExecutor]:
    executor = LocalExecutor(*share_cores(settings.workers, trials))
    with limit_blas():
        try:
            yield executor
        finally:
            executor.close()
