"""References such as `name: seed_${seed}`. They copy a value, and never call a resolver."""

import re
from typing import Any

from pydantic import BaseModel

from gravexp.errors import InputError
from gravexp.experiment.config.overrides import names_a_file
from gravexp.experiment.config.tree import MOST_VALUES, Tree, leaves, merged, oversized

_REFERENCE = re.compile(r"\$\{([^{}]*)\}")


def resolve_references(config: Tree, model: type[BaseModel]) -> Tree:
    """Replace each reference by the value of the key that it names, or by that key's default."""
    texts = [leaf for leaf in leaves(config, "The config") if isinstance(leaf, str)]
    if not any(_REFERENCE.search(text) for text in texts):
        return config
    values = merged(model.model_construct().model_dump(mode="json", warnings=False), config)
    resolved = _resolve(config, values)
    list(leaves(resolved, "The config"))
    return resolved


def _resolve(node: Any, values: Tree) -> Any:
    if isinstance(node, dict):
        return {name: _resolve(child, values) for name, child in node.items()}
    if isinstance(node, list):
        return [_resolve(child, values) for child in node]
    if not isinstance(node, str) or names_a_file(node):
        return node
    if whole := _REFERENCE.fullmatch(node):
        return _look_up(whole[1], values)
    if sum(len(str(_look_up(key, values))) for key in _REFERENCE.findall(node)) > MOST_VALUES:
        raise oversized("The config")
    return _REFERENCE.sub(lambda match: str(_look_up(match[1], values)), node)


def _look_up(key: str, values: Tree) -> Any:
    if ":" in key:
        raise InputError(f"${{{key}}}: a config cannot call resolvers; write the value itself.")
    node: Any = values
    for name in key.strip().split("."):
        if not isinstance(node, dict) or name not in node:
            raise InputError(f"${{{key}}}: there is no such key to refer to.")
        node = node[name]
    if _REFERENCE.search(str(node)):
        raise InputError(f"${{{key}}} holds a reference itself; refer to a plain value instead.")
    return node
