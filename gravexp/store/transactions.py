"""The one way into a database: a transaction on a checked format, with errors explained."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from gravexp.errors import GravexpError, InputError
from gravexp.store import versioning
from gravexp.store.backend import Access, Backend
from gravexp.store.location import Location
from gravexp.store.sqlite import SQLite


class Transactions:
    def __init__(self, location: Location) -> None:
        self.backend = _backend_for(location)
        self._checked = False
        self._unmigrated: GravexpError | None = None

    def open(self, *, create: bool = False) -> bool:
        """Whether the database exists. One of an older format is migrated first.

        If it cannot be written, as in an archive, it is read as it is: formats have only added
        tables so far.
        """
        if self._checked:
            return True
        with self._explaining():
            version = self._version()
            if version == versioning.EMPTY:
                if not create:
                    return False
                self.backend.prepare()
        self._unmigrated = None
        try:
            if not versioning.is_current(version):
                with self._explaining(), self._transaction("migrate") as connection:
                    versioning.upgrade(self.backend, connection)
        except GravexpError as error:
            if version == versioning.EMPTY:
                raise
            self._unmigrated = error
        self._checked = True
        return True

    @contextmanager
    def begin(self, access: Access) -> Iterator[Connection]:
        """Commit if the block ends well; otherwise leave no trace of it."""
        if not self.open():
            raise InputError(
                f"There is no result database at {self.backend.location}. Start a run first, or "
                "name the database with --db or $GRAVEXP_DB."
            )
        if self._unmigrated and access != "read":
            raise self._unmigrated
        with self._explaining(), self._transaction(access) as connection:
            if access != "read":  # a newer gravexp may have migrated it since it was opened
                versioning.format_version(self.backend, connection)
            yield connection

    def close(self) -> None:
        self.backend.engine.dispose()
        self._checked = False

    def _version(self) -> int:
        if not self.backend.exists():
            return versioning.EMPTY
        with self._transaction("read") as connection:
            return versioning.format_version(self.backend, connection)

    @contextmanager
    def _transaction(self, access: Access) -> Iterator[Connection]:
        with self.backend.engine.begin() as connection:
            self.backend.begin(connection, access)
            yield connection

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error, OSError) as error:
            explained = self.backend.explain(getattr(error, "orig", error))
            if explained is None:
                raise
            raise explained from None


def _backend_for(location: Location) -> Backend:
    if location.path:
        return SQLite(location, location.path)
    from gravexp.store.postgres import Postgres  # its dialect is slow to import

    return Postgres(location)
