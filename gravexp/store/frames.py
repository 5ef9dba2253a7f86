"""All the trials of a run as DataFrames. Nothing here touches the supports."""

from typing import Any

import pandas as pd
from sqlalchemy import Connection, Double, Integer, Table, select

from gravexp.store import schema

_BATCH = 20_000


def trials(connection: Connection, run_id: int) -> pd.DataFrame:
    columns = ("status", "seconds", "pairing", "digest", "error")
    return _read(connection, run_id, schema.trials, *columns).set_index("trial")


def metrics(connection: Connection, run_id: int) -> pd.DataFrame:
    values = _read(connection, run_id, schema.metrics, "name", "value")
    done = trials(connection, run_id).query("status == 'done'").index
    return _widen(values, ["trial"]).reindex(done)


def picks(connection: Connection, run_id: int) -> pd.DataFrame:
    chosen = _read(connection, run_id, schema.picks, "criterion", "candidate", "score")
    values = _read(connection, run_id, schema.pick_metrics, "criterion", "name", "value")
    key = ["trial", "criterion"]
    if values.empty:
        return chosen
    return chosen.merge(_widen(values, key), how="left", on=key, suffixes=("", "_metric"))


def cross_scores(connection: Connection, run_id: int) -> pd.DataFrame:
    return _read(connection, run_id, schema.cross_scores, "judged_by", "chosen_by", "value")


def notes(connection: Connection, run_id: int) -> pd.DataFrame:
    return _read(connection, run_id, schema.notes, "level", "text")


def table(connection: Connection, run_id: int, name: str) -> pd.DataFrame:
    stored = schema.trial_tables
    query = select(stored.c.trial, stored.c.content).filter_by(run_id=run_id, name=name)
    found = connection.execute(query.order_by(stored.c.trial))
    rows = [{"trial": trial, **row} for trial, content in found for row in content]
    return pd.DataFrame(rows) if rows else pd.DataFrame({"trial": pd.Series(dtype="int64")})


def _read(connection: Connection, run_id: int, source: Table, *names: str) -> pd.DataFrame:
    """Read in batches: as Python objects, rows take ten times the room that they do in a frame."""
    columns = source.c[("trial", *names)]
    order = [source.c[name] for name in ("trial", "position") if name in source.c]
    query = select(*columns).filter_by(run_id=run_id).order_by(*order)
    dtypes = {column.name: _dtype(column.type) for column in columns}
    batches = connection.execute(query.execution_options(yield_per=_BATCH)).partitions()
    frames = [_frame(batch, dtypes) for batch in batches] or [_frame([], dtypes)]
    return pd.concat(frames, ignore_index=True)


def _dtype(sql_type: object) -> str | None:
    return {Integer: "int64", Double: "float64"}.get(type(sql_type))


def _frame(rows: Any, dtypes: dict[str, str | None]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=list(dtypes))
    for name, dtype in dtypes.items():
        if dtype:
            frame[name] = frame[name].astype(dtype)
        else:  # keep one copy of each repeated string
            frame[name] = frame[name].astype("category").astype(frame[name].dtype)
    return frame


def _widen(values: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """A column for each name, in the order in which the method gave them."""
    wide = values.pivot(index=key, columns="name", values="value")
    return wide.reindex(columns=values["name"].unique()).rename_axis(columns=None)
