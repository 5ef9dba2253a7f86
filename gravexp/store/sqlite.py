"""SQLite in WAL mode: one file, any number of readers, and writers that queue."""

import errno
import itertools
import os
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, Insert, NullPool, QueuePool, Table
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.exc import OperationalError

from gravexp.errors import GravexpError, InputError
from gravexp.store.backend import Access, Backend
from gravexp.store.location import Location

PATIENCE = 600.0
"""Seconds that a writer waits for its turn."""
_WAIT_SLICE = 0.5  # SQLite's own waiting is deaf to Ctrl-C
_SMALLEST_DATABASE = 512
_NEARLY_FULL = 1 << 20
_SYSTEM_CODES = {
    errno.ENOSPC: sqlite3.SQLITE_FULL,
    errno.EDQUOT: sqlite3.SQLITE_FULL,
    errno.EROFS: sqlite3.SQLITE_READONLY,
    errno.EACCES: sqlite3.SQLITE_READONLY,
}


class SQLite(Backend):
    def __init__(self, location: Location, path: Path) -> None:
        self.path = path
        self._read_only = os.path.isfile(path) and not _writable(path)  # noqa: PTH113
        pool = NullPool if self._read_only else QueuePool
        super().__init__(location, creator=self._connect, poolclass=pool)

    def _connect(self) -> sqlite3.Connection:
        options = ""
        if self._read_only:
            # Reading in WAL mode creates files beside the database, unless it is immutable.
            in_use = Path(f"{self.path.resolve()}-wal").exists()
            options = "?mode=ro" if in_use else "?immutable=1"
        return sqlite3.connect(
            self.path.as_uri() + options,
            uri=True,
            timeout=_WAIT_SLICE,
            isolation_level=None,
            check_same_thread=False,
        )

    def exists(self) -> bool:
        if self.path.is_dir():
            raise InputError(
                f"--db: {self.path} is a folder; name a file, such as {self.path / 'results.db'}."
            )
        size = self.path.stat().st_size if self.path.exists() else 0
        if 0 < size < _SMALLEST_DATABASE:  # SQLite would overwrite a file of one byte
            raise self._describe(sqlite3.SQLITE_NOTADB)
        return size > 0

    def prepare(self) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.engine.connect() as connection:
            _patiently(connection, "PRAGMA auto_vacuum = FULL")  # deleting a run frees its space

    def begin(self, connection: Connection, access: Access) -> None:
        if access == "read":
            connection.exec_driver_sql("BEGIN")
            _patiently(connection, "PRAGMA schema_version")  # takes the snapshot
            return
        if self._read_only:
            raise self._describe(sqlite3.SQLITE_READONLY)
        # A migration rebuilds tables, and dropping the old ones must not cascade.
        _patiently(connection, f"PRAGMA foreign_keys = {access != 'migrate'}")
        _patiently(connection, "PRAGMA journal_mode = WAL")  # a copy may have lost it
        _patiently(connection, "PRAGMA synchronous = NORMAL")
        # A deferred transaction that later wants to write fails at once instead of waiting.
        _patiently(connection, "BEGIN IMMEDIATE")

    def is_foreign(self, tables: set[str]) -> bool:
        return bool(tables)

    def back_up(self, connection: Connection, version: int) -> str:
        suffixes = itertools.chain([""], (f".{n}" for n in itertools.count(2)))
        names = (Path(f"{self.path}.format{version}.bak{suffix}") for suffix in suffixes)
        backup = next(name for name in names if not name.exists())
        partial = Path(f"{backup}.partial")
        try:
            # SQLite cannot copy from the connection that holds the write lock.
            with closing(self._connect()) as source, closing(sqlite3.connect(partial)) as copy:
                source.backup(copy)
            partial.rename(backup)
        finally:
            partial.unlink(missing_ok=True)
        return str(backup)

    def insert_if_absent(self, table: Table) -> Insert:
        return insert(table).on_conflict_do_nothing()

    def explain(self, error: BaseException) -> GravexpError | None:
        if isinstance(error, OSError):
            code = _SYSTEM_CODES.get(error.errno or 0, sqlite3.SQLITE_CANTOPEN)
        else:
            code = _primary_code(error)
        if code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN) and self._disk_is_full():
            code = sqlite3.SQLITE_FULL
        if code in (sqlite3.SQLITE_CONSTRAINT, sqlite3.SQLITE_MISUSE, sqlite3.SQLITE_OK):
            return None
        return self._describe(code, str(error))

    def _disk_is_full(self) -> bool:
        folder = self.path.parent
        return os.access(folder, os.X_OK) and shutil.disk_usage(folder).free < _NEARLY_FULL

    def _describe(self, code: int, detail: str = "") -> GravexpError:
        path = self.path
        match code:
            case sqlite3.SQLITE_NOTADB:
                return InputError(
                    f"--db: {path} is not a gravexp database, nor any SQLite file. It was left "
                    "untouched; name another file."
                )
            case sqlite3.SQLITE_CORRUPT:
                return InputError(
                    f"--db: {path} is damaged, perhaps cut short while being copied. Restore a "
                    "copy, or salvage what is left with the sqlite3 shell's `.recover`."
                )
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
                return InputError(
                    f"--db: {path} or its folder is read-only. Make both writable, or choose "
                    "another place with --db or $GRAVEXP_DB."
                )
            case sqlite3.SQLITE_CANTOPEN:
                return InputError(
                    f"--db: {path} cannot be opened ({detail}). Check the path, and that its "
                    "folder is not read-only; or choose another place with --db or $GRAVEXP_DB."
                )
            case sqlite3.SQLITE_FULL:
                return GravexpError(f"The disk that holds {path} is full; free some space.")
            case sqlite3.SQLITE_IOERR:
                return GravexpError(
                    f"{path} could not be read or written: the disk may be full, over its quota "
                    f"or failing."
                )
            case sqlite3.SQLITE_BUSY:
                return GravexpError(
                    f"Another program has kept {path} to itself for {PATIENCE:g} s. Close it, or "
                    f"commit its changes."
                )
        return GravexpError(f"SQLite could not use {path}: {detail}.")


def _writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def _primary_code(error: BaseException | None) -> int:
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_OK) & 0xFF


def _patiently(connection: Connection, statement: str) -> None:
    """Retry while others hold the lock. Some statements report that without waiting at all."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            connection.exec_driver_sql(statement).close()
            return
        except OperationalError as error:
            if _primary_code(error.orig) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
