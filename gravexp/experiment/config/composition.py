"""From what the user asked for to the validated settings of each run."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import chain, product
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from gravexp.errors import InputError
from gravexp.experiment.config.hydra_settings import refuse_hydra_setting
from gravexp.experiment.config.library import Library
from gravexp.experiment.config.overrides import (
    MOST_JOBS,
    is_override,
    names_a_file,
    parse_override,
    read_value,
    refuse_decimal_comma,
    refuse_stray_sweep,
)
from gravexp.experiment.config.own_choices import (
    choices_first,
    name_of,
    with_own_experiment,
    with_own_groups,
)
from gravexp.experiment.config.packaged import compose_packaged, groups
from gravexp.experiment.config.plugin_settings import offered_model, run_settings
from gravexp.experiment.config.references import resolve_references
from gravexp.experiment.config.schema import accepted_types
from gravexp.experiment.config.tree import Change, Removal, Tree, Unparsed, assign, leaves, merged
from gravexp.experiment.config.user_file import changes_of, read_user_file
from gravexp.experiment.config.validation import Model, validate
from gravexp.experiment.settings.run import RunSettings
from gravexp.plugins.loading import load_installed
from gravexp.plugins.methods import default_method


@dataclass(frozen=True)
class Composition:
    """The settings of one run."""

    settings: RunSettings
    swept: Mapping[str, Any]
    """The values that set it apart from the other runs of its sweep."""


def compose_runs(
    arguments: Sequence[str],
    values: Mapping[str, Any] | None = None,
    *,
    multirun: bool = False,
    folders: Iterable[str | os.PathLike[str]] = (),
) -> list[Composition]:
    """Compose and validate every run that is asked for: one, or all those of a sweep.

    `arguments` are config files and `key=value` texts; `values` are overrides from Python. Later
    layers win: the schema's defaults, the experiment, the files, the texts and the values.
    `folders` hold the user's own groups.
    """
    load_installed()
    files = [argument for argument in arguments if _is_config(argument)]
    texts = [argument for argument in arguments if not _is_config(argument)]
    library = Library.around(folders, files)
    layers = [read_user_file(file, library) for file in files]
    layers.append([parse_override(text, library, multirun=multirun) for text in texts])
    layers.append(changes_of(values or {}))
    changes = with_own_experiment([*chain(*(choices_first(n, library) for n in layers))], library)
    changes = _experiment_sweep(changes, library) + changes
    axes = _axes(changes, written=[change.key for change in chain(*layers)])
    points = [dict(zip(axes, each, strict=True)) for each in product(*axes.values())]
    model = _settings_model(_at_point(changes, points[0], library))
    for key, swept in axes.items():
        refuse_decimal_comma(key, swept, accepted_types(model, key))
    return [_compose_run(_at_point(changes, point, library), point) for point in points]


def read_overrides(model: type[Model], arguments: Sequence[str], base: Tree | None = None) -> Model:
    """Settings from `key=value` texts laid over `base`, for commands that start no new config."""
    changes = [parse_override(argument) for argument in arguments]
    return validate(model, _changed(base or {}, changes, model, Library()))


def recompose(config: Tree, changes: Sequence[Change], library: Library) -> Composition:
    """A stored config with changes laid over it. Its `swept` holds their values."""
    model = offered_model(config["method"])
    read = {change.key: _value_of(change, model) for change in changes}
    return Composition(run_settings(_changed(config, changes, model, library)), read)


def model_for(choices: Sequence[str], library: Library) -> type[RunSettings]:
    """The keys that go with an `experiment=NAME` or a `method=NAME`."""
    load_installed()
    changes = with_own_experiment([parse_override(each, library) for each in choices], library)
    return _settings_model(with_own_groups(changes, library))


def _changed(
    base: Tree, changes: Sequence[Change], model: type[BaseModel], library: Library
) -> Tree:
    config = deepcopy(base)
    _apply(with_own_groups(changes, library), config, model)
    return config


def _is_config(argument: str) -> bool:
    if is_override(argument) or ("=" in argument and argument.lstrip("+~").startswith("hydra/")):
        return False
    return bool(Path(argument).suffix.strip(".0123456789")) or names_a_file(argument)


def _experiment_sweep(changes: list[Change], library: Library) -> list[Change]:
    """The sweep that the chosen packaged experiment declares, if any."""
    chosen = [change for change in changes if change.key == "experiment" and not change.swept]
    choices = _choices(with_own_groups(chosen[-1:], library))
    return changes_of({"sweep": compose_packaged(choices).get("sweep")})


def _axes(changes: list[Change], written: list[str]) -> dict[str, list[Any]]:
    """The values of each swept key, in the order written. Setting it again later fixes a key."""
    axes = {
        change.key: change.value
        for index, change in enumerate(changes)
        if change.swept and not any(later.sets(change.key) for later in changes[index + 1 :])
    }
    if math.prod(len(values) for values in axes.values()) > MOST_JOBS:
        raise InputError(f"The sweep over {', '.join(axes)} has more than {MOST_JOBS:,} runs.")
    order = [*(key for key in axes if key not in written), *written]
    return {key: axes[key] for key in sorted(axes, key=order.index)}


def _at_point(changes: list[Change], point: dict[str, Any], library: Library) -> list[Change]:
    fixed = [
        replace(change, value=point[change.key], swept=False) if change.swept else change
        for change in changes
        if not change.swept or change.key in point
    ]
    if "experiment" in point:
        fixed = [change for change in with_own_experiment(fixed, library) if not change.swept]
    return with_own_groups(fixed, library)


def _compose_run(changes: list[Change], swept: dict[str, Any]) -> Composition:
    model = _settings_model(changes)
    config = compose_packaged(_choices(changes))
    config.pop("sweep", None)
    _apply(changes, config, model)
    for key, value in config.items():
        refuse_hydra_setting(key, value)
    config["method"] = _method(changes)
    settings = run_settings(resolve_references(config, model), _folders(changes))
    return Composition(settings, {k: _value_of(Change(k, v), model) for k, v in swept.items()})


def _apply(changes: list[Change], config: Tree, model: type[BaseModel]) -> None:
    """A chosen group is laid on again in its turn, to win over the layers before it."""
    choices = _choices(changes)
    for change in changes:
        if not _is_choice(change):
            assign(config, change.key, _value_of(change, model))
        elif change.key != "experiment" and choices.get(change.key) == name_of(change):
            config.update(merged(config, compose_packaged(_choices([change]))))


def _settings_model(changes: list[Change]) -> type[RunSettings]:
    return offered_model(_method(changes))


def _method(changes: list[Change]) -> str:
    names = [compose_packaged(_choices(changes)).get("method")]
    names += [name_of(change) for change in changes if change.key == "method"]
    return names[-1] or default_method()


def _is_choice(change: Change) -> bool:
    """`solver=sampler` chooses a file of a group, whereas `solver={...}` sets keys."""
    if change.key == "experiment":
        return True
    return change.key in groups() and name_of(change) is not None


def _choices(changes: list[Change]) -> dict[str, str]:
    chosen = {change.key: name_of(change) for change in changes if _is_choice(change)}
    return {group: name for group, name in chosen.items() if name is not None}


def _value_of(change: Change, model: type[BaseModel]) -> Any:
    value = change.value
    if isinstance(value, Unparsed):
        accepted = accepted_types(model, change.key)
        refuse_stray_sweep(change.key, value, accepted)
        value = read_value(value, accepted)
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
