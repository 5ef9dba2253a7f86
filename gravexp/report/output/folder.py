"""Writing a report's files into a folder that may hold the user's own."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from gravexp.atomic import write_whole
from gravexp.errors import InputError

MANIFEST = ".gravexp-report.json"
"""Lists the files that the last report here wrote, with a digest of each."""


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write `files`, keyed by relative path, in place of the folder's last report.

    A file that no report wrote is never replaced or removed. One that the last report wrote
    and this one does not is removed, unless it has been edited since.
    """
    if blocker := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        raise InputError(f"--out: {blocker} is a file; name a folder for the report.")
    # Look for files before the manifest: a report being written beside us adds it first.
    present = [name for name in files if (folder / name).exists()]
    earlier = _read_manifest(folder)
    if foreign := [name for name in present if name not in earlier]:
        raise InputError(
            f"The report would overwrite {folder / foreign[0]}, which no report wrote. "
            "Move that file, or choose another folder with `gravexp report RUN --out DIR`."
        )
    digests = {name: _digest(content) for name, content in files.items()}
    write_whole(folder / MANIFEST, json.dumps(earlier | digests, indent=1).encode())
    for name, content in files.items():
        write_whole(folder / name, content)
    for name in earlier.keys() - files.keys():
        _remove_if_unchanged(folder, name, earlier[name])
    write_whole(folder / MANIFEST, json.dumps(digests, indent=1).encode())


def _read_manifest(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / MANIFEST).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def _remove_if_unchanged(folder: Path, name: str, digest: str) -> None:
    path = folder / name
    inside = path.resolve().is_relative_to(folder.resolve())
    if inside and path.is_file() and _digest(path.read_bytes()) == digest:
        path.unlink(missing_ok=True)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
