"""Turning the rows of one trial back into its result."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Select, Table, select

from gravexp.errors import InputError
from gravexp.store import blobs, catalog, schema
from gravexp.store.encoding import from_npy, from_number
from gravexp.store.records import Note, Pick, SupportRows, TrialResult

_BATCH = 1000


class TrialReader:
    """Reads one finished trial in the connection's transaction."""

    def __init__(self, connection: Connection, run_id: int, trial: int) -> None:
        self._connection = connection
        self._key = {"run_id": run_id, "trial": int(trial)}
        query = select(schema.trials).filter_by(**self._key)
        row = connection.execute(query).first() if 0 <= trial < 2**31 else None
        if row is None:
            _require_planned(connection, run_id, trial)
            raise InputError(
                f"Trial {trial} of run {run_id} has not finished. If the run was interrupted, "
                f"`gravexp resume {run_id}` continues it."
            )
        if row.status == "failed":
            cause = row.error.strip().rpartition("\n")[2]
            raise InputError(f"Trial {trial} of run {run_id} failed, and has no result: {cause}")
        self._trial = row

    def result(self, *, with_supports: bool, with_arrays: bool) -> TrialResult:
        metrics = self._rows(schema.metrics, "name", "value")
        notes = self._rows(schema.notes, "text", "level")
        return TrialResult(
            metrics={name: from_number(value) for name, value in metrics},
            arrays=self.arrays(None) if with_arrays else {},
            tables=dict(self._rows(schema.trial_tables, "name", "content")),
            picks=self._picks(),
            notes=[Note(*note) for note in notes],
            supports=self.supports() if with_supports and self._trial.support_layout else None,
            pairing=self._trial.pairing or "",
        )

    def arrays(self, names: Iterable[str] | None) -> dict[str, NDArray[Any]]:
        query = self._select(schema.arrays, "name").order_by(schema.arrays.c.position)
        if names is not None:
            query = query.where(schema.arrays.c.name.in_(list(names)))
        return {name: from_npy(npy) for name, npy in blobs.get(self._connection, query).items()}

    def supports(self) -> SupportRows:
        layout = self._trial.support_layout
        if layout is None:
            raise InputError(
                f"Trial {self._trial.trial} of run {self._trial.run_id} has no supports: its "
                "method stores no ensemble of cell bodies."
            )
        query = self._select(schema.supports, "bits", "misfit", "weight", "contrast", "background")
        query = query.order_by(schema.supports.c.support).execution_options(yield_per=_BATCH)
        packed = bytearray()
        misfits, weights, contrasts, backgrounds = [], [], [], []
        for row in self._connection.execute(query):
            packed += row.bits
            misfits.append(row.misfit)
            weights.append(row.weight)
            contrasts.append(row.contrast)
            backgrounds.append(row.background)
        count, bodies = len(misfits), layout["bodies"]
        return SupportRows(
            bits=np.frombuffer(packed, np.uint8).reshape(count, bodies, layout["bytes_per_body"]),
            misfit=np.array(misfits, dtype=float),
            weight=np.array(weights, dtype=float),
            contrast=np.array(contrasts, dtype=float).reshape(count, bodies),
            background=np.array(backgrounds, dtype=float).reshape(count, layout["backgrounds"]),
        )

    def _picks(self) -> list[Pick]:
        judged = self._numbers_by_pick(schema.cross_scores, "chosen_by", "judged_by")
        metrics = self._numbers_by_pick(schema.pick_metrics, "criterion", "name")
        rows = self._rows(schema.picks, "criterion", "candidate", "score")
        return [
            Pick(criterion, candidate, from_number(score), judged[criterion], metrics[criterion])
            for criterion, candidate, score in rows
        ]

    def _numbers_by_pick(self, table: Table, *key: str) -> dict[str, dict[str, float]]:
        numbers: dict[str, dict[str, float]] = defaultdict(dict)
        for criterion, name, value in self._rows(table, *key, "value"):
            numbers[criterion][name] = from_number(value)
        return numbers

    def _rows(self, table: Table, *columns: str) -> Sequence[Any]:
        query = self._select(table, *columns).order_by(table.c.position)
        return self._connection.execute(query).all()

    def _select(self, table: Table, *columns: str) -> Select:
        return select(*table.c[columns]).filter_by(**self._key)


def _require_planned(connection: Connection, run_id: int, trial: int) -> None:
    numbers = catalog.list_runs(connection, schema.runs.c.id == run_id)[0].trial_numbers
    if trial not in numbers:
        is_range = isinstance(numbers, range)
        listed = f"0 to {numbers[-1]}" if is_range else ", ".join(map(str, numbers))
        raise InputError(f"Run {run_id} has no trial {trial}; its trials are {listed}.")
