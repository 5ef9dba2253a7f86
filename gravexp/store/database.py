"""The result database, as the rest of gravexp and its users see it."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import groupby
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import NDArray
from sqlalchemy import Column, Connection, select

from gravexp.errors import GravexpError
from gravexp.store import attachments, blobs, catalog, claims, schema
from gravexp.store.backend import Access
from gravexp.store.location import locate
from gravexp.store.reading import TrialReader
from gravexp.store.records import NewRun, RunInfo, RunRef, SupportRows, TrialResult
from gravexp.store.transactions import Transactions
from gravexp.store.writing import write_failure, write_results

if TYPE_CHECKING:
    from pandas import DataFrame


class Database:
    """Runs and their results, in an SQLite file or on a PostgreSQL server.

    Without an argument it is $GRAVEXP_DB, or else runs/results.db under the current folder.
    Only `create_runs` creates it. Wherever a run is asked for, give its id, its name, `"last"`
    or a `RunInfo`. Each call sees whole trials only, even while a run is being written.
    """

    def __init__(self, path_or_url: str | os.PathLike[str] | None = None) -> None:
        location = locate(path_or_url)
        self.location = str(location)
        """The path, or the URL without its password."""
        self.path = location.path
        """The file, or None on a server."""
        self._transactions = Transactions(location)
        self._claimant = claims.Claimant()

    def __repr__(self) -> str:
        return f"Database({self.location!r})"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Give up its runs and connections. A later call opens it again."""
        self._release(list(self._claimant.run_ids))
        self._transactions.close()

    # Runs

    def runs(self, sweep: int | None = None) -> list[RunInfo]:
        """Every run, or those of one sweep, oldest first; none if there is no database yet."""
        if not self._transactions.open():
            return []
        conditions = [] if sweep is None else [schema.runs.c.sweep_id == sweep]
        with self._transactions.begin("read") as connection:
            return catalog.list_runs(connection, *conditions)

    def run(self, run: RunRef) -> RunInfo:
        """The run as it stands now."""
        with self._at(run) as (connection, run_id):
            return catalog.list_runs(connection, schema.runs.c.id == run_id)[0]

    def rename(self, run: RunRef, name: str | None) -> None:
        """Give a run a name that no other has, or take its name away."""
        catalog.check_name(name)
        with self._at(run, "exclusive") as found:
            catalog.rename_run(*found, name)

    def tag(self, run: RunRef, add: Sequence[str] = (), remove: Sequence[str] = ()) -> None:
        """Give a run some tags, and take others away."""
        attachments.check_tags([*add, *remove])
        with self._at(run, "write") as found:
            attachments.add_tags(self._transactions.backend, *found, add)
            attachments.remove_tags(*found, remove)

    def delete(self, run: RunRef) -> None:
        """Remove a run that is not running, and all that only it used. Its id is not reused."""
        with self._at(run, "exclusive") as (connection, run_id):
            self._claimant.release(connection, [run_id])
            catalog.delete_run(connection, run_id)

    def input_files(self, run: RunRef) -> dict[str, bytes]:
        """The content of each input file, by its path in the config."""
        with self._at(run) as (connection, run_id):
            return blobs.get(connection, select(schema.input_files.c.path).filter_by(run_id=run_id))

    def input_hashes(self, run: RunRef) -> dict[str, str]:
        """The SHA-256 of each input file, by its path in the config."""
        return self._mapping(run, schema.input_files.c.path, schema.input_files.c.sha256)

    def plugin_sources(self, run: RunRef) -> dict[str, bytes]:
        """The code of the user's plug-ins as the run met it, by the file or cell that held it."""
        if not self.run(run).plugins:
            return {}
        with self._at(run) as (connection, run_id):
            return blobs.get(connection, select(schema.plugins.c.origin).filter_by(run_id=run_id))

    def digests(self, run: RunRef) -> dict[int, str]:
        """The `result_digest` of each trial that is done."""
        return self._mapping(run, schema.trials.c.trial, schema.trials.c.digest)

    def failures(self, run: RunRef) -> dict[int, str]:
        """The error of each trial that failed."""
        return self._mapping(run, schema.trials.c.trial, schema.trials.c.error)

    def pending_trials(self, run: RunRef) -> list[int]:
        """The trials that are not done, including those that failed."""
        info = self.run(run)
        done = self.digests(info)
        return [trial for trial in info.trial_numbers if trial not in done]

    # All the trials of a run

    def trials(self, run: RunRef) -> DataFrame:
        """Status, seconds, pairing, digest and error, indexed by trial."""
        with self._at(run) as found:
            return _frames().trials(*found)

    def metrics(self, run: RunRef) -> DataFrame:
        """A column for each metric, indexed by the trials that are done."""
        with self._at(run) as found:
            return _frames().metrics(*found)

    def picks(self, run: RunRef) -> DataFrame:
        """Columns trial, criterion, candidate, score, and one for each metric of the picks."""
        with self._at(run) as found:
            return _frames().picks(*found)

    def cross_scores(self, run: RunRef) -> DataFrame:
        """Each pick's score under each criterion: columns trial, judged_by, chosen_by, value."""
        with self._at(run) as found:
            return _frames().cross_scores(*found)

    def notes(self, run: RunRef) -> DataFrame:
        """Columns trial, level, text."""
        with self._at(run) as found:
            return _frames().notes(*found)

    def table(self, run: RunRef, name: str) -> DataFrame:
        """The named table of every trial, after a `trial` column; empty if no trial has it."""
        with self._at(run) as found:
            return _frames().table(*found, name)

    def table_names(self, run: RunRef) -> list[str]:
        """The tables that any of its trials has."""
        with self._at(run) as (connection, run_id):
            names = select(schema.trial_tables.c.name).filter_by(run_id=run_id).distinct()
            return sorted(connection.scalars(names))

    # One trial

    def arrays(
        self, run: RunRef, trial: int = 0, names: Iterable[str] | None = None
    ) -> dict[str, NDArray[Any]]:
        """The trial's arrays, or those among `names` that it has."""
        with self._at(run) as found:
            return TrialReader(*found, trial).arrays(names)

    def supports(self, run: RunRef, trial: int = 0) -> SupportRows:
        """Every admissible support of the trial."""
        with self._at(run) as found:
            return TrialReader(*found, trial).supports()

    def result(
        self, run: RunRef, trial: int = 0, *, supports: bool = True, arrays: bool = True
    ) -> TrialResult:
        """The trial as its method returned it. Its `supports` and `arrays` are the bulk."""
        with self._at(run) as found:
            return TrialReader(*found, trial).result(with_supports=supports, with_arrays=arrays)

    # Writing

    def create_runs(
        self,
        new_runs: Sequence[NewRun],
        *,
        command: str = "",
        versions: Mapping[str, str] = {},
        sweep: int | None = None,
    ) -> list[RunInfo]:
        """Add all the runs or none, claimed by this process. They make a sweep, or join one."""
        for new in new_runs:
            catalog.check_name(new.name)
            attachments.check_tags(new.tags)
        self._transactions.open(create=True)
        backend = self._transactions.backend
        with self._transactions.begin("exclusive") as connection:
            run_ids = catalog.add_runs(backend, connection, new_runs, command, versions, sweep)
            self._claimant.claim(connection, run_ids)
            return catalog.list_runs(connection, schema.runs.c.id.in_(run_ids))

    def replan(self, plans: Mapping[int, NewRun], command: str) -> None:
        """Give stored runs, by id, the plans that they go on under, and claim them: all or none."""
        for plan in plans.values():
            attachments.check_tags(plan.tags)
        with self._transactions.begin("exclusive") as connection:
            self._claimant.claim(connection, list(plans))
            for run_id, plan in plans.items():
                catalog.replan_run(self._transactions.backend, connection, run_id, plan, command)

    @contextmanager
    def working_on(self, runs: Iterable[RunRef]) -> Iterator[None]:
        """Claim the runs and keep up their heartbeat until the block ends, however it ends.

        Raises `InputError` if a live process is working on any of them.
        """
        with self._transactions.begin("exclusive") as connection:
            run_ids = sorted({catalog.find_run(connection, run) for run in runs})
            self._claimant.claim(connection, run_ids)
        ended = threading.Event()
        heart = threading.Thread(target=self._beat_until, args=(ended,), daemon=True)
        heart.start()
        try:
            yield
        finally:
            ended.set()
            heart.join()
            self._release(run_ids)

    def write_trial(self, run: RunRef, trial: int, result: TrialResult, seconds: float = 0) -> None:
        """Store a trial whole, or not at all."""
        self.write_trials([(run, trial, result, seconds)])

    def write_trials(self, trials: Iterable[tuple[RunRef, int, TrialResult, float]]) -> None:
        """As `write_trial`, but each stretch of one run's trials takes one transaction."""
        for run, own in groupby(trials, itemgetter(0)):
            with self._writing(run) as found:
                write_results(self._transactions.backend, *found, [each[1:] for each in own])

    def record_failure(self, run: RunRef, trial: int, error: str, seconds: float = 0) -> None:
        """Store a trial's error. The trial stays pending, and a later result replaces it."""
        with self._writing(run) as found:
            write_failure(*found, trial, error, seconds)

    @contextmanager
    def _at(self, run: RunRef, access: Access = "read") -> Iterator[tuple[Connection, int]]:
        with self._transactions.begin(access) as connection:
            yield connection, catalog.find_run(connection, run)

    @contextmanager
    def _writing(self, run: RunRef) -> Iterator[tuple[Connection, int]]:
        with self._at(run, "write") as (connection, run_id):
            self._claimant.require_not_displaced(connection, run_id)
            yield connection, run_id

    def _mapping(self, run: RunRef, key: Column[Any], value: Column[Any]) -> dict[Any, Any]:
        with self._at(run) as (connection, run_id):
            query = select(key, value).filter_by(run_id=run_id).where(value.is_not(None))
            return dict(connection.execute(query.order_by(key)).all())

    def _beat_until(self, ended: threading.Event) -> None:
        while not ended.wait(claims.HEARTBEAT_SECONDS):
            # If the database is in trouble, the next trial to be written will say so.
            with suppress(GravexpError), self._transactions.begin("write") as connection:
                self._claimant.beat(connection)

    def _release(self, run_ids: list[int]) -> None:
        self._claimant.run_ids.difference_update(run_ids)
        if run_ids:
            # A claim that cannot be erased, as on a full disk, lapses by itself.
            with suppress(GravexpError), self._transactions.begin("write") as connection:
                self._claimant.release(connection, run_ids)


def _frames() -> Any:
    """Imported late, because pandas would double the time that `gravexp ls` takes."""
    from gravexp.store import frames

    return frames
