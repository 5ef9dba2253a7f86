"""Trials in threads of this process.

The kernels release the GIL, so threads scale. Unlike processes they share the compiled code and
the input files, start at once, and need no `__main__` guard in the caller's script.
"""

import ctypes
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from gravexp.experiment.executors.base import share_cores
from gravexp.experiment.job import Job, Outcome, limit_blas
from gravexp.experiment.settings.run import RunSettings


class LocalExecutor:
    def __init__(self, at_once: int, threads: int) -> None:
        self._at_once, self._threads = at_once, threads
        self._pool = ThreadPoolExecutor(at_once, thread_name_prefix="trial")
        self._busy: set[int] = set()

    def capacity(self) -> int:
        return self._at_once

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        self._pool.submit(lambda: when_done(self._run(job, number)))

    def close(self) -> None:
        """Return at once. A trial that still runs is stopped when it next leaves a kernel."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        for thread in self._busy.copy():
            stop = ctypes.py_object(KeyboardInterrupt)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), stop)

    def _run(self, job: Job, number: int) -> Outcome:
        self._busy.add(threading.get_ident())
        try:
            return job.run_trial(number, self._threads)
        finally:
            self._busy.discard(threading.get_ident())


@contextmanager
def open_executor(settings: RunSettings, trials: int) -> Iterator[LocalExecutor]:
    executor = LocalExecutor(*share_cores(settings.workers, trials))
    with limit_blas():
        try:
            yield executor
        finally:
            executor.close()
