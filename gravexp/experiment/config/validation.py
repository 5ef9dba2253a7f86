"""Checking a composed config against its schema, with messages that name the key."""

import re
from collections.abc import Container, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from gravexp.errors import InputError
from gravexp.experiment.config.schema import did_you_mean, walk, without_indices
from gravexp.experiment.config.tree import Tree

Model = TypeVar("Model", bound=BaseModel)
MOST_MESSAGES = 8


def validate(model: type[Model], config: Tree, folders: Mapping[str, Path] | None = None) -> Model:
    """Build the settings. `folders` gives the config file's folder for each text found in one."""
    try:
        return model.model_validate(config, context=folders)
    except ValidationError as error:
        raise InputError(_explain(error.errors(), model, config)) from None


def _explain(errors: list[ErrorDetails], model: type[BaseModel], config: Tree) -> str:
    by_key: dict[str, list[ErrorDetails]] = {}
    for error in errors[:200]:
        by_key.setdefault(_key_of(error, config), []).append(error)
    # A union fails once for each of its types; the failure that got deepest says the most.
    deepest = [key for key in by_key if not any(other.startswith(f"{key}.") for other in by_key)]
    return "\n".join(_sentence(key, by_key[key], model) for key in deepest[:MOST_MESSAGES])


def _key_of(error: ErrorDetails, config: Tree) -> str:
    """The error's location as the user wrote it, without pydantic's labels for union members."""
    node: Any = config
    names = []
    for part in error["loc"]:
        in_list = isinstance(node, list | tuple) and isinstance(part, int) and part < len(node)
        if in_list or (isinstance(node, dict) and part in node):
            node = node[part]
            names.append(str(part))
    if error["type"] == "missing" and isinstance(error["loc"][-1], str):
        names.append(error["loc"][-1])
    return ".".join(names)


def _sentence(key: str, errors: list[ErrorDetails], model: type[BaseModel]) -> str:
    kinds = {error["type"]: error for error in errors}
    given = errors[0]["input"]
    if "value_error" in kinds:
        reason = str(kinds["value_error"]["ctx"]["error"]).rstrip(".")
        return f"{key}: {reason}." if key and not reason.startswith(key) else f"{reason}."
    if "extra_forbidden" in kinds:
        return _unknown_key(key, given, model)
    if "missing" in kinds and isinstance(given, dict):
        return f"{key}: this setting is required."
    if "missing" in kinds:
        return f"{key}: {given} has too few values."
    near_misses = [error for error in errors if not error["type"].endswith("_type")]
    wanted = dict.fromkeys(_wanted(error) for error in near_misses or errors)
    shown = repr(given) if len(repr(given)) < 80 else f"{given!r:.77}..."
    return f"{key}: {shown} is not allowed; it should {', or '.join(wanted)}.{_hint(given, kinds)}"


def _unknown_key(key: str, given: Any, model: type[BaseModel]) -> str:
    if key in ("plugin", "plugins"):
        return f"{key}: a config never loads code. Give --plugin FILE, or import it in Python."
    while isinstance(given, dict) and len(given) == 1:
        [(name, given)] = given.items()
        key = f"{key}.{name}"
    return f"{key}: there is no such key here.{_advice(without_indices(key), model)}"


def _advice(key: str, model: type[BaseModel]) -> str:
    """A near key of the same group, the same name in another group, or what the group holds."""
    known = list(dict.fromkeys(name for name, _ in walk(model)))
    parent, dot, name = key.rpartition(".")
    if parent and parent not in known:
        return did_you_mean(key, known) or _advice(parent, model)
    siblings = [each.rpartition(".")[2] for each in known if each.rpartition(".")[0] == parent]
    namesakes = [each for each in known if each.rpartition(".")[2] == name]
    near = [
        *(parent + dot + each for each in get_close_matches(name.lower(), siblings, cutoff=0.75)),
        *sorted(namesakes, key=lambda each: each.count(".")),
        *(parent + dot + each for each in get_close_matches(name.lower(), siblings)),
    ]
    if near:
        return f" Did you mean {near[0]}?"
    return f" The keys {f'of {parent} ' if parent else ''}are {', '.join(siblings)}."


def _wanted(error: ErrorDetails) -> str:
    if error["type"] in ("tuple_type", "list_type"):
        return "be a list in square brackets"
    if error["type"] in ("model_type", "dict_type"):
        return "be a group of keys"
    return re.sub(r"^\w+ should |, unable to .*| after validation", "", error["msg"])


def _hint(given: Any, kinds: Container[str]) -> str:
    if not isinstance(given, str) or "," not in given or given.startswith(("[", "{")):
        return ""
    if "tuple_type" in kinds and "float_parsing" not in kinds:
        return f" Write [{given}]."
    if "float_parsing" in kinds and re.fullmatch(r"-?\d+,\d+", given):
        return f" For a decimal write {given.replace(',', '.')}; to sweep, add -m."
    return " To sweep several values, add -m."
