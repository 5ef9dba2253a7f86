"""A user's own config file, as a list of changes to the packaged configs."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gravexp.errors import InputError
from gravexp.experiment.config.hydra_settings import refuse_hydra_setting
from gravexp.experiment.config.library import SUFFIXES, Library
from gravexp.experiment.config.safe_yaml import read_yaml
from gravexp.experiment.config.schema import did_you_mean
from gravexp.experiment.config.tree import Change


def read_user_file(path: str, library: Library) -> list[Change]:
    """The changes that the file's `defaults` make, followed by its own."""
    return _Reader(library).read(Path(os.path.expanduser(path)))  # noqa: PTH111  it never raises


def read_group_file(
    path: Path, library: Library, group: str = "experiment", *, nested: bool = False
) -> list[Change]:
    """The same for a choice of a group. If it is `nested`, its keys are those of the group."""
    changes = _Reader(library, group, f"{group}." * nested).read(path)
    if group != "experiment" and any(each.swept or each.key == "experiment" for each in changes):
        raise InputError(f"{path}: only an experiment may declare a sweep or build on another.")
    return changes


def changes_of(content: Mapping[Any, Any], folder: Path | None = None) -> list[Change]:
    """One change for each key of a mapping, and one for each key that its `sweep` lists."""
    values = {str(key): value for key, value in content.items()}
    sweep = values.pop("sweep", None) or {}
    if not isinstance(sweep, Mapping) or not all(isinstance(v, list) and v for v in sweep.values()):
        raise InputError("sweep: give each dotted key a list of values, as in `seed: [1, 2, 3]`.")
    return [Change(key, value, folder=folder) for key, value in values.items()] + [
        Change(str(key), value, swept=True, folder=folder) for key, value in sweep.items()
    ]


@dataclass
class _Reader:
    library: Library
    group: str = "experiment"
    """What an entry of `defaults` chooses in, unless it names a group."""
    prefix: str = ""
    visited: list[Path] = field(default_factory=list)

    def read(self, path: Path) -> list[Change]:
        if path.resolve() in self.visited:
            raise InputError(f"defaults: {path} is included more than once, or includes itself.")
        self.visited.append(path.resolve())
        content = _mapping_in(path)
        defaults = content.pop("defaults", None) or []
        entries = defaults if isinstance(defaults, list) else [defaults]
        inherited = [change for entry in entries for change in self._inherit(entry, path)]
        own = changes_of(content, path.parent)
        return inherited + [replace(change, key=self.prefix + change.key) for change in own]

    def _inherit(self, entry: Any, path: Path) -> list[Change]:
        """An entry of `defaults` is a group's choice, a file beside this one, or an experiment."""
        if isinstance(entry, dict):
            return [self._choice(str(group), choice, path) for group, choice in entry.items()]
        name = str(entry).partition("@")[0]
        for file in (path.parent / (name + suffix) for suffix in ("", *SUFFIXES)):
            if file.suffix in SUFFIXES and file.is_file() and not file.samefile(path):
                return self.read(file)
        if name.lstrip("/") in ("_self_", "config"):
            return []
        group, _, choice = name.rpartition("/")
        return [self._choice(group or self.group, choice, path)]

    def _choice(self, entry: str, choice: Any, path: Path) -> Change:
        group = entry.removeprefix("override ").strip(" /").partition("@")[0]
        known = self.library.groups()
        refuse_hydra_setting(group)
        if group not in known:
            raise InputError(
                f"{path}: defaults: there is no group {group!r}.{did_you_mean(group, known)} "
                f"The groups are {', '.join(known)}."
            )
        return Change(group, None if choice is None else str(choice).removesuffix(".yaml"))


def _mapping_in(path: Path) -> dict[Any, Any]:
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
    return content
