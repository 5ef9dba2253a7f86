"""From what the user asked for to the validated settings of each run."""

import math
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import chain, product
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gravexp.errors import InputError
from gravexp.experiment.config.overrides import (
    MOST_JOBS,
    is_override,
    names_a_file,
    parse_override,
    read_value,
    refuse_decimal_comma,
)
from gravexp.experiment.config.packaged import compose_packaged, groups
from gravexp.experiment.config.references import resolve_references
from gravexp.experiment.config.schema import accepted_types
from gravexp.experiment.config.tree import Change, Removal, Tree, Unparsed, assign, leaves, merged
from gravexp.experiment.config.user_file import changes_of, read_user_file
from gravexp.experiment.config.validation import Model, validate
from gravexp.experiment.method import load_method
from gravexp.experiment.settings.run import RunSettings

DEFAULT_METHOD = "bodies"


@dataclass(frozen=True)
class Composition:
    """The settings of one run."""

    settings: RunSettings
    swept: Mapping[str, Any]
    """The values that set it apart from the other runs of its sweep."""


def compose_runs(
    arguments: Sequence[str], values: Mapping[str, Any] | None = None, *, multirun: bool = False
) -> list[Composition]:
    """Compose and validate every run that is asked for: one, or all those of a sweep.

    `arguments` are config files and `key=value` texts; `values` are overrides from Python. Later
    layers win: the schema's defaults, the experiment, the files, the texts and the values.
    """
    files = [argument for argument in arguments if _is_config(argument)]
    texts = [argument for argument in arguments if not _is_config(argument)]
    layers = [read_user_file(file) for file in files]
    layers.append([parse_override(text, multirun=multirun) for text in texts])
    layers.append(changes_of(values or {}))
    layers.insert(0, _experiment_sweep(list(chain(*layers))))
    axes = _axes(list(chain(*layers)))
    # Within a layer, `solver.samples=9` refines `solver=sampler`, whichever is written first.
    changes = [c for layer in layers for c in sorted(layer, key=lambda c: c.key not in groups())]
    points = [dict(zip(axes, each, strict=True)) for each in product(*axes.values())]
    model = _settings_model(_at_point(changes, points[0]))
    for key, swept in axes.items():
        refuse_decimal_comma(key, swept, accepted_types(model, key))
    return [_compose_run(_at_point(changes, point), point) for point in points]


def read_overrides(model: type[Model], arguments: Sequence[str], base: Tree | None = None) -> Model:
    """Settings from `key=value` texts laid over `base`, for commands that start no new config."""
    config = deepcopy(base or {})
    _apply([parse_override(argument) for argument in arguments], config, model)
    return validate(model, config)


def _is_config(argument: str) -> bool:
    if is_override(argument):
        return False
    return bool(Path(argument).suffix.strip(".0123456789")) or names_a_file(argument)


def _experiment_sweep(changes: list[Change]) -> list[Change]:
    """The sweep that the chosen experiment declares, if any."""
    chosen = [change for change in changes if change.key == "experiment" and not change.swept]
    return changes_of({"sweep": compose_packaged(_choices(chosen)).get("sweep")})


def _axes(changes: list[Change]) -> dict[str, list[Any]]:
    """The values of each swept key. Setting such a key again later fixes it."""
    axes = {
        change.key: change.value
        for index, change in enumerate(changes)
        if change.swept and not any(later.sets(change.key) for later in changes[index + 1 :])
    }
    if math.prod(len(values) for values in axes.values()) > MOST_JOBS:
        raise InputError(f"The sweep over {', '.join(axes)} has more than {MOST_JOBS:,} runs.")
    return axes


def _at_point(changes: list[Change], point: dict[str, Any]) -> list[Change]:
    return [
        replace(change, value=point[change.key], swept=False) if change.swept else change
        for change in changes
        if not change.swept or change.key in point
    ]


def _compose_run(changes: list[Change], swept: dict[str, Any]) -> Composition:
    model = _settings_model(changes)
    config = {"method": DEFAULT_METHOD} | compose_packaged(_choices(changes))
    config.pop("sweep", None)
    _apply(changes, config, model)
    _refuse_hydra_settings(config)
    settings = validate(model, resolve_references(config, model), _folders(changes))
    read = {c.key: _value_of(c, model) for c in changes if c.key in swept}
    return Composition(settings, read)


def _apply(changes: list[Change], config: Tree, model: type[BaseModel]) -> None:
    """A chosen group is laid on again in its turn, to win over the layers before it."""
    choices = _choices(changes)
    for change in changes:
        if not _is_choice(change):
            assign(config, change.key, _value_of(change, model))
        elif change.key != "experiment" and choices.get(change.key) == _name_of(change):
            config.update(merged(config, compose_packaged(_choices([change]))))


def _settings_model(changes: list[Change]) -> type[RunSettings]:
    names = [compose_packaged(_choices(changes)).get("method", DEFAULT_METHOD)]
    names += [change.value for change in changes if change.key == "method"]
    return load_method(str(names[-1])).settings


def _is_choice(change: Change) -> bool:
    """`solver=sampler` chooses a file of a group, whereas `solver={...}` sets keys."""
    if change.key == "experiment":
        return True
    return change.key in groups() and _name_of(change) is not None


def _name_of(change: Change) -> str | None:
    value = read_value(change.value, []) if isinstance(change.value, Unparsed) else change.value
    return None if isinstance(value, dict | list | Removal | None) else str(value)


def _choices(changes: list[Change]) -> dict[str, str]:
    chosen = {change.key: _name_of(change) for change in changes if _is_choice(change)}
    return {group: name for group, name in chosen.items() if name is not None}


def _value_of(change: Change, model: type[BaseModel]) -> Any:
    value = change.value
    if isinstance(value, Unparsed):
        value = read_value(value, accepted_types(model, change.key))
    return Removal() if value is None and change.key in groups() else value


def _folders(changes: list[Change]) -> dict[str, Path]:
    """For each text, the folder of the file that wrote it last."""
    folders = {
        leaf: change.folder
        for change in changes
        for leaf in leaves(change.value, change.key)
        if isinstance(leaf, str)
    }
    return {text: folder for text, folder in folders.items() if folder is not None}


def _refuse_hydra_settings(config: Tree) -> None:
    if "hydra" in config:
        raise InputError(
            "hydra: not allowed, since a config only sets values and never loads code. "
            "For a sweep use -m or a `sweep:` key; for the output folders, --db and --out."
        )
