"""What is kept beside a run: its tags, and the source of the plug-ins that it used."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

from sqlalchemy import ColumnElement, Connection, Row, Table, delete, insert, inspect, select

from gravexp.errors import InputError
from gravexp.store import blobs
from gravexp.store.backend import Backend
from gravexp.store.encoding import storable
from gravexp.store.records import PluginInfo
from gravexp.store.schema import plugins, runs, tags


def check_tags(given: Iterable[str]) -> None:
    for tag in given:
        if not (re.fullmatch(r"[^\s,]{1,100}", tag) and tag.isprintable()):
            raise InputError(f"tags: {tag!r} is no tag; give one word, without a comma.")


def add_tags(backend: Backend, connection: Connection, run_id: int, added: Iterable[str]) -> None:
    if rows := [{"run_id": run_id, "tag": tag} for tag in dict.fromkeys(added)]:
        connection.execute(backend.insert_if_absent(tags), rows)


def remove_tags(connection: Connection, run_id: int, removed: Iterable[str]) -> None:
    connection.execute(delete(tags).filter_by(run_id=run_id).where(tags.c.tag.in_(list(removed))))


def put_plugins(
    backend: Backend, connection: Connection, run_id: int, sources: Mapping[PluginInfo, bytes]
) -> None:
    """In place of any that the run had."""
    connection.execute(delete(plugins).filter_by(run_id=run_id))
    blobs.put(backend, connection, {each.sha256: source for each, source in sources.items()})
    for each in sources:
        row = vars(each) | {"run_id": run_id, "origin": storable(each.origin)}
        connection.execute(insert(plugins).values(row))


def tags_by_run(connection: Connection, *conditions: ColumnElement[bool]) -> dict[int, list[str]]:
    found = _by_run(connection, tags, conditions)
    return {run_id: [row.tag for row in rows] for run_id, rows in found.items()}


def plugins_by_run(
    connection: Connection, *conditions: ColumnElement[bool]
) -> dict[int, list[PluginInfo]]:
    found = _by_run(connection, plugins, conditions)
    return {run_id: [PluginInfo(*row[1:]) for row in rows] for run_id, rows in found.items()}


def _by_run(
    connection: Connection, table: Table, conditions: Iterable[ColumnElement[bool]]
) -> dict[int, list[Row]]:
    """A database of format 1 that cannot be migrated is read as it is, without these tables."""
    found = defaultdict(list)
    if inspect(connection).has_table(table.name):
        query = select(table).join(runs).where(*conditions).order_by(*table.primary_key)
        for row in connection.execute(query):
            found[row.run_id].append(row)
    return found
