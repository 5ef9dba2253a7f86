"""What the runner needs of an executor."""

import os
from collections.abc import Callable
from typing import Any, Protocol

from gravexp.experiment.job import Job, Outcome


class Executor(Protocol):
    def capacity(self) -> int:
        """How many trials can run at this moment."""

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        """Start a trial. `when_done` is called from another thread."""


def available_cores() -> int:
    """The cores that this process may use, which on a cluster node is not all of them."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def share_cores(workers: int | None, trials: int) -> tuple[int, int]:
    """How many trials to run at once, and how many threads each of them gets."""
    cores = workers or available_cores()
    at_once = max(1, min(cores, trials))
    return at_once, cores // at_once
