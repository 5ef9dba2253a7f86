"""Getting the bytes of an input file, and the limits on its size."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gravexp.errors import InputError

MAX_BYTES = 512 * 2**20
"""Of a file, and of a workbook once unpacked."""
MAX_VALUES = 25_000_000
"""Cells of a table, or nodes of a grid."""
MAX_ROWS = 5_000_000
MAX_COLUMNS = 1_000


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(
            f"the file is too large: it has {count:,} {what}, and the limit is {limit:,}. "
            "Cut out the part that you need."
        )


@contextmanager
def errors_in(name: str, key: str = "data") -> Iterator[None]:
    """Put a file's name before any `InputError`, whose `data.*` keys become `key.*`."""
    try:
        yield
    except InputError as error:
        message = re.sub(r"\bdata\.(?=[a-z])", f"{key}.", str(error))
        raise InputError(f"{name}: {message}") from None


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Turn the failure of a library's parser, which may be any exception, into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error)[:100] or type(error).__name__
        raise InputError(f"the {what} is truncated or damaged ({cause}).") from error


def read_input(path: str) -> bytes:
    """The content of a file that a user named."""
    with errors_in(path):
        try:
            file = Path(path).expanduser()
            require_within(file.stat().st_size, MAX_BYTES, "bytes")
            with file.open("rb") as stream:
                content = stream.read(MAX_BYTES + 1)  # A pipe or a device states no size.
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(f"the file cannot be read: {reason.lower()}.") from None
        require_within(len(content), MAX_BYTES, "bytes or more")
    return content
