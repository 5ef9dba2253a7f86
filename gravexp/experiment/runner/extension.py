"""Growing stored runs: by more trials, or by more values of the keys that their sweep varies."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from gravexp.errors import InputError
from gravexp.experiment.config.composition import Composition, recompose
from gravexp.experiment.config.library import Library
from gravexp.experiment.config.overrides import MOST_JOBS, parse_override, refuse_decimal_comma
from gravexp.experiment.config.plugin_settings import offered_model
from gravexp.experiment.config.schema import accepted_types
from gravexp.experiment.config.tree import Change
from gravexp.experiment.job import Job
from gravexp.experiment.runner.creation import (
    create_runs,
    further_names,
    has_current_versions,
    name_stem,
    plan_runs,
)
from gravexp.experiment.runner.stored_jobs import OPERATIONAL_KEYS, is_operational
from gravexp.store.database import Database
from gravexp.store.records import NewRun, PluginInfo, RunInfo

_NO_PART_OF_A_TRIAL = {"name", "tags", "trials", "style", *OPERATIONAL_KEYS}


@dataclass(frozen=True)
class Request:
    """What the overrides of `resume` ask for."""

    operational: list[Change]
    trials: list[Change]
    values: dict[str, list[Any]]
    """Further values of swept keys, as typed."""

    @classmethod
    def of(cls, overrides: Sequence[str], run: RunInfo, library: Library) -> "Request":
        request = cls([], [], {})
        for override in overrides:
            change = parse_override(override, library)
            if is_operational(change):
                request.operational.append(change)
            elif change.key == "trials":
                request.trials.append(change)
            elif change.key in run.swept:
                swept = parse_override(override, library, multirun=True)
                request.values[change.key] = swept.value if swept.swept else [swept.value]
            else:
                allowed = dict.fromkeys([*OPERATIONAL_KEYS, "trials", *run.swept])
                raise InputError(
                    f"{change.key}: only {', '.join(allowed)} can change for a stored run. To "
                    "change anything else, start a new run."
                )
        return request


def refuse_fewer_trials(run: RunInfo, job: Job) -> None:
    if job.settings.trial_numbers:
        raise InputError(f"trials: run {run.id} holds chosen trials only; start a new run.")
    if job.settings.trials < run.trials_total:
        raise InputError(
            f"trials: run {run.id} has {run.trials_total} trials, and resuming can only add to "
            f"them. Give the new total, such as trials={run.trials_total + job.settings.trials}."
        )


def plan_further_runs(
    runs: Sequence[RunInfo], jobs: Sequence[Job], values: Mapping[str, list[Any]], library: Library
) -> list[NewRun]:
    """A run for each new value, at every setting of the sweep's other keys."""
    points = [Composition(job.settings, run.swept) for run, job in zip(runs, jobs, strict=True)]
    for key, typed in values.items():
        refuse_decimal_comma(key, typed, accepted_types(offered_model(runs[0].method), key))
        if len(points) * len(typed) > MOST_JOBS:
            raise InputError(f"{key}: the sweep would have more than {MOST_JOBS:,} runs.")
        _require_repeatable(points, key, library)
        by_values = {_text(point.swept): point for point in points}
        for point, value in product(list(points), typed):
            moved = _moved(point, key, value, library)
            by_values.setdefault(_text(moved.swept), moved)
        points = list(by_values.values())
    files = {path: content for job in jobs for path, content in job.files.items()}
    return plan_runs(points[len(runs) :], files)


def join_sweep(
    database: Database, runs: Sequence[RunInfo], plans: Sequence[NewRun], command: str
) -> list[RunInfo]:
    """Store the planned runs as further ones of the sweep of `runs`."""
    named = [
        replace(plan, name=name, config={**plan.config, "name": name})
        for plan, name in zip(plans, further_names(runs, len(plans)), strict=True)
    ]
    return create_runs(database, named, command, runs[0].sweep_id) if named else []


def begun_already(database: Database, plans: Sequence[NewRun]) -> dict[int, RunInfo]:
    """The latest sweep that the planned one merely adds runs to: its runs, by their plan's place.

    They must have the same settings, name, input files, code and libraries.
    """
    sweeps: dict[int | None, list[RunInfo]] = {}
    for run in database.runs() if len(plans) > 1 else []:
        sweeps.setdefault(run.sweep_id, []).append(run)
    sweeps.pop(None, None)
    places = {_identity(plan): place for place, plan in enumerate(plans)} if sweeps else {}
    for runs in reversed(sweeps.values()):
        found = {places.get(_identity(run), -1): run for run in runs}
        is_part = -1 not in found and len(found) == len(runs) < len(plans)
        if is_part and all(_can_serve(database, run, plans[at]) for at, run in found.items()):
            return found
    return {}


def _can_serve(database: Database, run: RunInfo, plan: NewRun) -> bool:
    hashes = {path: hashlib.sha256(content).hexdigest() for path, content in plan.files.items()}
    return (
        run.status != "running"
        and run.trials_total <= plan.trials
        and name_stem(run.name) == name_stem(plan.name)
        and has_current_versions(run)
        and database.input_hashes(run) == hashes
    )


def _identity(run: RunInfo | NewRun) -> str:
    return _text([_model(run.config), run.revision, _hashes(run.plugins)])


def _hashes(plugins: Iterable[PluginInfo]) -> list[str]:
    return sorted(plugin.sha256 for plugin in plugins)


def _moved(point: Composition, key: str, value: Any, library: Library) -> Composition:
    moved = recompose(point.settings.model_dump(mode="json"), [Change(key, value)], library)
    return Composition(moved.settings, {**point.swept, **moved.swept})


def _require_repeatable(points: Sequence[Composition], key: str, library: Library) -> None:
    """A stored config is resolved: it no longer shows what followed from the key's value.

    If changing that value alone turns each run into its neighbour, nothing else did.
    """
    first_alike: dict[str, Composition] = {}
    for point in points:
        other = first_alike.setdefault(_text({**point.swept, key: None}), point)
        if key == "experiment" or not (
            _leads_to(other, point, key, library) and _leads_to(point, other, key, library)
        ):
            raise InputError(
                f"{key}: other settings follow from it in this sweep, which its stored configs do "
                "not record. Give the sweep's own command again with the further values: only "
                "the new runs are done."
            )


def _leads_to(start: Composition, end: Composition, key: str, library: Library) -> bool:
    reached = _moved(start, key, end.swept[key], library).settings
    return _model(reached.model_dump(mode="json")) == _model(end.settings.model_dump(mode="json"))


def _model(config: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in config.items() if key not in _NO_PART_OF_A_TRIAL}


def _text(value: Any) -> str:
    """The same for 1 and 1.0, and whatever the order of keys."""
    return json.dumps(json.loads(json.dumps(value), parse_float=_number), sort_keys=True)


def _number(text: str) -> float:
    number = float(f"{float(text):.15g}")  # an earlier sweep may hold 0.30000000000000004
    return int(number) if number.is_integer() else number
