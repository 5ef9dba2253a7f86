"""Turning the outcomes of trials into rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np
from sqlalchemy import Connection, Table, bindparam, delete, func, insert

from gravexp.errors import hide_passwords
from gravexp.store import blobs, schema
from gravexp.store.backend import Backend
from gravexp.store.digest import result_digest
from gravexp.store.encoding import rows_to_json, storable, to_json, to_npy, to_number
from gravexp.store.records import Pick, SupportRows, TrialResult

Columns = dict[str, Iterable[Any]]

_BATCH = 100
"""Rows to a statement. An old SQLite takes at most 999 values in one."""
_FORGET = delete(schema.trials).filter_by(run_id=bindparam("run_id"), trial=bindparam("trial"))
_ADD = insert(schema.trials).values(finished_at=func.now())


def write_failure(
    connection: Connection, run_id: int, trial: int, error: str, seconds: float
) -> None:
    """In the connection's transaction, in place of any earlier attempt."""
    key = {"run_id": run_id, "trial": trial, "seconds": seconds}
    _replace(connection, [key | {"status": "failed", "error": storable(hide_passwords(error))}])


def write_results(
    backend: Backend,
    connection: Connection,
    run_id: int,
    trials: Sequence[tuple[int, TrialResult, float]],
) -> None:
    """As `write_failure`, for trials given by their number, their result and their seconds."""
    _replace(connection, [_trial_row(run_id, *each) for each in trials])
    files = {
        (trial, name): to_npy(np.asarray(array))
        for trial, result, _ in trials
        for name, array in result.arrays.items()
    }
    hashes = blobs.put(backend, connection, files)
    contents: dict[Table, dict[int, Columns]] = {}
    for trial, result, _ in trials:
        for table, columns in _contents(result, [hashes[trial, name] for name in result.arrays]):
            contents.setdefault(table, {})[trial] = columns
    for table, of_trials in contents.items():
        _insert(connection, table, run_id, of_trials)


def _replace(connection: Connection, rows: list[dict[str, Any]]) -> None:
    connection.execute(_FORGET, rows)
    connection.execute(_ADD, rows)


def _trial_row(run_id: int, trial: int, result: TrialResult, seconds: float) -> dict[str, Any]:
    return {
        "run_id": run_id,
        "trial": trial,
        "seconds": seconds,
        "status": "done",
        "pairing": result.pairing or None,
        "digest": result_digest(result),
        "support_layout": _layout(result.supports) if result.supports else None,
    }


def _contents(result: TrialResult, hashes: list[str]) -> Iterator[tuple[Table, Columns]]:
    """A trial's part of each table, with JSON as text. `hashes` are those of its arrays."""
    if result.supports:
        yield schema.supports, _support_columns(result.supports)
    yield schema.metrics, {"name": result.metrics, "value": map(to_number, result.metrics.values())}
    yield from _pick_contents(result.picks)
    arrays = [np.asarray(array) for array in result.arrays.values()]
    forms: Columns = {
        "dtype": [str(array.dtype) for array in arrays],
        "shape": [to_json(array.shape) for array in arrays],
    }
    yield schema.arrays, forms | {"name": result.arrays, "sha256": hashes}
    texts = map(to_json, result.tables.values())
    yield schema.trial_tables, {"name": result.tables, "content": texts}
    levels = [note.level for note in result.notes]
    yield schema.notes, {"level": levels, "text": [storable(note.text) for note in result.notes]}


def _pick_contents(picks: list[Pick]) -> Iterator[tuple[Table, Columns]]:
    chosen: Columns = {
        "criterion": [pick.criterion for pick in picks],
        "candidate": [int(pick.candidate) for pick in picks],
        "score": [to_number(pick.score) for pick in picks],
    }
    measured: Columns = {
        "criterion": [pick.criterion for pick in picks for _ in pick.metrics],
        "name": [name for pick in picks for name in pick.metrics],
        "value": [to_number(value) for pick in picks for value in pick.metrics.values()],
    }
    judged: Columns = {
        "chosen_by": [pick.criterion for pick in picks for _ in pick.judged],
        "judged_by": [name for pick in picks for name in pick.judged],
        "value": [to_number(value) for pick in picks for value in pick.judged.values()],
    }
    yield schema.picks, chosen
    yield schema.pick_metrics, measured
    yield schema.cross_scores, judged


def _insert(
    connection: Connection, table: Table, run_id: int, of_trials: Mapping[int, Columns]
) -> None:
    """Insert each trial's rows, numbered as they come.

    They go straight to the driver, many to a statement: SQLAlchemy's work on each row, and the
    driver's release of the GIL after each, would hold up the trials that run meanwhile.
    """
    counter = "support" if table is schema.supports else "position"
    names = ["run_id", "trial", counter, *next(iter(of_trials.values()))]
    mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    head = f"INSERT INTO {table.name} ({', '.join(names)}) VALUES "
    marks = f"({', '.join([mark] * len(names))})"
    rows = (
        (run_id, trial, number, *row)
        for trial, columns in of_trials.items()
        for number, row in enumerate(zip(*columns.values(), strict=True))
    )
    while batch := list(islice(rows, _BATCH)):
        statement = head + ", ".join([marks] * len(batch))
        connection.exec_driver_sql(statement, tuple(chain.from_iterable(batch)))


def _layout(supports: SupportRows) -> dict[str, int]:
    """What it takes to give the rows their shapes back, even if there are none."""
    _, bodies, width = supports.bits.shape
    return {"bodies": bodies, "bytes_per_body": width, "backgrounds": supports.background.shape[1]}


def _support_columns(supports: SupportRows) -> Columns:
    return {
        "misfit": map(to_number, supports.misfit.tolist()),
        "size": np.bitwise_count(supports.bits).sum(axis=(1, 2)).tolist(),
        "weight": map(to_number, supports.weight.tolist()),
        "contrast": rows_to_json(supports.contrast),
        "background": rows_to_json(supports.background),
        "bits": (bits.tobytes() for bits in supports.bits),
    }
