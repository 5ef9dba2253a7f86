"""Trials on this machine: in threads, and short ones in forked copies of this process.

The kernels release the GIL, so long trials scale in threads. Those share the compiled code and the
input files, start at once, and need no `__main__` guard in the caller's script. A short trial is
mostly Python, which only separate processes can run side by side.
"""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from gravexp.experiment.executors.base import share_cores
from gravexp.experiment.job import Failure, Job, Outcome, limit_blas
from gravexp.experiment.settings.run import RunSettings
from gravexp.forks import Deputy, deputy, spare_cores
from gravexp.threads import obey

SHORT_SECONDS = 0.5
PATIENCE_SECONDS = 60.0
"""A copy may wait for ever for a lock that one of the caller's own threads held at the fork."""
TRIALS_PER_FORK = 8
"""Fewer would not repay the fork."""


class _Order(NamedTuple):
    """A trial for a copy. The job's config and files come only if its last trial was another's."""

    number: int
    threads: int
    job: tuple[dict[str, Any], Mapping[str, bytes]] | None


class _Fork:
    """One copy, and on either side of the fork the job that it has in hand."""

    def __init__(self, stack: ExitStack) -> None:
        self._job: Job | None = None
        self._deputy: Deputy[_Order, Outcome] = stack.enter_context(deputy(self._respond))

    def run_trial(self, job: Job, number: int, threads: int) -> Outcome | None:
        news = None if job is self._job else (job.config, dict(job.files))
        self._job = job
        self._deputy.ask(_Order(number, threads, news))
        return self._deputy.answer(PATIENCE_SECONDS)

    def _respond(self, order: _Order) -> Outcome:
        self._job = Job.from_config(*order.job) if order.job else self._job
        assert self._job
        return self._job.run_trial(order.number, order.threads)


class LocalExecutor:
    def __init__(self, at_once: int, threads: int, trials: int) -> None:
        self._at_once, self._threads, self._trials_left = at_once, threads, trials
        self._stop = threading.Event()
        self._pool = ThreadPoolExecutor(at_once, "trial", obey, (self._stop,))
        self._unfinished: set[Future[Any]] = set()
        self._short: Job | None = None
        """The latest job to end a short trial here, which has also compiled its kernels."""
        self._may_fork = at_once > 1 and spare_cores() > 0
        self._forks, self._idle_forks = ExitStack(), SimpleQueue[_Fork]()

    def capacity(self) -> int:
        return self._at_once

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        is_worth_it = job is self._short and self._trials_left >= TRIALS_PER_FORK * self._at_once
        if self._may_fork and is_worth_it:
            self._fork()
        self._trials_left -= 1
        self._unfinished = {future for future in self._unfinished if not future.done()}
        self._unfinished.add(self._pool.submit(lambda: when_done(self._run(job, number))))

    def close(self) -> None:
        """Return at once. A trial that still runs ends at its next `stop_if_asked`."""
        self._pool.shutdown(wait=False, cancel_futures=True)
        self._stop.set()
        self._forks.close()

    def _fork(self) -> None:
        """Only between trials, since a copy would wait for ever for any lock that one holds."""
        if wait(self._unfinished, 4 * SHORT_SECONDS).not_done:
            self._short = None
            return
        self._may_fork = False
        with suppress(OSError):  # no room for another process
            for _ in range(self._at_once):
                self._idle_forks.put(_Fork(self._forks))

    def _run(self, job: Job, number: int) -> Outcome:
        if job is self._short and (outcome := self._run_in_fork(job, number)):
            return outcome
        if self._stop.is_set():
            raise KeyboardInterrupt
        outcome = job.run_trial(number, self._threads)
        is_short = outcome.seconds < SHORT_SECONDS and not isinstance(outcome.result, Failure)
        # A user's code may print, keep state or hold what does not survive a fork.
        if is_short and job is not self._short and not job.users_plugins:
            self._short = job
        return outcome

    def _run_in_fork(self, job: Job, number: int) -> Outcome | None:
        try:
            fork = self._idle_forks.get_nowait()
        except Empty:
            return None
        if outcome := fork.run_trial(job, number, self._threads):
            self._idle_forks.put(fork)
        return outcome


@contextmanager
def open_executor(settings: RunSettings, trials: int) -> Iterator[LocalExecutor]:
    executor = LocalExecutor(*share_cores(settings.workers, trials), trials)
    with limit_blas():
        try:
            yield executor
        finally:
            executor.close()
