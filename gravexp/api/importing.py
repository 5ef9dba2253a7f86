"""Scoring models that were made elsewhere, as a new run beside the one whose data they fit."""

import shlex
from collections.abc import Sequence
from typing import Any

from gravexp.api import launch
from gravexp.errors import InputError
from gravexp.experiment.config.composition import Composition, recompose
from gravexp.experiment.config.library import PACKAGED
from gravexp.experiment.config.overrides import names_a_file, parse_override
from gravexp.experiment.method import load_method
from gravexp.experiment.runner.stored_jobs import is_operational
from gravexp.plugins.methods import method_part
from gravexp.store.database import Database
from gravexp.store.records import RunInfo, RunRef

TRIAL = "{trial}"
"""In the name of a model's file, it stands for the number of each trial that has such a file."""
_FREE_KEYS = ("name", "tags", "style", "solver.cut")


def import_models(
    database: Database,
    run: RunRef,
    file: str,
    trial: int | None = None,
    overrides: Sequence[str] = (),
    *,
    quiet: bool = False,
    **reading: Any,
) -> RunInfo:
    """`reading` says how the method reads the file: its `mesh`, `field` and `scale`."""
    info, changes = database.run(run), [parse_override(each) for each in overrides]
    for change in changes:
        if not (is_operational(change) or change.key.startswith(_FREE_KEYS)):
            raise InputError(
                f"{change.key}: the model is scored under the settings of run {info.id}. Only "
                f"{', '.join(_FREE_KEYS)}, workers and report can be given."
            )
    if (prepare := method_part(info.method, "importer")) is None:
        raise InputError(f"Run {info.id} is of the method {info.method}, which imports no models.")
    files = _files_by_trial(database, info, file, trial)
    results = {
        path: database.result(info, number, supports=False) for number, path in files.items()
    }
    stored = load_method(info.method).settings.upgrade(info.config, info.revision)
    config, contents = prepare(stored, results, **reading)
    some = [] if list(files) == list(range(info.config["trials"])) else list(files)
    config |= {"name": None, "tags": [], "trial_numbers": some}
    composition = Composition(recompose(config, changes, PACKAGED).settings, {})
    given = {key: value for key, value in reading.items() if value not in (None, 1.0)}
    given |= {} if trial is None else {"trial": trial}
    flags = [f"--{key}={value}" for key, value in given.items()]
    command = shlex.join(["gravexp", "import", str(info.id), file, *flags, *overrides])
    contents = database.input_files(info) | contents
    return launch.start(database, [composition], command, contents, quiet=quiet)[0]


def _files_by_trial(
    database: Database, run: RunInfo, file: str, trial: int | None
) -> dict[int, str]:
    if trial is not None or TRIAL not in file:
        number = run.trial_numbers[0] if trial is None else trial
        return {number: file.replace(TRIAL, str(number))}
    paths = {number: file.replace(TRIAL, str(number)) for number in database.digests(run)}
    if found := {number: path for number, path in paths.items() if names_a_file(path)}:
        return found
    raise InputError(f"{file}: there is no such file for any finished trial of run {run.id}.")
