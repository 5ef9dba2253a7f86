"""What the store needs from a database engine."""

from abc import ABC, abstractmethod
from typing import Any, Literal

from sqlalchemy import Connection, Engine, Insert, Table, create_engine

from gravexp.errors import GravexpError
from gravexp.store.encoding import from_json, to_json
from gravexp.store.location import Location

Access = Literal["read", "write", "exclusive", "migrate"]
"""A reader sees one snapshot. Writers may overlap, but not with the last two kinds."""


class Backend(ABC):
    def __init__(self, location: Location, **engine_options: Any) -> None:
        self.location = location
        self.engine: Engine = create_engine(
            location.url,
            json_serializer=to_json,
            json_deserializer=from_json,
            hide_parameters=True,
            **engine_options,
        )

    @abstractmethod
    def exists(self) -> bool:
        """Whether it can be connected to without creating anything."""

    @abstractmethod
    def prepare(self) -> None:
        """Make an absent or empty database ready to take tables."""

    @abstractmethod
    def begin(self, connection: Connection, access: Access) -> None:
        """Start a transaction, waiting for the locks that it needs."""

    @abstractmethod
    def is_foreign(self, tables: set[str]) -> bool:
        """Whether these tables of another program rule out adding ours."""

    @abstractmethod
    def back_up(self, connection: Connection, version: int) -> str:
        """Copy the data, under the lock that the connection holds, and say where the copy is."""

    @abstractmethod
    def insert_if_absent(self, table: Table) -> Insert:
        """An insert that skips rows whose key is taken."""

    @abstractmethod
    def explain(self, error: BaseException) -> GravexpError | None:
        """The driver's error in the user's words, or None if it can only be a bug."""
