"""What every reader returns: columns of numbers whose roles are yet to be settled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.formats.meaning.labels import Kind, Meaning
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.survey import InducingField


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    label: str
    """Empty if the file gives none."""
    values: Floats
    """NaN where there is no number."""
    meaning: Meaning = field(default_factory=Meaning)
    cells: Sequence[str] = ()
    """The text of each cell, if the file is a table."""

    @property
    def title(self) -> str:
        return f"column {self.number}" + (f" ({self.label!r})" if self.label else "")

    @property
    def numbers(self) -> Floats:
        return self.values[np.isfinite(self.values)]

    @property
    def is_numeric(self) -> bool:
        return len(self.numbers) > 0

    @property
    def genuine(self) -> Floats:
        """The numbers that are no dummies."""
        return self.numbers[~find_dummies(self.numbers)]

    def taken_as(self, kind: Kind) -> "Column":
        return replace(self, meaning=self.meaning._replace(kind=kind))


@dataclass(frozen=True)
class Skipped:
    """Rows that were left out for one reason."""

    reason: str
    count: int
    lines: Sequence[int] = ()
    """Their numbers in the file, from 1; none for the nodes of a grid."""

    def __str__(self) -> str:
        place = f" ({listed_lines(self.lines)})" if self.lines else ""
        return f"{self.count} {self.reason}{place}"


def listing(columns: Iterable[Column]) -> str:
    parts = [f"{c.number} ({c.label!r})" if c.label else str(c.number) for c in columns]
    return ", ".join(parts[:30]) + (", ..." if len(parts) > 30 else "")


def listed_lines(lines: Sequence[int]) -> str:
    listed = ", ".join(map(str, lines[:5])) + (", ..." if len(lines) > 5 else "")
    return f"line{'s' * (len(lines) > 1)} {listed}"


@dataclass
class Table:
    format: str
    columns: list[Column]
    lines: Ints | None = None
    """The line of the file that each row came from; None for a grid."""
    preamble: str = ""
    """The titles and comments above the data."""
    count: int | None = None
    """How many rows the file says that it has."""
    stray_header: str | None = None
    """A line that reads as a header, but whose names do not match the columns in number."""
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    crs: str | None = None
    elevation: float | None = None
    """Of all stations (m), if a header gives it."""
    inducing_field: InducingField | None = None
    component: tuple[float, float] | None = None
