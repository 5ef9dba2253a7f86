"""Matching labels to columns by where they stand, and judging a match by the numbers."""

import re
from collections.abc import Sequence

import numpy as np

from gravexp.arrays import Floats
from gravexp.formats.meaning.labels import (
    HEIGHTS,
    HORIZONTAL,
    MEASURED,
    Kind,
    interpret,
    mentions,
)
from gravexp.formats.tables.rows import Row, Shape

QUANTITIES = (*HORIZONTAL, *HEIGHTS, *MEASURED, Kind.GRADIENT, Kind.ERROR)
_LARGEST = {Kind.LATITUDE: 90, Kind.LONGITUDE: 360, **dict.fromkeys(HEIGHTS, 40_000)}


def labels_by_position(row: Row, shape: Shape) -> list[str] | None:
    """The words of a row that stand over each column, if the columns are aligned under them."""
    if shape.spans is None or "\t" in row.text:
        return None
    starts, ends = shape.spans
    labels: list[list[str]] = [[] for _ in starts]
    last_end = 0
    for word in re.finditer(r"\([^()]*\)|\[[^\[\]]*\]|\S+", row.text):
        start, end = word.start() + row.indent, word.end() + row.indent
        overlaps = np.minimum(ends, end) - np.maximum(starts, start)
        nearness = -np.abs(starts + ends - start - end) / 1000
        words = labels[int(np.argmax(overlaps + nearness))]
        if words and start > last_end + 1 and not word[0].startswith(("(", "[")):
            return None  # Two labels over one column: the row is not aligned with the data.
        words.append(word[0])
        last_end = end
    return [" ".join(words) for words in labels]


def contradictions(labels: Sequence[str], shape: Shape) -> float:
    """How many labels stand over numbers that cannot be what they name."""
    pairs = zip(labels, shape.numbers, shape.filled, strict=False)
    return sum(_contradicts(label, numbers) for label, numbers, filled in pairs if filled)


def _contradicts(label: str, numbers: Floats) -> float:
    kind = interpret(label).kind
    if not len(numbers):
        return kind in QUANTITIES
    if not label or label.startswith(("(", "[")):
        return 0.1
    has_fractions, size = bool((numbers % 1).any()), np.median(np.abs(numbers))
    is_constant = len(numbers) > 2 and not np.ptp(numbers)
    may_have_minutes = kind in (Kind.LATITUDE, Kind.LONGITUDE) and not has_fractions
    if kind in (*HORIZONTAL, *MEASURED) and is_constant and not may_have_minutes:
        return 1
    if kind in (Kind.STATION, Kind.LINE) or mentions(label, "type|flag"):
        return 0.5 * has_fractions
    if mentions(label, "zone"):
        return has_fractions or size > 60
    if kind is Kind.ERROR:
        return bool(np.median(numbers) < 0)
    return bool(size > _LARGEST.get(kind, np.inf))
