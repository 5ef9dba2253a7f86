"""Writing a file that others may be reading."""

import uuid
from pathlib import Path


def write_whole(path: Path, content: bytes) -> None:
    """Swap the whole file in, so that a reader or a full disk never leaves half of one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
