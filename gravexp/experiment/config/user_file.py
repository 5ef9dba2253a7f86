"""A user's own config file, as a list of changes to the packaged configs."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gravexp.errors import InputError
from gravexp.experiment.config.packaged import groups
from gravexp.experiment.config.safe_yaml import read_yaml
from gravexp.experiment.config.schema import did_you_mean
from gravexp.experiment.config.tree import Change

SUFFIXES = (".yaml", ".yml")


def read_user_file(path: str) -> list[Change]:
    """The changes that the file's `defaults` make, followed by its own."""
    return _read(Path(os.path.expanduser(path)), [])  # noqa: PTH111  it never raises


def changes_of(content: Mapping[Any, Any], folder: Path | None = None) -> list[Change]:
    """One change for each key of a mapping, and one for each key that its `sweep` lists."""
    values = {str(key): value for key, value in content.items()}
    sweep = values.pop("sweep", None) or {}
    if not isinstance(sweep, Mapping) or not all(isinstance(v, list) and v for v in sweep.values()):
        raise InputError("sweep: give each dotted key a list of values, as in `seed: [1, 2, 3]`.")
    return [Change(key, value, folder=folder) for key, value in values.items()] + [
        Change(str(key), value, swept=True, folder=folder) for key, value in sweep.items()
    ]


def _read(path: Path, visited: list[Path]) -> list[Change]:
    if path.resolve() in visited:
        raise InputError(f"defaults: {path} is included more than once, or includes itself.")
    visited.append(path.resolve())
    content = read_yaml(path)
    if content is None:
        raise InputError(
            f"{path} is empty. A config starts with a line such as `experiment: NAME`."
        )
    if not isinstance(content, dict):
        raise InputError(
            f"{path} is not a config, which holds lines of `key: value`. "
            "To invert a survey file, use `gravexp invert`."
        )
    defaults = content.pop("defaults", None) or []
    entries = defaults if isinstance(defaults, list) else [defaults]
    inherited = [change for entry in entries for change in _inherit(entry, path, visited)]
    return inherited + changes_of(content, path.parent)


def _inherit(entry: Any, path: Path, visited: list[Path]) -> list[Change]:
    """An entry of `defaults` is a group's choice, a file beside this one, or an experiment."""
    if isinstance(entry, dict):
        return [_choice(str(group), choice, path) for group, choice in entry.items()]
    name = str(entry).partition("@")[0]
    for file in (path.parent / (name + suffix) for suffix in ("", *SUFFIXES)):
        if file.suffix in SUFFIXES and file.is_file() and not file.samefile(path):
            return _read(file, visited)
    if name.lstrip("/") in ("_self_", "config"):
        return []
    group, _, choice = name.rpartition("/")
    return [_choice(group or "experiment", choice, path)]


def _choice(entry: str, choice: Any, path: Path) -> Change:
    group = entry.removeprefix("override ").strip(" /").partition("@")[0]
    if group not in groups():
        raise InputError(
            f"{path}: defaults: there is no group {group!r}.{did_you_mean(group, groups())} "
            f"The groups are {', '.join(groups())}."
        )
    return Change(group, None if choice is None else str(choice).removesuffix(".yaml"))
