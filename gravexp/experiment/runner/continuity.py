"""Making sure that the trials which are added to a run follow the model of those it has.

A new revision of a method, or an edited plug-in, often leaves a given run's results as they were.
So finished trials are done again, and the run goes on only if they come out the same.
"""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain

from gravexp.errors import InputError
from gravexp.experiment.job import Failure, Job
from gravexp.experiment.runner.creation import plugin_sources
from gravexp.experiment.runner.dispatch import Batch, dispatch
from gravexp.experiment.runner.display import Display
from gravexp.plugins.methods import method_revision
from gravexp.store.database import Database
from gravexp.store.digest import departures
from gravexp.store.records import RunInfo

REPLAYED = 8
"""Enough to meet each case of an experiment that takes its cases in turn."""


def changes_since(run: RunInfo, job: Job) -> list[str]:
    """A phrase for each part of the run's code that is not what it was."""
    stored = {(each.kind, each.name): each.sha256 for each in run.plugins}
    found = [
        f"the {each.kind} {each.name} has changed"
        for each in plugin_sources(job)
        if stored.get((each.kind, each.name)) != each.sha256
    ]
    if (revision := method_revision(run.method)) != run.revision:
        found.append(f"the method {run.method} has changed (revision {run.revision} to {revision})")
    return found


def require_same_models(
    database: Database, runs: Sequence[RunInfo], jobs: Sequence[Job], display: Display
) -> None:
    """Raise `InputError` if the finished trials are not what the code gives now."""
    for run, job in zip(runs, jobs, strict=True):
        if not (changes := changes_since(run, job)):
            continue
        since = f"Since run {run.id} began, {' and '.join(changes)}"
        is_growing = len(job.settings.numbers) > run.trials_done
        numbers = list(database.digests(run))[: REPLAYED if is_growing else 1]
        check = f" Repeating {len(numbers)} of its trials, to see if that matters."
        display.status(f"{since}.{check if numbers else ''}")
        if numbers and (difference := _first_difference(database, Batch(run.id, job, numbers))):
            raise InputError(
                f"{since}, and so have its results: {difference}. Going on would mix two models, "
                f"so it is left as it is. `gravexp rerun {run.id}` does all its trials anew, as "
                f"another run{'; its own command repeats the whole sweep' * bool(run.sweep_id)}."
            )


def _first_difference(database: Database, batch: Batch) -> str | None:
    with closing(dispatch([batch])) as ends:
        for run, number, outcome in chain.from_iterable(ends):
            if isinstance(outcome.result, Failure):
                return f"trial {number} now fails with {outcome.result.message}"
            if found := departures(database.result(run, number), outcome.result):
                return f"in trial {number}, {found[0]}"
    return None
