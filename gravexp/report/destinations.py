"""Where a report goes when the user names no folder."""

import hashlib
import re
from pathlib import Path

from gravexp.store.database import Database
from gravexp.store.location import DEFAULT_PATH

REPORTS = Path("reports")


def report_folder(database: Database, name: str) -> Path:
    """`reports/<name>` for the default database; every other has a subfolder to itself.

    Ids start from 1 in each database, so their reports would otherwise replace each other.
    """
    return REPORTS / _subfolder(database) / name


def _subfolder(database: Database) -> Path:
    if database.path is None:
        return _coded(database.location.partition("?")[0].rpartition("/")[2], database.location)
    file, here = database.path.resolve(), Path.cwd().resolve()
    if file == Path(DEFAULT_PATH).resolve():
        return Path()
    near = file.relative_to(here) if file.is_relative_to(here) else file
    if near.suffix == ".db" and not near.is_absolute():
        return near.with_suffix("")
    return _coded(near.stem, near.as_posix())


def _coded(name: str, location: str) -> Path:
    code = hashlib.sha256(location.encode(errors="backslashreplace")).hexdigest()[:6]
    return Path(re.sub(r"\W+", "_", name) + f"-{code}")
