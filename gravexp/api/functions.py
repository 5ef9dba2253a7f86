"""The commands as Python functions.

They share their arguments. Positional ones are what the command line takes: YAML files and
`"key=value"` texts. Keywords are settings too, with a dictionary for a group, as in
`grid={"cell": 50}`. `db` is the database, by default $GRAVEXP_DB or runs/results.db.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from gravexp.api import launch
from gravexp.api.handle import Run
from gravexp.api.inspect import Inspection, MeshInspection, inspect_file
from gravexp.api.python_values import equivalent_command, plain, survey_csv
from gravexp.api.reporting import write_comparison
from gravexp.errors import InputError
from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.config.partial import read_data_settings
from gravexp.store.database import Database

PathLike = str | os.PathLike[str]
Contrast = float | tuple[float, float]
ARRAYS_FILE = "arrays.csv"
"""The name under which a survey given as arrays is stored."""


def run(*config: PathLike, db: PathLike | None = None, quiet: bool = False, **settings: Any) -> Run:
    """Run an experiment, as in `run(experiment="criteria_study", trials=20)`.

    Raises `InputError` for a bad setting, before any work, and `GravexpError` if trials failed,
    after the others are stored. `quiet` keeps progress and summary off the screen.
    """
    return _start(config, settings, db, quiet)[0]


def sweep(
    *config: PathLike,
    over: Mapping[str, Iterable[Any]] | None = None,
    db: PathLike | None = None,
    quiet: bool = False,
    **settings: Any,
) -> list[Run]:
    """Run every combination of values, as in `over={"noise.level": [0.01, 0.05]}`."""
    return _start(config, settings | {"sweep": over}, db, quiet, multirun=True)


def invert(
    survey: Any,
    *config: PathLike,
    density: Contrast | None = None,
    susceptibility: Contrast | None = None,
    magnetisation: Contrast | None = None,
    noise: float | str | Mapping[str, Any] | None = None,
    db: PathLike | None = None,
    quiet: bool = False,
    **settings: Any,
) -> Run:
    """Find the bodies that fit a survey.

    `survey` is a file's path, a DataFrame or dictionary of columns, or a pair of arrays
    `(stations, values)`: rows of x, z or of x, y, z in metres with z up, and mGal or nT.
    `density` is the contrast in g/cm³ and `susceptibility` in SI; either may be a pair, for a
    range. `noise` is the data's standard deviation, in their unit.
    """
    on_disk = isinstance(survey, str | os.PathLike)
    given = {
        "data.file": survey if on_disk else ARRAYS_FILE,
        "body.density": density,
        "body.susceptibility": susceptibility,
        "body.magnetisation": magnetisation,
        "noise" if isinstance(noise, str | Mapping) else "noise.level": noise,
    }
    settings |= {key: value for key, value in given.items() if value is not None}
    in_memory = None if on_disk else {ARRAYS_FILE: survey_csv(survey)}
    return _start(("experiment=invert", *config), settings, db, quiet, in_memory)[0]


def inspect(file: PathLike, **data: Any) -> Inspection | MeshInspection:
    """Read a survey as `invert` would, given `data.*` keys such as `length_unit="km"`.

    Print the result to see what was understood; its `survey` holds the stations and values.
    """
    return inspect_file(read_data_settings([], file=os.fspath(file), **plain(data)))


def open_run(run: int | str = "last", db: PathLike | None = None) -> Run:
    """A stored run, by its id or name."""
    return Run(Database(db), run)


def list_runs(db: PathLike | None = None) -> list[Run]:
    """Every stored run, oldest first."""
    database = Database(db)
    return [Run(database, info) for info in database.runs()]


def compare(
    runs: Iterable[Run | int | str],
    out: str | Path | None = None,
    metric: str | None = None,
    db: PathLike | None = None,
    difference: float | None = None,
    **style: Any,
) -> Path:
    """Compare runs by a metric, by default IoU with the truth, and return the report's page."""
    found = [each if isinstance(each, Run) else open_run(each, db) for each in runs]
    if len({each.database.location for each in found}) != 1:
        raise InputError("Give runs to compare, all from the same database.")
    run_ids = [each.id for each in found]
    return write_comparison(found[0].database, run_ids, out, style, metric, difference)[0]


def _start(
    config: Sequence[PathLike],
    settings: dict[str, Any],
    db: PathLike | None,
    quiet: bool,
    in_memory: Mapping[str, bytes] | None = None,
    *,
    multirun: bool = False,
) -> list[Run]:
    if stray := [word for word in config if not isinstance(word, str | os.PathLike)]:
        raise InputError(
            f"{stray[0]!r:.60} is neither a YAML file nor a 'key=value' text. Give settings as "
            "keywords, as in density=0.3."
        )
    words, values = [os.fspath(word) for word in config], plain(settings)
    compositions = compose_runs(words, values, multirun=multirun)
    if len(compositions) > 1 and not multirun:
        raise InputError(f"This config is a sweep of {len(compositions)} runs; use gravexp.sweep.")
    command = equivalent_command(words, values, multirun=multirun)
    with Database(db) as database:
        runs = launch.start(database, compositions, command, in_memory, quiet=quiet)
        return [Run(database, info) for info in runs]
