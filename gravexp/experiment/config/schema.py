"""Questions about the settings models: which keys there are, and what each accepts."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


def alternatives(annotation: Any) -> list[Any]:
    """The types in a union, less None and constraints."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return alternatives(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [each for member in get_args(annotation) for each in alternatives(member)]
    return [] if annotation is NoneType else [annotation]


def walk(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, FieldInfo]]:
    """Every dotted key with its field. The keys of a list's items go under the list's own."""
    for name, field in model.model_fields.items():
        yield prefix + name, field
        for nested in nested_models(field.annotation):
            yield from walk(nested, f"{prefix}{name}.")


def nested_models(annotation: Any) -> list[type[BaseModel]]:
    """The models that a field holds, directly or as items."""
    models = []
    for option in alternatives(annotation):
        if isinstance(option, type) and issubclass(option, BaseModel):
            models.append(option)
        elif get_origin(option) in (list, tuple, dict):
            models += [model for item in get_args(option) for model in nested_models(item)]
    return list(dict.fromkeys(models))


def accepted_types(model: type[BaseModel], key: str) -> list[Any]:
    """The types that a key accepts; none if there is no such key."""
    annotations = [model]
    for name in without_indices(key).split("."):
        holders = [nested for each in annotations for nested in nested_models(each)]
        annotations = [
            holder.model_fields[name].annotation  # type: ignore[misc]
            for holder in holders
            if name in holder.model_fields
        ]
    return [option for annotation in annotations for option in alternatives(annotation)]


def accepted_words(model: type[BaseModel], key: str) -> list[str]:
    """The values of a key that takes one of a few."""
    accepted = accepted_types(model, key)
    words = [
        str(word) for each in accepted if get_origin(each) is Literal for word in get_args(each)
    ]
    return words + ["true", "false"] * (bool in accepted)


def without_indices(key: str) -> str:
    return ".".join(name for name in key.split(".") if not name.isdecimal())


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence with the nearest known word, after a space; empty if none is near."""
    return "".join(f" Did you mean {near}?" for near in get_close_matches(word.lower(), known, 1))
