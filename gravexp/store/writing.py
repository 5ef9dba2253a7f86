"""Turning the outcome of a trial into rows."""

from collections.abc import Iterable
from itertools import chain, islice
from typing import Any

import numpy as np
from sqlalchemy import Connection, Table, delete, func, insert

from gravexp.errors import hide_passwords
from gravexp.store import blobs, schema
from gravexp.store.backend import Backend
from gravexp.store.digest import result_digest
from gravexp.store.encoding import rows_to_json, storable, to_json, to_npy, to_number
from gravexp.store.records import Pick, SupportRows, TrialResult

_BATCH = 100
"""Rows to a statement. An old SQLite takes at most 999 values in one."""


class TrialWriter:
    """Writes one trial in the connection's transaction, in place of any earlier attempt."""

    def __init__(self, connection: Connection, run_id: int, trial: int, seconds: float) -> None:
        self._connection = connection
        self._key = {"run_id": run_id, "trial": trial}
        self._seconds = seconds

    def write_failure(self, error: str) -> None:
        self._replace_trial(status="failed", error=storable(hide_passwords(error)))

    def write_result(self, backend: Backend, result: TrialResult) -> None:
        self._replace_trial(
            status="done",
            pairing=result.pairing or None,
            digest=result_digest(result),
            support_layout=_layout(result.supports) if result.supports else None,
        )
        if result.supports:
            self._insert(schema.supports, **_support_columns(result.supports))
        values = map(to_number, result.metrics.values())
        self._insert(schema.metrics, name=result.metrics.keys(), value=values)
        self._write_picks(result.picks)
        self._write_arrays(backend, result)
        contents = map(to_json, result.tables.values())
        self._insert(schema.trial_tables, name=result.tables.keys(), content=contents)
        self._insert(
            schema.notes,
            level=[note.level for note in result.notes],
            text=[storable(note.text) for note in result.notes],
        )

    def _replace_trial(self, **values: Any) -> None:
        self._connection.execute(delete(schema.trials).filter_by(**self._key))
        self._connection.execute(
            insert(schema.trials).values(finished_at=func.now()),
            self._key | values | {"seconds": self._seconds},
        )

    def _write_picks(self, picks: list[Pick]) -> None:
        self._insert(
            schema.picks,
            criterion=[pick.criterion for pick in picks],
            candidate=[int(pick.candidate) for pick in picks],
            score=[to_number(pick.score) for pick in picks],
        )
        self._insert(
            schema.pick_metrics,
            criterion=[pick.criterion for pick in picks for _ in pick.metrics],
            name=[name for pick in picks for name in pick.metrics],
            value=[to_number(value) for pick in picks for value in pick.metrics.values()],
        )
        self._insert(
            schema.cross_scores,
            chosen_by=[pick.criterion for pick in picks for _ in pick.judged],
            judged_by=[name for pick in picks for name in pick.judged],
            value=[to_number(value) for pick in picks for value in pick.judged.values()],
        )

    def _write_arrays(self, backend: Backend, result: TrialResult) -> None:
        arrays = {name: np.asarray(array) for name, array in result.arrays.items()}
        files = {name: to_npy(array) for name, array in arrays.items()}
        self._insert(
            schema.arrays,
            name=arrays.keys(),
            dtype=[str(array.dtype) for array in arrays.values()],
            shape=[to_json(array.shape) for array in arrays.values()],
            sha256=blobs.put(backend, self._connection, files).values(),
        )

    def _insert(self, table: Table, **columns: Iterable[Any]) -> None:
        """Insert the trial's rows, numbered as they come. JSON is given as text.

        They go straight to the driver, many to a statement: SQLAlchemy's work on each row, and the
        driver's release of the GIL after each, would hold up the trials that run meanwhile.
        """
        counter = "support" if table is schema.supports else "position"
        names = [*self._key, counter, *columns]
        mark = "?" if self._connection.dialect.paramstyle == "qmark" else "%s"
        head = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES "
        marks, key = f"({', '.join([mark] * len(names))})", tuple(self._key.values())
        rows = ((*key, n, *row) for n, row in enumerate(zip(*columns.values(), strict=True)))
        while batch := list(islice(rows, _BATCH)):
            statement = head + ", ".join([marks] * len(batch))
            self._connection.exec_driver_sql(statement, tuple(chain.from_iterable(batch)))


def _layout(supports: SupportRows) -> dict[str, int]:
    """What it takes to give the rows their shapes back, even if there are none."""
    _, bodies, width = supports.bits.shape
    return {"bodies": bodies, "bytes_per_body": width, "backgrounds": supports.background.shape[1]}


def _support_columns(supports: SupportRows) -> dict[str, Iterable[Any]]:
    return {
        "misfit": map(to_number, supports.misfit.tolist()),
        "size": np.bitwise_count(supports.bits).sum(axis=(1, 2)).tolist(),
        "weight": map(to_number, supports.weight.tolist()),
        "contrast": rows_to_json(supports.contrast),
        "background": rows_to_json(supports.background),
        "bits": (bits.tobytes() for bits in supports.bits),
    }
