"""PostgreSQL, for runs on many machines that share one database."""

import zlib

from sqlalchemy import Connection, Insert, Table, func, inspect, select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.schema import CreateSchema

from gravexp.errors import GravexpError, InputError, hide_passwords
from gravexp.store.backend import Access, Backend
from gravexp.store.location import Location
from gravexp.store.schema import VERSION_TABLE, metadata

_LOCK = zlib.crc32(b"gravexp")
_CONNECT_SECONDS = 15
# SQLSTATE codes, or the two characters that name a class of them.
_DISK_FULL = "53100"
_NOT_ALLOWED = ("25006", "42501", "3F000")
_DAMAGED = "XX"
_BUGS = ("23", "42")


class Postgres(Backend):
    def __init__(self, location: Location) -> None:
        timeout = location.url.query.get("connect_timeout", _CONNECT_SECONDS)
        try:
            super().__init__(
                location,
                pool_pre_ping=True,
                connect_args={"connect_timeout": timeout, "client_encoding": "utf8"},
            )
        except ImportError:
            raise InputError(
                "--db: PostgreSQL needs its driver; install it with "
                "`pip install 'gravexp[postgres]'`."
            ) from None
        self._reached = False

    def exists(self) -> bool:
        return True

    def prepare(self) -> None:
        """The server's administrator creates the database; only the tables are ours."""

    def begin(self, connection: Connection, access: Access) -> None:
        self._reached = True
        if access == "read":
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        elif access == "write":
            connection.execute(select(func.pg_advisory_xact_lock_shared(_LOCK)))
        else:
            connection.execute(select(func.pg_advisory_xact_lock(_LOCK)))

    def is_foreign(self, tables: set[str]) -> bool:
        return not tables.isdisjoint(metadata.tables)

    def back_up(self, connection: Connection, version: int) -> str:
        inspector = inspect(connection)
        backup = f"{inspector.default_schema_name}_format{version}_bak"
        while inspector.has_schema(backup):
            backup += "_new"
        connection.execute(CreateSchema(backup))
        quote = connection.dialect.identifier_preparer.quote
        for name in {*metadata.tables, VERSION_TABLE}.intersection(inspector.get_table_names()):
            connection.exec_driver_sql(f"CREATE TABLE {quote(backup)}.{name} AS TABLE {name}")
        return f"the schema {backup}"

    def insert_if_absent(self, table: Table) -> Insert:
        return insert(table).on_conflict_do_nothing()

    def explain(self, error: BaseException) -> GravexpError | None:
        state = getattr(error, "sqlstate", None) or ""
        detail = hide_passwords(str(error).strip().partition("\n")[0])
        where = self.location
        if not self._reached:
            return InputError(
                f"--db: cannot connect to {where}: {detail}. Check that the server is up, that "
                "the database exists, and the user's name and password."
            )
        if state == _DISK_FULL:
            return GravexpError(f"The disk that holds {where} is full; free some space.")
        if state in _NOT_ALLOWED:
            return InputError(
                f"--db: {where} is read-only or closed to this user ({detail}). Have the rights "
                "granted, or name another database."
            )
        if state.startswith(_DAMAGED):
            return InputError(f"--db: {where} is damaged ({detail}). Restore it from a backup.")
        if state.startswith(_BUGS):
            return None
        return GravexpError(f"The server of {where} failed or went away: {detail}.")
