"""What the runner needs of an executor."""

from collections.abc import Callable
from typing import Any, Protocol

from gravexp.experiment.job import Job, Outcome
from gravexp.threads import available_cores


class Executor(Protocol):
    def capacity(self) -> int:
        """How many trials can run at this moment."""

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        """Start a trial. `when_done` is called from another thread."""


def share_cores(workers: int | None, trials: int) -> tuple[int, int]:
    """How many trials to run at once, and how many threads each of them gets."""
    cores = workers or available_cores()
    at_once = max(1, min(cores, trials))
    return at_once, cores // at_once
