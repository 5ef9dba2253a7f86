"""Feeding trials to an executor, a few at a time, so that memory stays flat."""

import importlib
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby, islice
from queue import Empty, SimpleQueue

from gravexp.experiment.executors.base import Executor
from gravexp.experiment.job import Job, Outcome

POLL_SECONDS = 0.5
QUEUED_PER_WORKER = 3
GATHERING_SECONDS = 0.2
"""Trials that end faster than this are handed over together, and so share a transaction."""


@dataclass(frozen=True)
class Batch:
    """The trials of one run that remain to be done."""

    run: int
    job: Job
    numbers: Sequence[int]


Finished = tuple[int, int, Outcome]
"""The run, the trial's number and what came of it."""


def dispatch(batches: Sequence[Batch]) -> Generator[list[Finished], None, None]:
    """Yield trials as they end. The runs of a sweep share an executor, and so overlap."""
    for _, alike in groupby(batches, lambda b: (b.job.settings.executor, b.job.settings.workers)):
        group = list(alike)
        settings, trials = group[0].job.settings, sum(len(batch.numbers) for batch in group)
        module = importlib.import_module(f"gravexp.experiment.executors.{settings.executor.kind}")
        with module.open_executor(settings, trials) as executor:
            yield from _feed(executor, group, trials)


def _feed(executor: Executor, batches: list[Batch], trials: int) -> Iterator[list[Finished]]:
    waiting = ((batch, number) for batch in batches for number in batch.numbers)
    finished: SimpleQueue[Finished] = SimpleQueue()

    def submit(batch: Batch, number: int) -> None:
        executor.submit(batch.job, number, lambda end: finished.put((batch.run, number, end)))

    submitted = received = 0
    gathered: list[Finished] = []
    due = time.monotonic()
    while received < trials:
        room = QUEUED_PER_WORKER * executor.capacity() - (submitted - received)
        for batch, number in islice(waiting, max(0, room)):
            submit(batch, number)
            submitted += 1
        with suppress(Empty):
            patience = max(due - time.monotonic(), 0) if gathered else POLL_SECONDS
            gathered.append(finished.get(timeout=patience))
            received += 1
        if gathered and (received == trials or time.monotonic() >= due):
            yield gathered
            gathered, due = [], time.monotonic() + GATHERING_SECONDS
