"""The jobs of stored runs, from the database and the plug-ins that are loaded."""

from collections.abc import Sequence
from typing import Any

from gravexp.errors import InputError
from gravexp.experiment.config.composition import recompose
from gravexp.experiment.config.library import PACKAGED
from gravexp.experiment.config.tree import Change
from gravexp.experiment.job import Job
from gravexp.experiment.method import load_method
from gravexp.plugins.loading import load_installed
from gravexp.plugins.registry import REGISTRIES
from gravexp.store.database import Database
from gravexp.store.records import RunInfo

OPERATIONAL_KEYS = ("workers", "executor", "report")
"""The keys that results do not depend on, which may therefore change when a run goes on."""


def is_operational(change: Change) -> bool:
    return change.key.partition(".")[0] in OPERATIONAL_KEYS


def load_jobs(
    database: Database, runs: Sequence[RunInfo], changes: Sequence[Change] = ()
) -> list[Job]:
    """Runs share the files that they have alike."""
    contents: dict[bytes, bytes] = {}
    jobs = []
    for run in runs:
        settings = recompose(current_config(run), changes, PACKAGED).settings
        files = {p: contents.setdefault(c, c) for p, c in database.input_files(run).items()}
        jobs.append(Job.from_config(settings.model_dump(mode="json"), files))
    return jobs


def current_config(run: RunInfo) -> dict[str, Any]:
    """The run's config in today's keys, with the meaning that it had when it was stored."""
    _require_plugins(run)
    return load_method(run.method).settings.upgrade(run.config, run.revision)


def _require_plugins(run: RunInfo) -> None:
    load_installed()
    if absent := [each for each in run.plugins if each.name not in REGISTRIES[each.kind]]:
        names = " and ".join(f"the {each.kind} {each.name}" for each in absent)
        origins = " and ".join(dict.fromkeys(each.origin for each in absent))
        raise InputError(
            f"Run {run.id} needs {names}, which came from {origins}. Load that with --plugin FILE, "
            f"or import it in Python. `gravexp show {run.id} --source` prints the code as it was."
        )
