"""Entering new runs in the database, with all that is needed to repeat them."""

import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import Any

from gravexp.experiment.config.composition import Composition
from gravexp.experiment.job import Job, prepare_jobs
from gravexp.store.database import Database
from gravexp.store.records import NewRun, RunInfo

_PACKAGES = ("gravexp", "numpy", "scipy", "numba", "choclo", "pyproj")


def create_runs(
    database: Database,
    compositions: Sequence[Composition],
    command: str,
    in_memory: Mapping[str, bytes] | None = None,
) -> list[RunInfo]:
    """Check every job, then store them all. `in_memory` holds inputs that are not on disk."""
    jobs = prepare_jobs([composition.settings for composition in compositions], in_memory)
    names = _distinct([job.settings.name for job in jobs])
    new_runs = [
        _new_run(job, name, swept=composition.swept)
        for job, name, composition in zip(jobs, names, compositions, strict=True)
    ]
    return database.create_runs(new_runs, command=command, versions=current_versions())


def create_rerun(database: Database, original: RunInfo, job: Job, command: str) -> RunInfo:
    new_run = _new_run(job, None, rerun_of=original.id)
    return database.create_runs([new_run], command=command, versions=current_versions())[0]


def current_versions() -> dict[str, str]:
    """Of all that a result may depend on."""
    system = {"python": platform.python_version(), "platform": platform.platform()}
    return {package: version(package) for package in _PACKAGES} | system


def _new_run(job: Job, name: str | None, **origin: Any) -> NewRun:
    config = job.config | {"name": name}
    return NewRun(job.settings.method, config, job.settings.trials, name, job.files, **origin)


def _distinct(names: list[str | None]) -> list[str | None]:
    """The runs of a sweep that share a name become name-1, name-2 and so on."""
    if len(set(names)) == len(names):
        return names
    return [name and f"{name}-{number}" for number, name in enumerate(names, 1)]
