"""What readers call keys, their values and metrics, and the user's own words for them.

The words live beside the code that owns each name, in files `labels.yaml`:

    keys:     NAME: [English, Russian, unit]
    values:   VALUE or KEY=VALUE: [English, Russian]
    metrics:  NAME: {words: [English, Russian], ...}, with the fields of `MetricEntry`

A unit is a symbol, or `field` or `size` for that of the runs' data or bodies.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

import yaml

from gravexp.report.language import tr, with_unit
from gravexp.report.style import current_style

Units = Mapping[str, str]
"""The symbols for `field` and `size`; empty where the runs differ in one."""

_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class MetricEntry:
    words: Sequence[str]
    """As they stand within a sentence."""
    axis: Sequence[str] = ()
    """Fuller words for an axis, if `words` are an abbreviation."""
    unit: str = ""
    better: Literal["more", "less"] | None = None
    against_truth: bool = False
    order: int | None = None
    """A comparison goes by the metric of least order that its runs have."""
    limits: Sequence[float] = (0, float("inf"))
    meaning: Sequence[str] = ()
    """A sentence for captions."""
    caveat: Sequence[str] = ()
    """A warning for every comparison of runs that have the metric."""


def read_catalogues(file_name: str) -> list[Any]:
    """The content of each YAML file of that name in the package, so of each method there is."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return [yaml.load(path.read_bytes(), loader) for path in sorted(_PACKAGE.rglob(file_name))]


@cache
def _section(name: str) -> dict[str, Any]:
    files = read_catalogues("labels.yaml")
    return {key: entry for file in files for key, entry in file.get(name, {}).items()}


@cache
def metric_entries() -> dict[str, MetricEntry]:
    return {name: MetricEntry(**entry) for name, entry in _section("metrics").items()}


def own_label(*names: str) -> str | None:
    """What `style.labels` says for the first of these names that it has."""
    labels = current_style().labels
    return next((labels[name] for name in names if name in labels), None)


def key_label(key: str, units: Units) -> str:
    """The words and unit of a config key. One that no catalogue has is spelled out."""
    short = key.removesuffix(".kind")
    if (label := own_label(key, short)) is not None:
        return label
    if short not in _section("keys"):
        return capitalised(spelled_out(key))
    english, russian, *symbol = _section("keys")[short]
    return in_unit(tr(english, russian), "".join(symbol), units)


def value_names(key: str, value: str) -> tuple[str, ...]:
    """The names under which a value may be given a label, the most particular first."""
    short = key.removesuffix(".kind")
    return f"{key}={value}", f"{short}={value}", f"{short}.{value}", value


def value_label(key: str, value: str) -> str | None:
    names = value_names(key, value)
    if (label := own_label(*names)) is not None:
        return label
    return next((tr(*_section("values")[n]) for n in names if n in _section("values")), None)


def in_unit(words: str, symbol: str, units: Units) -> str:
    return with_unit(words, units.get(symbol, "") if symbol in ("field", "size") else symbol)


def spelled_out(name: str) -> str:
    return name if " " in name else name.replace(".", " ").replace("_", " ")


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]
