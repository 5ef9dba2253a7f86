"""Entering new runs in the database, with all that is needed to repeat them."""

import hashlib
import platform
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from itertools import count
from typing import Any

from gravexp.errors import hide_passwords
from gravexp.experiment.config.composition import Composition
from gravexp.experiment.job import Job, prepare_jobs
from gravexp.plugins.methods import method_revision
from gravexp.store.database import Database
from gravexp.store.records import NewRun, PluginInfo, RunInfo

_PACKAGES = ("gravexp", "numpy", "scipy", "numba", "choclo", "pyproj")


def plan_runs(
    compositions: Sequence[Composition], in_memory: Mapping[str, bytes] | None = None
) -> list[NewRun]:
    """Check every job. `in_memory` holds inputs that are not on disk."""
    jobs = prepare_jobs([composition.settings for composition in compositions], in_memory)
    names = _distinct([job.settings.name for job in jobs])
    return [
        new_run(job, name, swept=composition.swept)
        for job, name, composition in zip(jobs, names, compositions, strict=True)
    ]


def create_runs(
    database: Database, plans: Sequence[NewRun], command: str, sweep: int | None = None
) -> list[RunInfo]:
    return database.create_runs(plans, command=command, versions=current_versions(), sweep=sweep)


def current_versions() -> dict[str, str]:
    """Of all that a result may depend on."""
    system = {"python": platform.python_version(), "platform": platform.platform()}
    return {package: version(package) for package in _PACKAGES} | system


def has_current_versions(run: RunInfo) -> bool:
    return current_versions().items() <= run.versions.items()


def new_run(job: Job, name: str | None, **origin: Any) -> NewRun:
    settings = job.settings
    return NewRun(
        settings.method,
        job.config | {"name": name},
        len(settings.numbers),
        name,
        job.files,
        revision=method_revision(settings.method),
        plugins=plugin_sources(job),
        tags=settings.tags,
        **origin,
    )


def plugin_sources(job: Job) -> dict[PluginInfo, bytes]:
    """A script that defines a plug-in may also hold the address of a database."""
    found = {}
    for plugin in job.users_plugins:
        assert plugin.source
        text = hide_passwords(plugin.source.text).encode(errors="backslashreplace")
        sha256 = hashlib.sha256(text).hexdigest()
        found[PluginInfo(plugin.kind, plugin.name, plugin.source.origin, sha256)] = text
    return found


def further_names(runs: Sequence[RunInfo], number: int) -> list[str | None]:
    """For runs that join name-1 and name-2: name-3 and so on."""
    stems = {name_stem(run.name) for run in runs}
    if len(stems) > 1 or None in stems:
        return [None] * number
    [stem], taken = stems, {run.name for run in runs}
    free = (name for index in count(len(runs) + 1) if (name := f"{stem}-{index}") not in taken)
    return [next(free) for _ in range(number)]


def name_stem(name: str | None) -> str | None:
    stem, _, number = (name or "").rpartition("-")
    return stem if stem and number.isdecimal() else name


def _distinct(names: list[str | None]) -> list[str | None]:
    """The runs of a sweep that share a name become name-1, name-2 and so on."""
    if len(set(names)) == len(names):
        return names
    return [name and f"{name}-{number}" for number, name in enumerate(names, 1)]
