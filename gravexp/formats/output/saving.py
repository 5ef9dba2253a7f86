"""Writing a set of files so that a failure leaves the old ones as they were."""

import uuid
from contextlib import suppress
from pathlib import Path

from gravexp.errors import GravexpError, InputError
from gravexp.formats.output.product import Files


def save(files: Files) -> list[Path]:
    """Fill a temporary file beside each target; only when all are whole, move them into place."""
    drafts = {path: path.with_name(f".{uuid.uuid4().hex}.part") for path in files}
    try:
        for path, fill in files.items():
            if path.is_dir():
                raise InputError(f"{path} is a folder; name a file.")
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("xb") as stream:
                fill(stream)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        is_misnamed = isinstance(error, PermissionError | FileExistsError | NotADirectoryError)
        kind = InputError if is_misnamed else GravexpError
        raise kind(f"{path} cannot be written: {error.strerror or error}.") from error
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
    return list(files)
