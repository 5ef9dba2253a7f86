"""Getting the bytes of an input file, and the limits on its size."""

import io
import re
import zipfile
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
_COMPANIONS = {
    "dat": (".dfn", ".prj", ".met"),
    "grd": (".prj", ".xml"),
    **dict.fromkeys(("tif", "tiff"), (".prj", ".tfw")),
    **dict.fromkeys(("asc", "gxf", "xyz", "csv", "txt"), (".prj",)),
}
"""By a file's suffix: those of the files that may go with it."""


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
    """The content of a file that a user named.

    If files beside it define its columns or its projection, it comes in a zip archive with them,
    so that a run stores all that its reading depends on.
    """
    with errors_in(path):
        try:
            file = _data_file(Path(path).expanduser())
            contents = {each.name: _content(each) for each in (file, *_companions(file))}
        except (OSError, RuntimeError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(f"the file cannot be read: {reason.lower()}.") from None
    if len(contents) == 1:
        return contents[file.name]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name), content)  # With no date, so always the same.
    return stream.getvalue()


def _content(file: Path) -> bytes:
    require_within(file.stat().st_size, MAX_BYTES, "bytes")
    with file.open("rb") as stream:
        content = stream.read(MAX_BYTES + 1)  # A pipe or a device states no size.
    require_within(len(content), MAX_BYTES, "bytes or more")
    return content


def _data_file(file: Path) -> Path:
    """The .dat that a .dfn defines; any other file as it is."""
    return (_beside(file, file.stem, ".dat") if file.suffix.lower() == ".dfn" else None) or file


def _companions(file: Path) -> list[Path]:
    name = re.sub(r"(?i)\.(?:gz|xz|bz2)$", "", file.name)
    stem, _, suffix = name.rpartition(".")
    found = (
        _beside(file, name, each) or _beside(file, stem, each)
        for each in _COMPANIONS.get(suffix.lower(), ())
    )
    return [each for each in found if each]


def _beside(file: Path, stem: str, suffix: str) -> Path | None:
    paths = (file.with_name(stem + each) for each in (suffix, suffix.upper()))
    return next((path for path in paths if path.is_file()), None)
