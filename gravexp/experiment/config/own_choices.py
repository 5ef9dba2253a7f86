"""Spelling out each choice of a user's own file, or of a plug-in, as the changes that it makes."""

from collections.abc import Sequence
from pathlib import Path

from gravexp.experiment.config.library import PLUGIN_GROUPS, Library, opening_comment
from gravexp.experiment.config.overrides import read_value
from gravexp.experiment.config.packaged import NOTHING, groups
from gravexp.experiment.config.tree import Change, Removal, Unparsed
from gravexp.experiment.config.user_file import read_group_file


def name_of(change: Change) -> str | None:
    """`solver=sampler` names a choice, whereas `solver={...}` sets keys."""
    if change.swept:
        return None
    value = read_value(change.value, []) if isinstance(change.value, Unparsed) else change.value
    return None if isinstance(value, dict | list | Removal | None) else str(value)


def choices_first(layer: Sequence[Change], library: Library) -> list[Change]:
    """Within a layer, `solver.samples=9` refines `solver=sampler`, whichever is written first."""
    known = library.groups()
    return sorted(layer, key=lambda change: change.key not in known)


def with_own_experiment(changes: Sequence[Change], library: Library) -> list[Change]:
    """The user's experiment, and any that it builds on, become the lowest layers."""
    read: list[Path] = []
    while chosen := [change for change in changes if change.key == "experiment"]:
        file = library.own_file("experiment", name_of(chosen[-1]) or "")
        if file is None or file in read:
            break
        read.append(file)
        rest = [change for change in changes if change.key != "experiment"]
        changes = choices_first(read_group_file(file, library), library) + rest
    return list(changes)


def with_own_groups(
    changes: Sequence[Change],
    library: Library,
    decided: frozenset[str] = frozenset(),
    read: tuple[Path, ...] = (),
) -> list[Change]:
    """Afterwards every choice is of a packaged file. Only the last choice in a group counts.

    `decided` are the groups that a later change chooses in, and `read` the files on the way here.
    """
    spelt: list[Change] = []
    for change in reversed(changes):
        group, name = change.key, name_of(change)
        file = library.own_file(group, name) if name and group != "experiment" else None
        if file and file not in read:
            own = [] if group in decided else _changes_of(file, group, library)
            block = with_own_groups(own, library, decided, (*read, file))
        elif name and group in groups() and name not in (NOTHING, *groups()[group]):
            if name not in PLUGIN_GROUPS.get(group, ()):
                raise library.no_such_choice(group, name)
            chosen = [Change(group, NOTHING), Change(f"{group}.kind", name)]
            block = [] if group in decided else chosen
        else:
            block = [change]
        spelt = block + spelt
        decided |= {each.key for each in [change, *block] if name_of(each)}
    return spelt


def _changes_of(file: Path, group: str, library: Library) -> list[Change]:
    """As in Hydra, a file's keys go under its group unless it opens with `# @package _global_`."""
    is_global = any(line.split() == ["@package", "_global_"] for line in opening_comment(file))
    own = read_group_file(file, library, group, nested=not is_global)
    in_place_of_ours = [Change(group, NOTHING)] if group in groups() else []
    return in_place_of_ours + choices_first(own, library)
