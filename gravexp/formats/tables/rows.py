"""Rows of cells, and the shape that the rows of data among them share."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gravexp.errors import InputError
from gravexp.formats.files import MAX_COLUMNS, require_within
from gravexp.formats.tables.numbers import is_missing, is_number


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str
    is_comment: bool = False

    @property
    def number_count(self) -> int:
        return sum(map(is_number, self.cells))


@dataclass(frozen=True)
class Shape:
    numeric: tuple[bool, ...]
    """For each column, whether it holds numbers."""
    filled: tuple[bool, ...]
    """For each column, whether it holds anything."""
    keeps_gaps: bool
    """Whether an empty cell keeps its place, as it does not between spaces."""

    @classmethod
    def of(cls, rows: Sequence[Row], keeps_gaps: bool) -> "Shape":
        rows = [row for row in rows if not row.is_comment]
        sample = [row.cells for row in rows[:: len(rows) // 500 + 1] if row.number_count >= 2]
        if not sample:
            raise InputError(
                "the file has no rows of numbers. A survey needs at least two columns: a "
                "coordinate and the anomaly."
            )
        # Of equally common widths, take the later: titles come first.
        width = Counter(map(len, reversed(sample))).most_common(1)[0][0]
        require_within(width, MAX_COLUMNS, "columns")
        columns = list(zip(*(cells for cells in sample if len(cells) == width), strict=True))
        numeric = tuple(map(_is_mostly_numbers, columns))
        return cls(numeric, tuple(map(any, columns)), keeps_gaps)

    @property
    def width(self) -> int:
        return len(self.numeric)

    def has_room_for(self, cells: list[str]) -> bool:
        """Whether a row's cells can be told apart: any that it lacks or adds are not numbers."""
        if len(cells) >= self.width:
            return not any(map(is_number, cells[self.width :]))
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


def _is_mostly_numbers(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_number, cells)) > sum(not is_missing(cell) for cell in cells)
