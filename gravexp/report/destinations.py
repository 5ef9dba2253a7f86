"""Where a report goes when the user names no folder."""

import hashlib
import os
import re
from pathlib import Path

from gravexp.report.output.folder import MANIFEST
from gravexp.store.database import Database
from gravexp.store.location import DEFAULT_PATH

REPORTS = Path("reports")
_TENANT = REPORTS / ".gravexp-database"
"""Holds the `subfolder` of a database that has `reports/` while there is no default one."""
_REPORT_NAME = re.compile(r"(run|sweep|compare)-\d[\w-]*")


def report_folder(database: Database, name: str) -> Path:
    """`reports/<name>` for the default database, or for another while it is the only one here.

    Ids start from 1 in each database, so every further one has a subfolder to itself.
    """
    own, tenant = subfolder(database), _tenant()
    if own == Path():
        if tenant:
            _move_aside(tenant)
        return REPORTS / name
    return REPORTS / name if own == tenant or _claim(own) else REPORTS / own / name


def subfolder(database: Database) -> Path:
    """A relative path that no other database has; `.` for the default one."""
    if database.path is None:
        return _coded(database.location.partition("?")[0].rpartition("/")[2], database.location)
    file, here = database.path.resolve(), Path.cwd().resolve()
    if file == Path(DEFAULT_PATH).resolve():
        return Path()
    near = file.relative_to(here) if file.is_relative_to(here) else file
    if near.suffix == ".db" and not near.is_absolute():
        return near.with_suffix("")
    return _coded(near.stem, near.as_posix())


def _tenant() -> Path | None:
    try:
        tenant = Path(os.fsdecode(_TENANT.read_bytes()))
    except OSError:
        return None
    return tenant if tenant.parts and not tenant.anchor and ".." not in tenant.parts else None


def _claim(own: Path) -> bool:
    if Path(DEFAULT_PATH).exists() or (REPORTS / own).exists():
        return False
    try:
        REPORTS.mkdir(exist_ok=True)
        with _TENANT.open("xb") as file:  # of two that start together, one wins
            file.write(os.fsencode(own))
    except OSError:
        return False
    return True


def _move_aside(tenant: Path) -> None:
    """The default database takes its place back, and nothing is overwritten."""
    (REPORTS / tenant).mkdir(parents=True, exist_ok=True)
    for manifest in list(REPORTS.glob(f"*/{MANIFEST}")):
        if _REPORT_NAME.fullmatch(manifest.parent.name):
            manifest.parent.rename(REPORTS / tenant / manifest.parent.name)
    _TENANT.unlink(missing_ok=True)


def _coded(name: str, location: str) -> Path:
    code = hashlib.sha256(location.encode(errors="backslashreplace")).hexdigest()[:6]
    return Path(re.sub(r"\W+", "_", name) + f"-{code}")
