"""Input files and arrays, compressed and kept once under the SHA-256 of their content."""

import hashlib
import zlib
from collections.abc import Mapping
from typing import TypeVar

from sqlalchemy import Connection, Select, delete, exists, select

from gravexp.errors import InputError
from gravexp.store.backend import Backend
from gravexp.store.schema import arrays, blobs, input_files, plugins

Key = TypeVar("Key")

_ASKED_AT_ONCE = 900  # an old SQLite takes at most 999 values in a statement
_LEVEL = 3  # higher levels take several times as long and gain a few percent


def put(backend: Backend, connection: Connection, contents: Mapping[Key, bytes]) -> dict[Key, str]:
    """Store what is not yet stored, and give the hash of each content under the same key."""
    hashes = {key: hashlib.sha256(content).hexdigest() for key, content in contents.items()}
    by_hash = {hashes[key]: content for key, content in contents.items()}
    known, asked = set[str](), list(by_hash)
    for start in range(0, len(asked), _ASKED_AT_ONCE):
        is_asked = blobs.c.sha256.in_(asked[start : start + _ASKED_AT_ONCE])
        known.update(connection.scalars(select(blobs.c.sha256).where(is_asked)))
    rows = [
        {
            "sha256": sha256,
            "size": len(by_hash[sha256]),
            "codec": "zlib",
            "content": zlib.compress(by_hash[sha256], _LEVEL),
        }
        for sha256 in sorted(by_hash.keys() - known)  # in one order, so writers never deadlock
    ]
    if rows:
        connection.execute(backend.insert_if_absent(blobs), rows)
    return hashes


def get(connection: Connection, keys: Select) -> dict[str, bytes]:
    """The contents, for a query of one key column from a table that refers to blobs."""
    rows = connection.execute(keys.add_columns(blobs.c.content).join(blobs)).all()
    return {key: _inflate(key, content) for key, content in rows}


def delete_unused(connection: Connection) -> None:
    users = (arrays, input_files, plugins)
    unused = (~exists().where(user.c.sha256 == blobs.c.sha256) for user in users)
    connection.execute(delete(blobs).where(*unused))


def _inflate(key: str, content: bytes) -> bytes:
    try:
        return zlib.decompress(content)
    except zlib.error:
        raise InputError(
            f"The database is damaged: the stored {key!r} fails its checksum. Restore a copy."
        ) from None
