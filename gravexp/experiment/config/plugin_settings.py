"""A run's settings, with a group of keys for each plug-in that has some of its own."""

import inspect
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import PydanticUserError, create_model

from gravexp.errors import InputError
from gravexp.experiment.config.tree import Tree
from gravexp.experiment.config.validation import validate
from gravexp.experiment.method import load_method
from gravexp.experiment.settings.base import Settings, marked
from gravexp.experiment.settings.run import RunSettings
from gravexp.plugins.methods import load_solvers_of
from gravexp.plugins.registry import METHODS, REGISTRIES, Choice, Plugin, registered


def offered_model(method: str) -> type[RunSettings]:
    """With the keys of every loaded plug-in, since a sweep may use one in only some of its runs."""
    base: Any = load_method(method).settings
    load_solvers_of(method)
    offered = [each for each in registered() if each.parameters]
    return _with_groups(base, tuple(offered), required=False)


def run_settings(config: Tree, folders: Mapping[str, Path] | None = None) -> RunSettings:
    """Validate a config. The keys of the plug-ins that it does not use are checked and dropped."""
    base: Any = load_method(config["method"]).settings
    model = offered_model(config["method"])
    used = tuple(each for each in plugins_in(validate(model, config, folders)) if each.parameters)
    groups = model.model_fields.keys() - base.model_fields.keys()
    kept = {key: value for key, value in config.items() if key not in groups}
    kept |= {plugin.name: config.get(plugin.name) or {} for plugin in used}
    settings = validate(_with_groups(base, used, required=True), kept, folders)
    for _, choice in marked(settings, Choice):
        if _plugin_of(choice) in used:
            choice.options = dict(getattr(settings, choice))
    return settings


def plugins_in(settings: RunSettings) -> list[Plugin]:
    """Its method, and whatever its keys choose."""
    chosen = (_plugin_of(choice) for _, choice in marked(settings, Choice))
    return list(dict.fromkeys([METHODS[settings.method], *chosen]))


def _plugin_of(choice: Choice) -> Plugin:
    return REGISTRIES[choice.kind][choice]


@cache
def _with_groups(
    base: type[RunSettings], plugins: tuple[Plugin, ...], *, required: bool
) -> type[RunSettings]:
    groups: dict[str, Any] = {}
    for plugin in plugins:
        if not (plugin.name in groups or plugin.name in base.model_fields):
            group = settings_group(plugin)
            groups[plugin.name] = (group, ...) if required else (group | None, None)
        elif required:
            raise InputError(
                f"The settings of {plugin} would go under `{plugin.name}`, which is a key "
                "already; rename its function."
            )
    return create_model(base.__name__, __base__=base, **groups) if groups else base


@cache
def settings_group(plugin: Plugin) -> type[Settings]:
    """A key for each of its parameters. One with no annotation takes the type of its default."""
    try:
        fields: dict[str, Any] = {each.name: _field(plugin, each) for each in plugin.parameters}
        group = create_model(plugin.name, __base__=_OwnSettings, **fields)
    except (NameError, PydanticUserError) as error:
        raise InputError(
            f"The settings of {plugin} must be numbers, texts, booleans or lists of them: "
            f"{str(error).splitlines()[0]}"
        ) from None
    return group


class _OwnSettings(Settings, validate_default=True):
    pass


def _field(plugin: Plugin, parameter: inspect.Parameter) -> tuple[Any, Any]:
    default = ... if parameter.default is parameter.empty else parameter.default
    if isinstance(parameter.annotation, str):
        return _hint(parameter.annotation, inspect.unwrap(plugin.function).__globals__), default
    if parameter.annotation is not parameter.empty:
        return parameter.annotation, default
    return (type(default) if type(default) in (bool, int, float, str) else Any), default


def _hint(text: str, namespace: dict[str, Any]) -> Any:
    """The other parameters' annotations may name what is imported only for a type checker."""
    holder = type("Holder", (), {"__annotations__": {"value": text}})
    return get_type_hints(holder, namespace, include_extras=True)["value"]
