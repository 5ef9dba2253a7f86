"""Write docs/config.md from the settings models: `python docs/write_config_reference.py`."""

import json
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, create_model
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from gravexp.experiment.config.packaged import groups
from gravexp.experiment.config.plugin_settings import settings_group
from gravexp.experiment.config.schema import alternatives, nested_models
from gravexp.experiment.method import load_method
from gravexp.experiment.settings.run import RunSettings
from gravexp.plugins.methods import default_method, load_solvers_of, method_names
from gravexp.plugins.registry import SOLVERS

PAGE = Path(__file__).with_name("config.md")
INTRODUCTION = """\
# Config reference

Every key of every method; [Running experiments](running.md) shows how to set them. `key=value`
gives a default, and a key without one is `null` or an empty list. An experiment may set other
defaults, which `--cfg job` shows. A row in bold describes a section, `N` numbers a list's items
from 0, and a pair is `[a,b]`. `python docs/write_config_reference.py` writes this page."""
TYPE_NAMES = {bool: "boolean", int: "integer", float: "number", str: "text"}
BOUND_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
FEWEST_REPEATS = 2

Row = tuple[str, str, str]
"""A key with its default, the values that it takes, and its meaning."""


class Place(NamedTuple):
    """Where keys are described: under a method's heading, and in which of its sections."""

    heading: str
    key: str = ""

    def seen_from(self, heading: str) -> str:
        if self.heading == heading:
            return f"`{self.key}`"
        method = link(self.heading.removeprefix("Method "), self.heading)
        return f"`{self.key}` of {method}" if self.key else method


class Reference:
    """A section or a run of keys that several share is described once, where it first appears."""

    def __init__(self) -> None:
        self.places: dict[type[BaseModel], Place] = {}
        self.described: dict[Place, dict[str, Row]] = {}
        """The rows of each place, by the last part of their keys."""

    def page(self) -> str:
        parts = [INTRODUCTION, "## Experiments and groups", choices()]
        parts += ["## All methods", self._method(RunSettings, "All methods")]
        alike: dict[str, list[str]] = {}
        for name in sorted(method_names(), key=lambda name: name != default_method()):
            text = self._method(settings_of(name), f"Method `{name}`")
            alike.setdefault(text, []).append(f"`{name}`")
        for text, names in alike.items():
            parts += [f"## Method {', '.join(names)}", text]
        return "\n\n".join(parts) + "\n"

    def _method(self, model: type[BaseModel], heading: str) -> str:
        repeats, rows = self._section(model, Place(heading), "")
        return f"{wrapped(repeats)}\n\n{table(['Key', 'Value', 'Meaning'], rows)}".strip()

    def _section(self, model: type[BaseModel], place: Place, prefix: str) -> tuple[str, list[Row]]:
        """A sentence that names the keys that are described earlier, and rows for the others."""
        common = RunSettings.model_fields if RunSettings in model.__mro__[1:] else {}
        fields = {
            name: field
            for name, field in model.model_fields.items()
            if name not in common or field.default != common[name].default
        }
        opened = {}
        for name, field in fields.items():
            for nested in nested_models(field.annotation):
                if nested not in self.places:
                    self.places[nested], opened[name] = Place(place.heading, prefix + name), nested
        repeats, names = self._repeats(place, prefix, fields)
        plain = [name for name in names if name not in opened]
        rows = [self._row(prefix + name, fields[name], place.heading) for name in plain]
        for name, nested in opened.items():
            is_list = nested not in alternatives(fields[name].annotation)
            key = prefix + name + ".N" * is_list
            shared, own = self._section(nested, self.places[nested], f"{key}.")
            doc = nested.__doc__ or ""
            if is_list and doc:
                doc = f"Each item: {doc[0].lower()}{doc[1:]}"
            meaning = one_line(f"{fields[name].description or ''} {doc} {shared}")
            title = f"**{with_default(prefix + name, fields[name])}**"
            if meaning:
                rows.append((title, "list" if is_list else "", meaning))
            rows += own
        return repeats, rows

    def _repeats(
        self, place: Place, prefix: str, fields: dict[str, FieldInfo]
    ) -> tuple[str, list[str]]:
        """A sentence for the keys that an earlier place describes, and the names of the rest."""
        rows = {name: self._row(name, field) for name, field in fields.items()}
        sentences = []
        for earlier, described in self.described.items():
            same = [name for name, row in rows.items() if row == described.get(name)]
            if len(same) >= FEWEST_REPEATS and bool(earlier.key) == bool(place.key):
                keys = ", ".join(f"`{prefix}{name}`" for name in same)
                source = earlier.seen_from(place.heading)
                is_whole = not place.key and described.keys() <= fields.keys()
                whole = f"Every key of {source} applies. These are new, or have other defaults:"
                sentences.append(whole if is_whole else f"As in {source}: {keys}.")
                rows = {name: row for name, row in rows.items() if name not in same}
        self.described[place] = rows
        return " ".join(sentences), list(rows)

    def _row(self, key: str, field: FieldInfo, heading: str = "") -> Row:
        value = self._type(field.annotation, heading) + bounds(field.metadata)
        value += ", required" * (field.is_required() and key != "method")
        return with_default(key, field), value, one_line(field.description or "")

    def _type(self, annotation: Any, heading: str) -> str:
        origin, arguments = get_origin(annotation), get_args(annotation)
        inner = partial(self._type, heading=heading)
        if origin is Annotated:
            return inner(arguments[0]) + bounds(arguments[1:])
        if origin in (Union, UnionType):
            return " or ".join(inner(each) for each in arguments if each is not NoneType)
        if annotation in self.places:
            return f"as {self.places[annotation].seen_from(heading)}"
        if origin is Literal:
            return ", ".join(f"`{choice}`" for choice in arguments)
        if origin is dict:
            return f"names mapped to {inner(arguments[1])}"
        if origin is list or Ellipsis in arguments:
            if arguments[0] in self.places:
                return f"list, each {inner(arguments[0])}"
            return f"list of {inner(arguments[0])}"
        if origin is tuple:
            return f"[{', '.join(map(inner, arguments))}]".replace("[number, number]", "pair")
        return TYPE_NAMES.get(annotation, "any")


def choices() -> str:
    offered = dict(groups())
    experiments = "`, `".join(offered.pop("experiment"))
    others = "`, `".join(f"{group}={'|'.join(names)}" for group, names in offered.items())
    return wrapped(
        f"`experiment=` takes `{experiments}`, which `gravexp experiments` describes. "
        f"The other groups are `{others}`."
    )


def settings_of(method: str) -> type[BaseModel]:
    """With a section for each packaged solver that has keys of its own, if it takes a solver."""
    model = load_method(method).settings
    if "solver" not in model.model_fields:
        return model
    load_solvers_of(method)
    solvers = [SOLVERS[name] for name in groups()["solver"] if SOLVERS[name].parameters]
    sections: dict[str, Any] = {each.name: (settings_group(each), None) for each in solvers}
    return create_model(model.__name__, __base__=model, **sections)


def link(text: str, title: str) -> str:
    anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


def bounds(constraints: Iterable[Any]) -> str:
    """Such as ` >0, ≤1`."""
    flat = [each for outer in constraints for each in getattr(outer, "metadata", [outer])]
    limits = [(sign, getattr(c, name, None)) for name, sign in BOUND_SIGNS.items() for c in flat]
    return ",".join(f" {sign}{limit:,}" for sign, limit in limits if limit is not None)


def with_default(key: str, field: FieldInfo) -> str:
    """Such as `seed=0`."""
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    if key == "method":
        default = default_method()
    if isinstance(default, BaseModel):
        default = default.model_dump(exclude_unset=True)
    if default in (None, {}, ()):
        return f"`{key}`"
    plain = to_jsonable_python(default, exclude_none=True)
    return f"`{key}={json.dumps(plain, separators=(',', ':'))}`".replace('"', "")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    cells = ([cell.replace("|", r"\|") for cell in line] for line in (header, *rows))
    first, *rest = (f"| {' | '.join(line)} |" for line in cells)
    return "\n".join([first, "|---" * len(header) + "|", *rest])


def wrapped(text: str) -> str:
    return textwrap.fill(text, 105, break_long_words=False, break_on_hyphens=False)


def one_line(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    PAGE.write_text(Reference().page(), "utf-8")
