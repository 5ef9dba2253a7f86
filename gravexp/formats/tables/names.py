"""Station names with spaces, in a table whose fields are parted by spaces."""

import re
from collections import Counter

import numpy as np

from gravexp.formats.tables.numbers import is_date_or_time, is_missing, is_number, parse_number
from gravexp.formats.tables.rows import Row

_MEASURED = re.compile(r"[.,]\d|\d{5}")
"""A name may hold a small whole number, but hardly such a one."""
_NEARLY_ALL, _FARTHEST = 0.97, 5


def with_whole_names(rows: list[Row]) -> list[Row]:
    """Join the words of each name, by counting the other fields from the end of the row.

    A name may end in a number only if the row's other numbers are then like their columns.
    """
    sample = [row.cells for row in rows[:: len(rows) // 500 + 1] if _may_be_data(row)]
    if len(sample) < 3 or len({len(cells) for cells in sample}) == 1:
        return rows
    starts = Counter(_first_word(cells) for cells in sample)
    start = min(
        (each for each in starts if each is not None), key=lambda s: -starts[s], default=None
    )
    tail = 0 if start is None else _tail_length([cells[start + 1 :] for cells in sample])
    if start is None or tail < 2 or 2 * starts[start] < len(sample) or start > 2:
        return rows
    ends = np.array([[*map(parse_number, c[-tail:])] for c in sample if len(c) > start + tail])
    ends[~(np.abs(ends) < 1e15)] = np.nan
    known = np.isfinite(ends).mean(axis=0) > 0.5
    if not known.any():
        return rows
    low, high = np.nanpercentile(ends[:, known], [10, 90], axis=0)
    reach = _FARTHEST * (high - low) + 0.02 * np.abs(high) + (high == low)

    def mended(row: Row) -> Row:
        cells = row.cells
        if row.is_comment or len(cells) < start + tail or len(cells) == start + 1 + tail:
            return row
        name, numbers = cells[start:-tail], np.array([*map(parse_number, cells[-tail:])])[known]
        is_like = ((numbers >= low - reach) & (numbers <= high + reach)).all()
        is_sure = is_like or (name and not _is_field(name[-1]) and np.isfinite(numbers).all())
        if not is_sure or any(_MEASURED.search(word) and is_number(word) for word in name):
            return row
        return row._replace(cells=[*cells[:start], " ".join(name), *cells[-tail:]])

    return [mended(row) for row in rows]


def _may_be_data(row: Row) -> bool:
    return not row.is_comment and row.number_count >= 2


def _is_field(cell: str) -> bool:
    return is_number(cell) or is_missing(cell) or is_date_or_time(cell)


def _first_word(cells: list[str]) -> int | None:
    return next((i for i, cell in enumerate(cells) if not _is_field(cell)), None)


def _tail_length(rests: list[list[str]]) -> int:
    """How many fields at the end of the rows are columns, and no part of a name."""
    tail = 0
    for place in range(1, max(map(len, rests)) + 1):
        cells = [rest[-place] for rest in rests if len(rest) >= place]
        numbers = [cell for cell in cells if _is_field(cell)]
        measured = sum(bool(_MEASURED.search(cell)) for cell in numbers)
        if len(numbers) >= _NEARLY_ALL * len(rests) or measured >= 0.8 * len(rests):
            tail = place
        elif len(numbers) > 0.1 * len(rests) and measured:
            return 0  # The rows do not end alike: they have remarks, or gaps.
    return tail
