"""Where a database is, and how to name it without giving away its password."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from gravexp.errors import InputError, hide_passwords

DEFAULT_PATH = "runs/results.db"
_EXAMPLE_URL = "postgresql+psycopg://user:password@host/database"


@dataclass(frozen=True)
class Location:
    url: URL = field(repr=False)
    path: Path | None = None
    """The file, for SQLite."""

    def __str__(self) -> str:
        return str(self.path) if self.path else hide_passwords(self.url.render_as_string())


def locate(path_or_url: str | os.PathLike[str] | None) -> Location:
    """The database asked for, else that of $GRAVEXP_DB, else runs/results.db."""
    target = os.fspath(path_or_url or os.environ.get("GRAVEXP_DB") or DEFAULT_PATH)
    if "://" not in target:
        return _file(target)
    url = _parse(target)
    if url.get_backend_name() == "sqlite":
        return _file(url.database or ":memory:")
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(
            f"--db: {url.get_backend_name()} databases are not supported; give the path of an "
            f"SQLite file, or {_EXAMPLE_URL}."
        )
    return Location(url.set(drivername="postgresql+psycopg"))


def _file(name: str) -> Location:
    if name == ":memory:":
        raise InputError("--db: a database in memory would lose the results; give a file's path.")
    path = Path(name).expanduser().absolute()
    return Location(URL.create("sqlite", database=str(path)), path)


def _parse(text: str) -> URL:
    """No part of the text is quoted in a refusal: any of it might be the password."""
    unreadable = InputError(
        f"--db: the URL cannot be read. Write it as {_EXAMPLE_URL}, with %40 for @, %2F for / "
        "and %3A for : in the password, or set PGPASSWORD instead."
    )
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise unreadable from None
    if url.get_backend_name() != "sqlite" and "@" in f"{url.host}{url.database}":
        raise unreadable
    return url
