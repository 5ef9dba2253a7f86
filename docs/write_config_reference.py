"""Write docs/config.md from the settings models: `python docs/write_config_reference.py`."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from gravexp.experiment.config.library import PACKAGED
from gravexp.experiment.config.packaged import groups
from gravexp.experiment.config.schema import alternatives, nested_models
from gravexp.experiment.method import load_method
from gravexp.experiment.settings.run import RunSettings
from gravexp.plugins.methods import default_method, method_names

PAGE = Path(__file__).with_name("config.md")
INTRODUCTION = """\
# Config reference

Every key of every method. [Running experiments](running.md) shows how to set them. The defaults
here are the schema's; an experiment may set others, which `--cfg job` shows. An empty default
is `null`, or an empty list. `N` numbers the items of a list, from 0.

`python docs/write_config_reference.py` writes this page from the settings models."""
TYPE_NAMES = {bool: "`true` or `false`", int: "integer", float: "number", str: "text"}
BOUND_SIGNS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
FEWEST_REPEATS = 4


class Reference:
    """A model or a run of keys that several share is described once, where it first appears."""

    def __init__(self) -> None:
        self.titles: dict[type[BaseModel], str] = {}
        self.described: dict[str, set[tuple[str, ...]]] = {}
        """By a section's title: the rows of its table, each with the last part of its key."""

    def page(self) -> str:
        parts = [INTRODUCTION, "## Experiments and groups", *self._choices(), "## All methods"]
        parts += self._sections(RunSettings, "Common", "", "All methods")
        for name in sorted(method_names(), key=lambda name: name != default_method()):
            title = f"Method `{name}`"
            parts += [f"## {title}", *self._sections(load_method(name).settings, name, "", title)]
        return "\n\n".join(parts) + "\n"

    def _choices(self) -> Iterator[str]:
        experiments = [[f"`{name}`", text] for name, text in PACKAGED.experiments().items()]
        yield table(["`experiment=`", "What it does"], experiments)
        choices = [
            [f"`{group}=`", ", ".join(f"`{choice}`" for choice in offered)]
            for group, offered in groups().items()
            if group != "experiment"
        ]
        yield table(["Group", "Choices"], choices)

    def _sections(
        self, model: type[BaseModel], owner: str, prefix: str, title: str
    ) -> Iterator[str]:
        common = RunSettings.model_fields if RunSettings in model.__mro__[1:] else {}
        fields = {
            prefix + name: field
            for name, field in model.model_fields.items()
            if name not in common or field.default != common[name].default
        }
        first_seen = {}
        for key, field in fields.items():
            for nested in nested_models(field.annotation):
                if nested not in self.titles:
                    self.titles[nested], first_seen[nested] = f"{owner}: {key}", key
        yield from self._keys(title, {key: self._row(key, field) for key, field in fields.items()})
        for nested, key in first_seen.items():
            yield f"### {self.titles[nested]}"
            if nested.__doc__:
                yield one_line(nested.__doc__)
            is_list = nested not in alternatives(fields[key].annotation)
            within = f"{key}.N." if is_list else f"{key}."
            yield from self._sections(nested, owner, within, self.titles[nested])

    def _keys(self, title: str, rows: dict[str, tuple[str, ...]]) -> Iterator[str]:
        """A table, and only the names of the keys that an earlier table describes."""
        repeats = []
        for earlier, described in self.described.items():
            same = [key for key, row in rows.items() if row in described]
            if len(same) >= FEWEST_REPEATS:
                repeats.append(f"As in {link(earlier, earlier)}: `{'`, `'.join(same)}`.")
                rows = {key: row for key, row in rows.items() if key not in same}
        self.described[title] = set(rows.values())
        if rows:
            cells = [[f"`{key}`", *row[1:]] for key, row in rows.items()]
            yield table(["Key", "Value", "Default", "Meaning"], cells)
        yield from repeats

    def _row(self, key: str, field: FieldInfo) -> tuple[str, ...]:
        value = self._type(field.annotation) + bounds(field.metadata)
        default = f"`{default_method()}`" if key == "method" else default_of(field)
        return key.rpartition(".")[2], value, default, one_line(field.description or "")

    def _type(self, annotation: Any) -> str:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            return self._type(arguments[0]) + bounds(arguments[1:])
        if origin in (Union, UnionType):
            return " or ".join(self._type(each) for each in arguments if each is not NoneType)
        if annotation in self.titles:
            return link("keys", self.titles[annotation])
        if origin is Literal:
            return ", ".join(f"`{choice}`" for choice in arguments)
        if origin is dict:
            return f"names mapped to {self._type(arguments[1])}"
        if origin is list or Ellipsis in arguments:
            return f"list of {self._type(arguments[0])}"
        if origin is tuple:
            return f"[{', '.join(map(self._type, arguments))}]"
        return TYPE_NAMES.get(annotation, "any")


def link(text: str, title: str) -> str:
    anchor = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
    return f"[{text}](#{anchor})"


def bounds(constraints: Iterable[Any]) -> str:
    """Such as ` > 0, ≤ 1`."""
    flat = [each for outer in constraints for each in getattr(outer, "metadata", [outer])]
    limits = [(sign, getattr(c, name, None)) for name, sign in BOUND_SIGNS.items() for c in flat]
    return ",".join(f" {sign} {limit:,}" for sign, limit in limits if limit is not None)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    default = field.get_default(call_default_factory=True)
    if isinstance(default, BaseModel):
        default = default.model_dump(exclude_unset=True)
    if default in (None, {}, ()):
        return ""
    text = json.dumps(to_jsonable_python(default, exclude_none=True), ensure_ascii=False)
    return f"`{text}`".replace('"', "")


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def one_line(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    PAGE.write_text(Reference().page(), "utf-8")
