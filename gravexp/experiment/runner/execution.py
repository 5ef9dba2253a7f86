"""Doing the trials that stored runs still lack. A new run is resumed from its first trial."""

from collections.abc import Sequence
from contextlib import closing

from gravexp.errors import GravexpError, InputError
from gravexp.experiment.job import Failure, Job
from gravexp.experiment.runner.dispatch import Batch, dispatch
from gravexp.experiment.runner.display import Display
from gravexp.store.database import Database
from gravexp.store.records import RunInfo


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run; the message says how to go on."""


def execute(
    database: Database, runs: Sequence[RunInfo], jobs: Sequence[Job], display: Display
) -> GravexpError | None:
    """Run and store what is pending. If trials fail the others go on, and the error is returned."""
    advice = f"Finished trials are kept; go on with `gravexp resume {runs[0].id}`."
    try:
        with database.working_on(runs):
            batches = [
                Batch(run.id, job, pending)
                for run, job in zip(runs, jobs, strict=True)
                if (pending := database.pending_trials(run))
            ]
            return _store_trials(database, batches, sum(r.trials_total for r in runs), display)
    except KeyboardInterrupt:
        display.log("Interrupted.")
        raise Interrupted(f"Interrupted. {advice}") from None
    except GravexpError as error:
        display.log(str(error))
        if isinstance(error, InputError):
            raise
        raise GravexpError(f"{error}\n{advice}") from error


def _store_trials(
    database: Database, batches: list[Batch], total: int, display: Display
) -> GravexpError | None:
    pending = sum(len(batch.numbers) for batch in batches)
    failed, first = 0, None
    with display.progress(total - pending, total) as advance, closing(dispatch(batches)) as ends:
        for ended in ends:
            done = []
            for run, number, outcome in ended:
                if isinstance(outcome.result, Failure):
                    database.record_failure(run, number, outcome.result.message)
                    display.log(f"Trial {number} of run {run} failed.\n{outcome.result.traceback}")
                    failed, first = failed + 1, first or outcome.result
                else:
                    done.append((run, number, outcome.result, outcome.seconds))
            database.write_trials(done)
            for _ in ended:
                advance()
    return _error_for(first, failed, total, display) if first else None


def _error_for(first: Failure, failed: int, total: int, display: Display) -> GravexpError:
    count = f"{failed} of {total} trials failed"
    if first.bad_input:
        return InputError(f"{first.message} ({count}.)" if total > 1 else first.message)
    trace = first.in_plugin and f"\n{first.in_plugin}"
    return GravexpError(
        f"{count}, the first with {first.message}{trace}\n"
        f"The tracebacks are in {display.log_file}; `gravexp resume` tries these trials again."
    )
