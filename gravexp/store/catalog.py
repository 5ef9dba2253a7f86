"""The list of runs: adding, finding, naming and deleting them."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Row,
    delete,
    exists,
    func,
    insert,
    select,
    update,
)

from gravexp.errors import InputError, hide_passwords
from gravexp.store import attachments, blobs
from gravexp.store.backend import Backend
from gravexp.store.claims import live_claims, still_running
from gravexp.store.encoding import storable
from gravexp.store.records import REVISION, NewRun, RunInfo, RunRef, Status
from gravexp.store.schema import input_files, runs, sweeps, trials

LAST = "last"
_LONGEST_NAME = 200
_GREATEST_ID = 2**31 - 1


def add_runs(
    backend: Backend,
    connection: Connection,
    new_runs: Sequence[NewRun],
    command: str,
    versions: Mapping[str, str],
    sweep_id: int | None,
) -> list[int]:
    if sweep_id is None and (len(new_runs) > 1 or any(new.swept for new in new_runs)):
        sweep = insert(sweeps).values(created_at=func.now())
        sweep_id = connection.scalar(sweep.returning(sweeps.c.id))
    shared = insert(runs).values(sweep_id=sweep_id, created_at=func.now())
    run_ids = []
    for new in new_runs:
        _require_free(connection, new.name)
        row = shared.values(
            name=new.name,
            method=new.method,
            rerun_of=new.rerun_of,
            **_plan(new, command, versions),
        )
        run_id = connection.execute(row.returning(runs.c.id)).scalar_one()
        for path, sha256 in blobs.put(backend, connection, new.files).items():
            connection.execute(insert(input_files).values(run_id=run_id, path=path, sha256=sha256))
        attachments.put_plugins(backend, connection, run_id, new.plugins)
        attachments.add_tags(backend, connection, run_id, new.tags)
        run_ids.append(run_id)
    return run_ids


def replan_run(
    backend: Backend, connection: Connection, run_id: int, new: NewRun, command: str
) -> None:
    """It keeps its name, its files and its trials, and the versions of the libraries."""
    versions = connection.execute(select(runs.c.versions).filter_by(id=run_id)).scalar_one()
    connection.execute(update(runs).filter_by(id=run_id).values(_plan(new, command, versions)))
    attachments.put_plugins(backend, connection, run_id, new.plugins)
    attachments.add_tags(backend, connection, run_id, new.tags)


def list_runs(connection: Connection, *conditions: ColumnElement[bool]) -> list[RunInfo]:
    query = (
        select(
            runs,
            func.count(trials.c.trial).label("tried"),
            func.count(trials.c.digest).label("done"),
            func.coalesce(func.sum(trials.c.seconds), 0.0).label("seconds"),
        )
        .select_from(runs.outerjoin(trials))
        .where(*conditions)
        .group_by(runs.c.id)
        .order_by(runs.c.id)
    )
    claimed = live_claims(connection)
    tags = attachments.tags_by_run(connection, *conditions)
    plugins = attachments.plugins_by_run(connection, *conditions)
    infos = (_run_info(row, row.id in claimed) for row in connection.execute(query))
    return [
        replace(info, tags=tags.get(info.id, []), plugins=plugins.get(info.id, []))
        for info in infos
    ]


def find_run(connection: Connection, ref: RunRef) -> int:
    """The id of the run that `ref` means."""
    text = storable(str(ref.id if isinstance(ref, RunInfo) else ref))
    query = select(func.max(runs.c.id))
    if _is_id(text) and int(text) <= _GREATEST_ID:
        query = query.where(runs.c.id == int(text))
    elif text != LAST:
        query = query.where(runs.c.name == text)
    run_id = connection.scalar(query)
    if run_id is None:
        raise _no_such_run(connection, text)
    return run_id


def rename_run(connection: Connection, run_id: int, name: str | None) -> None:
    _require_free(connection, name, runs.c.id != run_id)
    connection.execute(update(runs).where(runs.c.id == run_id).values(name=name))


def delete_run(connection: Connection, run_id: int) -> None:
    if claim := live_claims(connection).get(run_id):
        raise still_running(claim)
    connection.execute(delete(runs).where(runs.c.id == run_id))
    connection.execute(delete(sweeps).where(~exists().where(runs.c.sweep_id == sweeps.c.id)))
    blobs.delete_unused(connection)


def check_name(name: str | None) -> None:
    """Refuse a name that could not be told from an id or `last`, or could not be typed."""
    if name is None:
        return
    if _is_id(name) or name == LAST:
        raise InputError(f"name: {name!r} already means a run; choose another, like run-{name}.")
    if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise InputError(f"name: give 1 to {_LONGEST_NAME} printable characters, on one line.")


def _plan(new: NewRun, command: str, versions: Mapping[str, str]) -> dict[str, Any]:
    return {
        "trials_total": new.trials,
        "config": dict(new.config),
        "swept": dict(new.swept),
        "command": storable(hide_passwords(command)),
        "versions": {**versions, **({REVISION: str(new.revision)} if new.revision else {})},
    }


def _is_id(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= _LONGEST_NAME


def _require_free(connection: Connection, name: str | None, *among: ColumnElement[bool]) -> None:
    if name and (holder := connection.scalar(select(runs.c.id).where(runs.c.name == name, *among))):
        raise InputError(
            f"name: run {holder} is already called {name!r}. Choose another name, or rename or "
            "delete that run."
        )


def _no_such_run(connection: Connection, text: str) -> InputError:
    known = connection.execute(select(runs.c.id, runs.c.name)).all()
    if not known:
        return InputError("The database holds no runs yet.")
    close = difflib.get_close_matches(text, [name for _, name in known if name], n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return InputError(
        f"There is no run {text!r}.{hint} Give an id, a name or `last`; `gravexp ls` lists them."
    )


def _status(row: Row[Any], claimed: bool) -> Status:
    """Derived, never stored, so that it is right however the process ended."""
    if row.done == row.trials_total:
        return "done"
    if claimed:
        return "running"
    return "failed" if row.tried == row.trials_total else "interrupted"


def _run_info(row: Row[Any], claimed: bool) -> RunInfo:
    created = row.created_at
    return RunInfo(
        id=row.id,
        name=row.name,
        method=row.method,
        status=_status(row, claimed),
        trials_done=row.done,
        trials_failed=row.tried - row.done,
        trials_total=row.trials_total,
        config=row.config,
        command=row.command,
        versions=row.versions,
        sweep_id=row.sweep_id,
        swept=row.swept,
        rerun_of=row.rerun_of,
        created_at=created.astimezone(UTC) if created.tzinfo else created.replace(tzinfo=UTC),
        seconds=row.seconds,
    )
