"""Turning the outcome of a trial into rows."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np
from sqlalchemy import Connection, Table, delete, func, insert

from gravexp.store import blobs, schema
from gravexp.store.backend import Backend
from gravexp.store.digest import result_digest
from gravexp.store.encoding import storable, to_npy, to_number
from gravexp.store.location import hide_passwords
from gravexp.store.records import SupportRows, TrialResult

Values = dict[str, Any]
_BATCH = 1000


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
            self._insert(schema.supports, _support_rows(result.supports))
        self._insert(schema.metrics, _number_rows(result.metrics, "name"))
        self._write_picks(result)
        self._write_arrays(backend, result)
        tables = ({"name": name, "content": rows} for name, rows in result.tables.items())
        self._insert(schema.trial_tables, tables)
        notes = ({"level": note.level, "text": storable(note.text)} for note in result.notes)
        self._insert(schema.notes, notes)

    def _replace_trial(self, **values: Any) -> None:
        self._connection.execute(delete(schema.trials).filter_by(**self._key))
        self._connection.execute(
            insert(schema.trials).values(finished_at=func.now()),
            self._key | values | {"seconds": self._seconds},
        )

    def _write_picks(self, result: TrialResult) -> None:
        picks, measures, scores = [], [], []
        for pick in result.picks:
            name, score = pick.criterion, to_number(pick.score)
            picks.append({"criterion": name, "candidate": int(pick.candidate), "score": score})
            measures += _number_rows(pick.metrics, "name", criterion=name)
            scores += _number_rows(pick.judged, "judged_by", chosen_by=name)
        self._insert(schema.picks, picks)
        self._insert(schema.pick_metrics, measures)
        self._insert(schema.cross_scores, scores)

    def _write_arrays(self, backend: Backend, result: TrialResult) -> None:
        arrays = {name: np.asarray(array) for name, array in result.arrays.items()}
        files = {name: to_npy(array) for name, array in arrays.items()}
        hashes = blobs.put(backend, self._connection, files)
        rows = (
            {"name": name, "dtype": str(array.dtype), "shape": array.shape, "sha256": hashes[name]}
            for name, array in arrays.items()
        )
        self._insert(schema.arrays, rows)

    def _insert(self, table: Table, rows: Iterable[Values]) -> None:
        """Rows are numbered as they come, and sent in batches so that memory stays bounded."""
        counter = "support" if table is schema.supports else "position"
        keyed = ({**self._key, counter: number, **row} for number, row in enumerate(rows))
        while batch := list(islice(keyed, _BATCH)):
            self._connection.execute(insert(table), batch)


def _number_rows(values: Mapping[str, float], name_column: str, **shared: str) -> list[Values]:
    return [
        {**shared, name_column: name, "value": to_number(value)} for name, value in values.items()
    ]


def _layout(supports: SupportRows) -> dict[str, int]:
    """What it takes to give the rows their shapes back, even if there are none."""
    _, bodies, width = supports.bits.shape
    return {"bodies": bodies, "bytes_per_body": width, "backgrounds": supports.background.shape[1]}


def _support_rows(supports: SupportRows) -> Iterator[Values]:
    columns = zip(
        supports.bits,
        np.bitwise_count(supports.bits).sum(axis=(1, 2)).tolist(),
        supports.misfit.tolist(),
        supports.weight.tolist(),
        supports.contrast.tolist(),
        supports.background.tolist(),
        strict=True,
    )
    for bits, size, misfit, weight, contrast, background in columns:
        yield {
            "misfit": to_number(misfit),
            "size": size,
            "weight": to_number(weight),
            "contrast": contrast,
            "background": background,
            "bits": bits.tobytes(),
        }
