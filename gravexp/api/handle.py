"""A stored run, for use from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from gravexp.api import launch
from gravexp.api.notices import compiling_announced
from gravexp.api.python_values import as_overrides, as_sweep, plain
from gravexp.api.reporting import write_report
from gravexp.api.summary import describe_run
from gravexp.errors import InputError
from gravexp.store.database import Database
from gravexp.store.records import RunInfo, RunRef, SupportRows

if TYPE_CHECKING:
    from pandas import DataFrame


class Run:
    """A run in a database. Every call reads it afresh; `print(run)` says what it found.

    Lengths are in m, gravity in mGal and contrasts in g/cm³. A `trial` is by default the first.

    >>> import gravexp
    >>> run = gravexp.run(experiment="synthetic", solver="montage", report=False, quiet=True)
    >>> run.resume(trials=2, quiet=True)
    >>> list(run.metrics().index)
    [0, 1]
    """

    def __init__(self, database: Database, run: RunRef) -> None:
        self.database = database
        self.id = database.run(run).id

    def __repr__(self) -> str:
        info = self.info
        trials = f"{info.trials_done}/{info.trials_total} trials"
        return f"<Run {self.id}: {info.method}, {info.status}, {trials}>"

    def __str__(self) -> str:
        return describe_run(self.database, self.info)

    @property
    def info(self) -> RunInfo:
        """Its name, method, status, counts of trials, config, command and versions."""
        return self.database.run(self.id)

    def trials(self) -> DataFrame:
        """Status, seconds, pairing, digest and any error, indexed by trial."""
        return self.database.trials(self.id)

    def metrics(self) -> DataFrame:
        """A column for each metric, indexed by trial."""
        return self.database.metrics(self.id)

    def picks(self) -> DataFrame:
        """A row for each trial and criterion: the candidate chosen, its score and its metrics."""
        return self.database.picks(self.id)

    def cross_scores(self) -> DataFrame:
        """Each pick's score under each criterion: columns trial, judged_by, chosen_by, value."""
        return self.database.cross_scores(self.id)

    def notes(self) -> DataFrame:
        """What each trial chose, assumed or warns of: columns trial, level, text."""
        return self.database.notes(self.id)

    def table(self, name: str) -> DataFrame:
        """A named table of every trial, such as `intervals` or `drilling`."""
        if name not in (names := self.database.table_names(self.id)):
            raise InputError(
                f"Run {self.id} has no table {name!r}; it has {', '.join(names) or 'none'}."
            )
        return self.database.table(self.id, name)

    def arrays(self, trial: int | None = None) -> dict[str, NDArray[Any]]:
        """A trial's arrays by name, such as `localization`, in metres and mGal."""
        return self.database.arrays(self.id, self._or_first(trial))

    def supports(self, trial: int | None = None) -> SupportRows:
        """Every admissible support of a trial, as packed bits, with its misfit and weight."""
        return self.database.supports(self.id, self._or_first(trial))

    def report(self, out: str | Path | None = None, **style: Any) -> Path:
        """Write the report and return its index.html. `style` is as in `language="ru"`."""
        return write_report(self.database, self.id, out, style)

    def export(self, to: str | Path, trial: int | None = None) -> list[Path]:
        """Write a trial in the format of the file's extension, and return the files written."""
        from gravexp.api.export import export_run

        return export_run(self.database, self.id, to, trial)

    def import_model(
        self,
        file: str | Path,
        trial: int | None = None,
        *,
        mesh: str | Path | None = None,
        field: str | None = None,
        scale: float = 1.0,
        quiet: bool = False,
        **settings: Any,
    ) -> Run:
        """Score a model that was made elsewhere on a trial's data, as a new run.

        The file is a UBC model with its `mesh`, netCDF, .npz or .npy, in g/cm³ or SI once it is
        multiplied by `scale`. `{trial}` in its name stands for each trial that has such a file.
        """
        from gravexp.api.importing import import_models

        words, reading = list(as_overrides(plain(settings))), {"field": field, "scale": scale}
        with compiling_announced(quiet=quiet):
            info = import_models(
                self.database,
                self.id,
                plain(file),
                trial,
                words,
                quiet=quiet,
                mesh=plain(mesh),
                **reading,
            )
        return Run(self.database, info)

    def resume(
        self,
        *overrides: str,
        over: Mapping[str, Iterable[Any]] | None = None,
        quiet: bool = False,
        **settings: Any,
    ) -> None:
        """Do the trials that it, and the rest of its sweep, still lack; say with `workers=4`.

        `trials=100` extends them, and `over={"noise.level": [0.2]}` adds values to a swept key.
        """
        words = [*overrides, *as_overrides(plain(settings)), *as_sweep(plain(over or {}))]
        with compiling_announced(quiet=quiet), closing(self.database):
            launch.resume(self.database, self.id, words, quiet=quiet)

    def rerun(self, *overrides: str, quiet: bool = False, **settings: Any) -> bool:
        """Repeat it from the database as a new run, and return whether every trial matched."""
        words = [*overrides, *as_overrides(plain(settings))]
        with compiling_announced(quiet=quiet):
            return launch.rerun(self.database, self.id, words, quiet=quiet)[1].matched

    def tag(self, *tags: str, remove: bool = False) -> None:
        """Give it words that `list_runs(tag=...)` looks for, or take them away."""
        self.database.tag(self.id, **{"remove" if remove else "add": tags})

    def rename(self, name: str | None) -> None:
        """Give it a name that no other run has, or take its name away with None."""
        self.database.rename(self.id, name)

    def delete(self) -> None:
        """Remove it from the database, with all that only it used."""
        self.database.delete(self.id)

    def _or_first(self, trial: int | None) -> int:
        return self.info.trial_numbers[0] if trial is None else trial
