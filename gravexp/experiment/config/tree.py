"""A config as nested dictionaries, and the changes that are made to it."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gravexp.errors import InputError

Tree = dict[str, Any]
MOST_VALUES = 200_000
MOST_LEVELS = 30


class Unparsed(str):
    """A value as typed on the command line. How it is read depends on the type of its key."""


class Removal:
    """The value of `~key`, which returns the key to its default."""


@dataclass(frozen=True)
class Change:
    """A dotted key and its new value, or the several values of a sweep."""

    key: str
    value: Any
    swept: bool = False
    folder: Path | None = None
    """The folder of the file that made the change."""

    def sets(self, key: str) -> bool:
        """Whether it gives that dotted key a value, directly or within a mapping."""
        if not f"{key}.".startswith(f"{self.key}."):
            return False
        node = self.value
        for name in key.removeprefix(self.key).split(".")[1:]:
            if not isinstance(node, dict) or name not in node:
                return False
            node = node[name]
        return not isinstance(node, dict)


def assign(node: Any, key: str, value: Any) -> None:
    """Set a dotted key in place. A mapping is merged with the one that is already there."""
    *parents, last = key.split(".")
    for name in parents:
        slot = _slot(node, name, key)
        if isinstance(node, dict) and not isinstance(node.get(slot), dict | list):
            node[slot] = {}
        node = node[slot]
    slot = _slot(node, last, key)
    if not isinstance(value, Removal):
        node[slot] = merged(node.get(slot) if isinstance(node, dict) else None, value)
    elif isinstance(node, list) or slot in node:
        del node[slot]


def merged(old: Any, new: Any) -> Any:
    """`new` laid over `old`: mappings merge, and anything else replaces."""
    if isinstance(old, dict) and isinstance(new, Mapping):
        return old | {name: merged(old.get(name), value) for name, value in new.items()}
    return deepcopy(new)


def leaves(node: Any, source: str) -> Iterator[Any]:
    """Every plain value. A tree that aliases or references blow up is refused on the way."""
    pending = [(node, 0)]
    for _ in range(MOST_VALUES):
        if not pending:
            return
        node, level = pending.pop()
        if level > MOST_LEVELS:
            break
        if isinstance(node, dict | list):
            children = node.values() if isinstance(node, dict) else node
            pending.extend((child, level + 1) for child in children)
        else:
            yield node
    raise oversized(source)


def oversized(source: str) -> InputError:
    return InputError(
        f"{source} expands to more than {MOST_VALUES:,} values or {MOST_LEVELS} levels. "
        "Look for aliases (*name) or references that repeat one another."
    )


def _slot(node: Any, name: str, key: str) -> Any:
    if isinstance(node, dict):
        return name
    if isinstance(node, list) and name.isdecimal() and int(name) < len(node):
        return int(name)
    raise InputError(f"{key}: there is no item {name!r} in {node}; items are numbered from 0.")
