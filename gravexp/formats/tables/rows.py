"""Rows of cells, and the shape that the rows of data among them share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.errors import InputError
from gravexp.formats.files import MAX_COLUMNS, require_within
from gravexp.formats.tables.numbers import is_missing, is_number, parse_numbers


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str
    is_comment: bool = False
    indent: int = 0
    """How many characters of the line, such as the mark of a comment, come before `text`."""

    @property
    def number_count(self) -> int:
        return sum(map(is_number, self.cells))


@dataclass(frozen=True, eq=False)
class Shape:
    numeric: tuple[bool, ...]
    """For each column, whether it holds numbers."""
    filled: tuple[bool, ...]
    """For each column, whether it holds anything."""
    keeps_gaps: bool
    """Whether an empty cell keeps its place, as it does not between spaces."""
    sample: Sequence[Row]
    """Some rows of data."""

    @classmethod
    def of(cls, rows: Sequence[Row], keeps_gaps: bool) -> "Shape":
        rows = [row for row in rows if not row.is_comment]
        sample = [row for row in rows[:: len(rows) // 500 + 1] if row.number_count >= 2]
        if not sample:
            raise InputError(
                "the file has no rows of numbers. A survey needs at least two columns: a "
                "coordinate and the anomaly."
            )
        # Of equally common widths, take the later: titles come first.
        width = Counter(len(row.cells) for row in reversed(sample)).most_common(1)[0][0]
        require_within(width, MAX_COLUMNS, "columns")
        sample = [row for row in sample if len(row.cells) == width]
        columns = list(zip(*(row.cells for row in sample), strict=True))
        numeric = tuple(map(_is_mostly_numbers, columns))
        return cls(numeric, tuple(map(any, columns)), keeps_gaps, sample[-50:])

    @property
    def width(self) -> int:
        return len(self.numeric)

    @cached_property
    def numbers(self) -> list[Floats]:
        """For each column, some of its numbers; none for a column of text."""
        columns = map(parse_numbers, zip(*(row.cells for row in self.sample), strict=True))
        return [
            c[np.isfinite(c) & numeric] for c, numeric in zip(columns, self.numeric, strict=True)
        ]

    @cached_property
    def spans(self) -> Ints | None:
        """The characters at which each column starts and ends, if spaces align the columns."""
        if self.keeps_gaps or len(self.sample) < 3:
            return None
        places = [found for row in self.sample if (found := _places(row))]
        if 2 * len(places) < len(self.sample):
            return None
        starts = np.percentile(np.array(places)[:, :, 0], 10, axis=0, method="lower")
        ends = np.percentile(np.array(places)[:, :, 1], 90, axis=0, method="higher")
        return np.array([starts, ends]) if (starts[1:] > ends[:-1]).all() else None

    def has_room_for(self, cells: list[str]) -> bool:
        """Whether a row's cells can be told apart: any that it lacks or adds are not numbers.

        Numbers may follow a word, as in a name or a remark at the end of the row.
        """
        if len(cells) >= self.width:
            if not any(map(is_number, cells[self.width :])):
                return True
            first = cells[self.width - (not self.numeric[-1])]
            return not (self.keeps_gaps or is_number(first) or is_missing(first))
        return self.keeps_gaps or not any(self.numeric[len(cells) :])

    def fits(self, row: Row) -> bool:
        """Whether a row has numbers, and nothing else, where the data have them."""
        cells = [cell for cell, numeric in zip(row.cells, self.numeric, strict=False) if numeric]
        return (
            not row.is_comment
            and self.has_room_for(row.cells)
            and sum(map(is_number, cells)) >= 2
            and all(is_number(cell) or is_missing(cell) for cell in cells)
        )


def _places(row: Row) -> list[tuple[int, int]] | None:
    places, end = [], 0
    for cell in row.cells:
        if (start := row.text.find(cell, end)) < 0 or "\t" in row.text:
            return None
        places.append((start, end := start + len(cell)))
    return places


def _is_mostly_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(not is_missing(cell) for cell in cells)
