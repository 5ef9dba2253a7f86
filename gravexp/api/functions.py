"""The commands as Python functions.

They share their arguments. Positional ones are what the command line takes: YAML files and
`"key=value"` texts. Keywords are settings too, with a dictionary for a group, as in
`grid={"cell": 50}`. `db` is the database, by default $GRAVEXP_DB or runs/results.db, and
`config_dir` a folder of your own config groups.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gravexp.api import launch
from gravexp.api.handle import Run
from gravexp.api.inspect import Inspection, MeshInspection, inspect_file
from gravexp.api.notices import compiling_announced
from gravexp.api.python_values import equivalent_command, plain, survey_csv
from gravexp.api.reporting import write_comparison
from gravexp.api.selection import select_runs, tidy_results
from gravexp.errors import InputError
from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.config.partial import read_data_settings
from gravexp.plugins.loading import end_if_loading
from gravexp.store.database import Database

if TYPE_CHECKING:
    from pandas import DataFrame

PathLike = str | os.PathLike[str]
Contrast = float | tuple[float, float]
RunLike = Run | int | str
ARRAYS_FILE = "arrays.csv"
"""The name under which a survey given as arrays is stored."""


def run(
    *config: PathLike,
    db: PathLike | None = None,
    config_dir: PathLike | None = None,
    quiet: bool = False,
    **settings: Any,
) -> Run:
    """Run an experiment. Lengths are in m, gravity in mGal and densities in g/cm³.

    Raises `InputError` for a bad setting, before any work, and `GravexpError` if trials failed,
    after the others are stored. `quiet` keeps progress and summary off the screen.

    >>> import gravexp
    >>> run = gravexp.run(experiment="synthetic", solver="montage", report=False, quiet=True)
    >>> run.info.status
    'done'
    """
    return _start(config, settings, db, config_dir, quiet)[0]


def sweep(
    *config: PathLike,
    over: Mapping[str, Iterable[Any]] | None = None,
    db: PathLike | None = None,
    config_dir: PathLike | None = None,
    fresh: bool = False,
    quiet: bool = False,
    **settings: Any,
) -> list[Run]:
    """Run every combination of the values in `over`; otherwise as `run`.

    If that only adds values to a stored sweep, just the new runs are done, unless it is `fresh`.

    >>> import gravexp
    >>> levels = {"noise.level": [0.02, 0.05]}  # mGal
    >>> runs = gravexp.sweep(
    ...     experiment="synthetic", solver="montage", over=levels, report=False, quiet=True
    ... )
    >>> [run.info.swept for run in runs]
    [{'noise.level': 0.02}, {'noise.level': 0.05}]
    """
    settings |= {"sweep": over}
    return _start(config, settings, db, config_dir, quiet, multirun=True, fresh=fresh)


def invert(
    survey: Any,
    *config: PathLike,
    density: Contrast | None = None,
    susceptibility: Contrast | None = None,
    magnetisation: Contrast | None = None,
    noise: float | str | Mapping[str, Any] | None = None,
    db: PathLike | None = None,
    config_dir: PathLike | None = None,
    quiet: bool = False,
    **settings: Any,
) -> Run:
    """Find the bodies that fit a survey.

    `survey` is a file's path, a DataFrame or dictionary of columns, or a pair of arrays
    `(stations, values)`: rows of x, z or of x, y, z in metres with z up, and mGal or nT.
    `density` is the contrast in g/cm³, `susceptibility` in SI and `magnetisation` in A/m; each may
    be a pair, for a range. `noise` is the data's standard deviation, in their unit.

    >>> import gravexp, numpy as np
    >>> x = np.arange(0.0, 2001, 50)
    >>> survey = {"x": x, "g": 9e4 / ((x - 1000) ** 2 + 300**2)}  # of a cylinder, 300 m deep
    >>> run = gravexp.invert(
    ...     survey, density=0.3, noise=0.02, solver="montage", report=False, quiet=True
    ... )
    >>> depth = run.table("intervals").set_index("quantity")["median"]["centre_depth"]
    >>> bool(250 < depth < 350)
    True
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
    return _start(("experiment=invert", *config), settings, db, config_dir, quiet, in_memory)[0]


def inspect(file: PathLike, **data: Any) -> Inspection | MeshInspection:
    r"""Read a survey as `invert` would, given `data.*` keys such as `length_unit="km"`.

    Print the result to see what was understood; its `survey` holds the stations in m, and the
    values in mGal or nT.

    >>> import gravexp, pathlib
    >>> _ = pathlib.Path("line.csv").write_text("x,g\n0,0.1\n0.5,0.9\n1,0.2\n")
    >>> gravexp.inspect("line.csv", length_unit="km").survey.stations[:, 0].tolist()
    [0.0, 500.0, 1000.0]
    """
    return inspect_file(read_data_settings([], file=os.fspath(file), **plain(data)))


def open_run(run: int | str = "last", db: PathLike | None = None) -> Run:
    """A stored run, by its id or name.

    >>> import gravexp
    >>> _ = gravexp.run(experiment="synthetic", solver="montage", report=False, quiet=True)
    >>> gravexp.open_run("last").info.method
    'bodies'
    """
    return Run(Database(db), run)


def list_runs(
    db: PathLike | None = None,
    *,
    tag: str | Sequence[str] = (),
    method: str | None = None,
    status: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> list[Run]:
    """The stored runs, oldest first: all, or those with the tags and the values in `where`.

    >>> import gravexp
    >>> gravexp.list_runs(tag="paper", status="done", where={"solver": "montage"})
    []
    """
    database, tags = Database(db), [tag] if isinstance(tag, str) else tag
    chosen = select_runs(database.runs(), tags, method, status, plain(where or {}))
    return [Run(database, info) for info in chosen]


def results(
    runs: RunLike | Iterable[RunLike] = "last", db: PathLike | None = None, *, picks: bool = False
) -> DataFrame:
    """A tidy table of several runs; one run that is not in a list stands for its whole sweep.

    It has a row for each finished trial: `run`, the keys that set the runs apart, `trial`, the
    metrics in m, mGal and tonnes, and `seconds`. With `picks`, a row for each trial and criterion.
    A metric that has the name of such a key gets the suffix `_metric`.

    >>> import gravexp
    >>> _ = gravexp.sweep(
    ...     "experiment=synthetic", "solver=montage", "seed=1,2", report=False, quiet=True
    ... )
    >>> gravexp.results("last").groupby("seed").iou.count().to_dict()
    {1: 1, 2: 1}
    """
    found = _opened([runs] if isinstance(runs, RunLike) else runs, db)
    database, infos = found[0].database, [each.info for each in found]
    if isinstance(runs, RunLike) and infos[0].sweep_id is not None:
        infos = database.runs(sweep=infos[0].sweep_id)
    return tidy_results(database, infos, picks=picks)


def compare(
    runs: Iterable[RunLike],
    out: str | Path | None = None,
    metric: str | None = None,
    db: PathLike | None = None,
    difference: float | None = None,
    **style: Any,
) -> Path:
    """Compare runs by a metric, by default IoU with the truth, and return the report's page.

    An undecided comparison says how many trials a `difference`, in the metric's unit, would need.

    >>> import gravexp
    >>> runs = gravexp.sweep(
    ...     "experiment=synthetic", "solver=montage", "seed=1,2", report=False, quiet=True
    ... )
    >>> gravexp.compare(runs, out="paper", formats=["svg"]).as_posix()
    'paper/index.html'
    """
    found = _opened(runs, db)
    run_ids = [each.id for each in found]
    return write_comparison(found[0].database, run_ids, out, style, metric, difference)[0]


def _opened(runs: Iterable[RunLike], db: PathLike | None) -> list[Run]:
    found = [each if isinstance(each, Run) else open_run(each, db) for each in runs]
    if len({each.database.location for each in found}) != 1:
        raise InputError("Give some runs, all from the same database.")
    return found


def _start(
    config: Sequence[PathLike],
    settings: dict[str, Any],
    db: PathLike | None,
    config_dir: PathLike | None,
    quiet: bool,
    in_memory: Mapping[str, bytes] | None = None,
    *,
    multirun: bool = False,
    fresh: bool = False,
) -> list[Run]:
    end_if_loading()
    if stray := [word for word in config if not isinstance(word, str | os.PathLike)]:
        raise InputError(
            f"{stray[0]!r:.60} is neither a YAML file nor a 'key=value' text. Give settings as "
            "keywords, as in density=0.3."
        )
    words, values = [os.fspath(word) for word in config], plain(settings)
    folders = [] if config_dir is None else [os.fspath(config_dir)]
    compositions = compose_runs(words, values, multirun=multirun, folders=folders)
    if len(compositions) > 1 and not multirun:
        raise InputError(f"This config is a sweep of {len(compositions)} runs; use gravexp.sweep.")
    words += [f"--config-dir={folder}" for folder in folders]
    command = equivalent_command(words, values, multirun=multirun)
    with Database(db) as database, compiling_announced(quiet=quiet):
        runs = launch.start(database, compositions, command, in_memory, fresh=fresh, quiet=quiet)
        return [Run(database, info) for info in runs]
