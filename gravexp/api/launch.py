"""Starting, resuming and repeating runs, through to their summary and report."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gravexp.api.plain_text import paragraphs
from gravexp.api.reporting import write_comparison, write_report
from gravexp.api.summary import describe_run, describe_sweep
from gravexp.errors import GravexpError, InputError
from gravexp.experiment.config.composition import Composition
from gravexp.experiment.job import Job
from gravexp.experiment.runner.creation import create_rerun, create_runs, current_versions
from gravexp.experiment.runner.display import Display
from gravexp.experiment.runner.execution import execute, load_jobs
from gravexp.experiment.runner.verdict import Verdict, judge_rerun
from gravexp.store.database import Database
from gravexp.store.records import RunInfo, RunRef


def start(
    database: Database,
    compositions: Sequence[Composition],
    command: str,
    in_memory: Mapping[str, bytes] | None = None,
    *,
    quiet: bool = False,
) -> list[RunInfo]:
    """Store and carry out one run, or the runs of a sweep."""
    runs = create_runs(database, compositions, command, in_memory)
    return _complete(database, runs, load_jobs(database, runs, []), _display(database, runs, quiet))


def resume(
    database: Database, run: RunRef, overrides: Sequence[str], *, quiet: bool = False
) -> list[RunInfo]:
    """Finish a run and, if it is part of a sweep, the rest of that."""
    info = database.run(run)
    runs = [info] if info.sweep_id is None else database.runs(sweep=info.sweep_id)
    jobs, display = load_jobs(database, runs, overrides), _display(database, runs, quiet)
    if all(each.status == "done" for each in runs):
        display.status("Every trial is done already.")
    elif info.versions != current_versions():
        display.status("Warning: other versions began this run, so results may differ slightly.")
    return _complete(database, runs, jobs, display)


def rerun(
    database: Database, run: RunRef, overrides: Sequence[str], *, quiet: bool = False
) -> tuple[RunInfo, Verdict]:
    """Repeat a run as a new one, and compare the two."""
    original = database.run(run)
    if not original.trials_done:
        raise InputError(f"Run {original.id} has no finished trial to repeat; resume it instead.")
    [job] = load_jobs(database, [original], overrides)
    repeat = create_rerun(database, original, job, original.command)
    display = _display(database, [repeat], quiet)
    execute(database, [repeat], [job], display)
    verdict = judge_rerun(database, original, repeat)
    display.say(verdict.text)
    return database.run(repeat), verdict


def _complete(
    database: Database, runs: list[RunInfo], jobs: list[Job], display: Display
) -> list[RunInfo]:
    if any(job.settings.executor.address and job.settings.executor.kind != "dask" for job in jobs):
        display.status("Warning: executor.address is unused without executor=dask; running here.")
    failure = execute(database, runs, jobs, display)
    runs = [database.run(run) for run in runs]
    if finished := [run for run in runs if run.trials_done]:
        alone = len(runs) == 1
        display.say(describe_run(database, runs[0]) if alone else describe_sweep(database, runs))
        if any(job.settings.report for job in jobs):
            _report(database, finished, display)
    if failure:
        raise failure
    return runs


def _display(database: Database, runs: list[RunInfo], quiet: bool) -> Display:
    """Open the log, which lies beside an SQLite database, and announce the runs."""
    first, file = runs[0], database.path or Path("runs/server")
    display = Display(file.parent / "logs" / f"{file.stem}-{first.id}.log", quiet=quiet)
    display.log(first.command)
    title = f"Run {first.id}" if len(runs) == 1 else f"Runs {first.id} to {runs[-1].id}"
    swept = f", sweeping {', '.join(first.swept)}" if first.swept else ""
    display.status(f"{title} ({first.method}{swept}) in {database.location}")
    return display


def _report(database: Database, runs: list[RunInfo], display: Display) -> None:
    try:
        if len(runs) == 1:
            page = write_report(database, runs[0])
        else:
            page, findings = write_comparison(database, runs)
            display.say(f"\n{paragraphs(findings)}")
    except OSError as error:
        raise GravexpError(
            f"The results are stored, but the report could not be written: {error}. "
            f"Try `gravexp report {runs[0].id} --out DIR`."
        ) from error
    display.say(f"\nReport: {page}")
