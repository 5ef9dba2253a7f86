"""Starting, resuming and repeating runs, through to their summary and report."""

import os
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gravexp.api.plain_text import paragraphs
from gravexp.api.reporting import report_on
from gravexp.api.standby import Standby
from gravexp.api.summary import describe_run, describe_sweep
from gravexp.errors import GravexpError, InputError
from gravexp.experiment.config.composition import Composition
from gravexp.experiment.config.library import Library
from gravexp.experiment.config.overrides import parse_override
from gravexp.experiment.job import Job
from gravexp.experiment.runner import extension
from gravexp.experiment.runner.continuity import changes_since, require_same_models
from gravexp.experiment.runner.creation import create_runs, has_current_versions, new_run, plan_runs
from gravexp.experiment.runner.display import Display
from gravexp.experiment.runner.execution import execute
from gravexp.experiment.runner.stored_jobs import OPERATIONAL_KEYS, is_operational, load_jobs
from gravexp.experiment.runner.verdict import Verdict, judge_rerun
from gravexp.store.database import Database
from gravexp.store.records import NewRun, RunInfo, RunRef


def start(
    database: Database,
    compositions: Sequence[Composition],
    command: str,
    in_memory: Mapping[str, bytes] | None = None,
    *,
    fresh: bool = False,
    quiet: bool = False,
    standby: Standby | None = None,
) -> list[RunInfo]:
    """Store and carry out one run, or the runs of a sweep.

    A sweep that only adds values to a stored one goes on with that, unless it is to be `fresh`.
    """
    plans = plan_runs(compositions, in_memory)
    begun = {} if fresh else extension.begun_already(database, plans)
    if begun:
        database.replan({run.id: plans[place] for place, run in begun.items()}, command)
        others = [plan for place, plan in enumerate(plans) if place not in begun]
        added = iter(extension.join_sweep(database, list(begun.values()), others, command))
        runs = [database.run(begun.get(place) or next(added)) for place in range(len(plans))]
    else:
        runs = create_runs(database, plans, command)
    display = _display(database, runs, quiet)
    if begun:
        display.status(
            f"Sweep {runs[0].sweep_id} has {len(begun)} of these {len(runs)} runs already, so only "
            "what is new is done; --fresh would do it all again."
        )
    return _complete(database, runs, load_jobs(database, runs), display, standby)


def resume(
    database: Database,
    run: RunRef,
    overrides: Sequence[str],
    folders: Iterable[str | os.PathLike[str]] = (),
    *,
    quiet: bool = False,
) -> list[RunInfo]:
    """Finish a run and the rest of its sweep, with any further trials and swept values."""
    info, library = database.run(run), Library.around(folders)
    runs = [info] if info.sweep_id is None else database.runs(sweep=info.sweep_id)
    request = extension.Request.of(overrides, info, library)
    jobs = load_jobs(database, runs, request.operational + request.trials)
    for each, job in zip(runs, jobs, strict=True) if request.trials else ():
        extension.refuse_fewer_trials(each, job)
    further = extension.plan_further_runs(runs, jobs, request.values, library)
    display = _display(database, runs, quiet)
    if further or any(
        len(j.settings.numbers) > r.trials_done for r, j in zip(runs, jobs, strict=True)
    ):
        require_same_models(database, runs, jobs, display)
        if not has_current_versions(info):
            display.status("Warning: other versions began this run; results may differ slightly.")
        runs = _grow(database, runs, request, further, overrides)
        jobs = load_jobs(database, runs, request.operational)
    else:
        display.status("Every trial is done already.")
        _say_what_changed(info, jobs[[each.id for each in runs].index(info.id)], display)
    return _complete(database, runs, jobs, display)


def rerun(
    database: Database, run: RunRef, overrides: Sequence[str], *, quiet: bool = False
) -> tuple[RunInfo, Verdict]:
    """Repeat a run as a new one, and compare the two."""
    original, changes = database.run(run), [parse_override(each) for each in overrides]
    if not original.trials_done:
        raise InputError(f"Run {original.id} has no finished trial to repeat; resume it instead.")
    if refused := [change.key for change in changes if not is_operational(change)]:
        raise InputError(
            f"{refused[0]}: only {', '.join(OPERATIONAL_KEYS)} can change in a rerun. To change "
            "anything else, start a new run."
        )
    [job] = load_jobs(database, [original], changes)
    plan = replace(new_run(job, None, rerun_of=original.id), tags=())
    [repeat] = create_runs(database, [plan], original.command)
    display = _display(database, [repeat], quiet)
    _say_what_changed(original, job, display)
    failure = execute(database, [repeat], [job], display)
    verdict = judge_rerun(database, original, repeat)
    display.say(verdict.text)
    if failure:
        display.status(str(failure))
    return database.run(repeat), verdict


def _grow(
    database: Database,
    runs: Sequence[RunInfo],
    request: extension.Request,
    further: Sequence[NewRun],
    overrides: Sequence[str],
) -> list[RunInfo]:
    """Store what the runs are from now on: their trials, their code, and their sweep's new runs."""
    grown = [each for each in overrides if not is_operational(parse_override(each))]
    command = runs[0].command + f" && gravexp resume last {shlex.join(grown)}" * bool(grown)
    plans = {}
    for run, job in zip(runs, load_jobs(database, runs, request.trials), strict=True):
        swept = run.swept | ({"trials": job.settings.trials} if "trials" in run.swept else {})
        plans[run.id] = replace(new_run(job, run.name, swept=swept), tags=())
    database.replan(plans, command)
    return [*map(database.run, runs), *extension.join_sweep(database, runs, further, command)]


def _say_what_changed(run: RunInfo, job: Job, display: Display) -> None:
    if changes := changes_since(run, job):
        display.status(f"Since run {run.id} began, {' and '.join(changes)}.")


def _complete(
    database: Database,
    runs: list[RunInfo],
    jobs: list[Job],
    display: Display,
    standby: Standby | None = None,
) -> list[RunInfo]:
    if any(job.settings.executor.address and job.settings.executor.kind != "dask" for job in jobs):
        display.status("Warning: executor.address is unused without executor=dask; running here.")
    failure = execute(database, runs, jobs, display)
    runs = [database.run(run) for run in runs]
    if finished := [run for run in runs if run.trials_done]:
        is_reported = any(job.settings.report for job in jobs)
        if standby and is_reported:
            standby.ask([run.id for run in finished])
        alone = len(runs) == 1
        display.say(describe_run(database, runs[0]) if alone else describe_sweep(database, runs))
        if is_reported:
            _report(database, finished, display, standby)
    if failure:
        raise failure
    return runs


def _display(database: Database, runs: list[RunInfo], quiet: bool) -> Display:
    """Open the log, which lies beside an SQLite database, and announce the runs."""
    first, file = min(runs, key=lambda run: run.id), database.path or Path("runs/server")
    display = Display(file.parent / "logs" / f"{file.stem}-{first.id}.log", quiet=quiet)
    display.log(first.command)
    title = f"Run {first.id}" if len(runs) == 1 else f"Runs {first.id} to {max(r.id for r in runs)}"
    swept = f", sweeping {', '.join(first.swept)}" if first.swept else ""
    display.status(f"{title} ({first.method}{swept}) in {database.location}")
    return display


def _report(
    database: Database, runs: list[RunInfo], display: Display, standby: Standby | None
) -> None:
    try:
        page, findings = (standby and standby.answer()) or report_on(database, runs)
    except OSError as error:
        raise GravexpError(
            "The results are stored, but the report could not be written: "
            f"{error.strerror or error}. Try `gravexp report {runs[0].id} --out DIR`."
        ) from error
    if findings:
        display.say(f"\n{paragraphs(findings)}")
    display.say(f"\nReport: {page}")
