"""What a report says, apart from how it is written to files. All text is plain, never markup."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gravexp.report.language import MISSING, fixed, number, tr

B = TypeVar("B")


def show_value(value: Any) -> str:
    """How a cell reads, unless its column says otherwise."""
    if isinstance(value, bool | np.bool_):
        return tr("yes", "да") if value else tr("no", "нет")
    if isinstance(value, Integral):
        return fixed(value, 0)
    if isinstance(value, Real):
        return number(value)
    return MISSING if value is None or value is pd.NA else str(value)


def decimals(count: int) -> Callable[[Any], str]:
    """A `Column.show` with a fixed number of decimals."""
    return lambda value: fixed(value, count)


def aligned(values: Any, divisor: float = 1.0) -> Callable[[Any], str]:
    """A `Column.show` of value / `divisor`, with the decimals that give the largest 3 digits."""
    largest = float(np.abs(values).max()) / divisor
    count = max(2 - math.floor(math.log10(largest)), 0) if 0 < largest < math.inf else 0
    return lambda value: fixed(value / divisor, count)


def same_decimals(values: pd.Series) -> Callable[[Any], str]:
    """As `aligned`, unless the values need an exponent."""
    return aligned(values) if 1e-4 < values.abs().max() < 1e9 else number


@dataclass(frozen=True)
class Column:
    """How readers see the column `key` of a table's frame."""

    key: str
    heading: str
    show: Callable[[Any], str] = show_value
    interval: tuple[str, str] | None = None
    """The frame's columns for the two ends of an interval, to be shown after each value."""
    group: str = ""
    """In LaTeX, a heading that spans it and its neighbours of the same group."""


@dataclass(frozen=True)
class Table:
    """Saved as `<name>.csv`, `tables/<name>.md` and `tables/<name>.tex`.

    The CSV file is the whole of `frame` without its index, the same in every language.
    Readers see only `columns`.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    strong: Collection[tuple[int, str]] = ()
    """The cells to set in bold: (position of the row, key of the column)."""
    data: pd.DataFrame | None = None
    """What the CSV file holds instead, if `frame` was rescaled or worded for readers."""
    scope: str = ""
    """Sets its LaTeX label, `tab:<scope>:<name>`, apart from those of other reports."""


@dataclass(frozen=True)
class Plot:
    """A figure from `figures.new_figure`, saved as `figures/<name>.<format>`."""

    name: str
    caption: str
    figure: Figure


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class View:
    """Something to work with in the browser.

    Its markup and scripts must be the package's own: they alone are not escaped.
    """

    name: str
    caption: str
    markup: str
    scripts: Sequence[str]


Block = str | Bullets | Table | Plot | View
"""A string is a paragraph."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Fact:
    """One of the few headline numbers under the finding."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Page:
    """The run's status, its trials' notes, its config and its command are added for every page."""

    title: str
    finding: str
    """The answer, in two or three plain sentences. A new line starts a lesser paragraph."""
    sections: Sequence[Section] = ()
    facts: Sequence[Fact] = ()
    warnings: Sequence[str] = ()
    """What a reader must know before trusting the finding."""

    def blocks(self, kind: type[B]) -> Iterator[B]:
        """Its tables or its plots, in order."""
        for section in self.sections:
            yield from (block for block in section.blocks if isinstance(block, kind))
