"""Telling which format a database has, and bringing it to the current one."""

import logging
import threading
from pathlib import Path

from sqlalchemy import Connection, column, inspect, select, table

from gravexp.errors import InputError
from gravexp.store.backend import Backend
from gravexp.store.schema import FORMAT_VERSION, VERSION_TABLE

EMPTY = 0
MIGRATIONS = Path(__file__).with_name("migrations")

_log = logging.getLogger(__name__)
_alembic_in_use = threading.Lock()  # Alembic keeps its context in module globals


def format_version(backend: Backend, connection: Connection) -> int:
    """The database's format, or EMPTY. One that is newer, or not ours, is refused."""
    tables = set(inspect(connection).get_table_names())
    if VERSION_TABLE not in tables:
        if backend.is_foreign(tables):
            raise InputError(
                f"--db: {backend.location} is not a gravexp database: it holds another program's "
                f"tables ({', '.join(sorted(tables)[:5])}). It was left untouched; name another."
            )
        return EMPTY
    found = connection.scalar(select(column("version_num")).select_from(table(VERSION_TABLE)))
    if found is None:
        raise InputError(
            f"--db: {backend.location} is damaged: its table {VERSION_TABLE} is empty. "
            "Restore a copy."
        )
    if not found.isdecimal() or int(found) > FORMAT_VERSION:
        raise InputError(
            f"--db: {backend.location} was written by a newer gravexp (format {found}; this one "
            f"knows formats up to {FORMAT_VERSION}). It was left untouched; upgrade gravexp."
        )
    return int(found)


def is_current(version: int) -> bool:
    return version == FORMAT_VERSION


def upgrade(backend: Backend, connection: Connection) -> None:
    """Create the tables, or back up and migrate them, all in the connection's transaction."""
    version = format_version(backend, connection)
    if is_current(version):  # another process got the lock first
        return
    backup = backend.back_up(connection, version) if version != EMPTY else None
    _run_migrations(connection)
    if backup:
        _log.warning(
            "%s was migrated from format %d to %d; a backup is in %s.",
            *(backend.location, version, FORMAT_VERSION, backup),
        )


def _run_migrations(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _alembic_in_use:
        command.upgrade(config, str(FORMAT_VERSION))
