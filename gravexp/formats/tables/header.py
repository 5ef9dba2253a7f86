"""Finding the header among the rows above the data."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from gravexp.formats.meaning.labels import (
    MEASURED,
    Kind,
    interpret,
    is_unit,
)
from gravexp.formats.meaning.units import EOTVOS
from gravexp.formats.tables.alignment import labels_by_position
from gravexp.formats.tables.matching import (
    ALONG,
    faults,
    is_named,
    join_units,
    kinds_of,
    matches_of,
    placements,
    rivalry,
)
from gravexp.formats.tables.rows import Row, Shape

_ROWS_SEARCHED, _ROWS_ALIGNED = 200, 4
_LABELS_JUDGED = 40


class Header(NamedTuple):
    labels: list[str]
    start: int
    end: int
    """It takes up `rows[start:end]`: one row, with any that continue its labels."""
    doubt: str | None = None
    """Another match of the labels to the columns, if the numbers allow it as well."""


def find_header(rows: Sequence[Row], shape: Shape) -> Header | None:
    """The row that names the most quantities; failing that, a row of names just above the data."""
    best, best_rank = None, (0, False)
    for index in range(max(len(rows) - _ROWS_SEARCHED, 0), len(rows)):
        matches = matches_of(rows[index], shape, by_position=index >= len(rows) - _ROWS_ALIGNED)
        if not matches:
            continue
        header = Header(matches[0], index, index + 1, rivalry(matches, shape))
        header = _with_names_above(_with_units_below(header, rows, shape), rows, shape)
        kinds = kinds_of(header.labels)
        named = is_named(kinds)
        if named or (header.end == len(rows) and _may_be_names(header, rows[index], shape)):
            rank = (len(kinds) + 100 * named, not rows[index].is_comment)
            if best is None or rank > best_rank or (rank == best_rank and index >= best.end):
                best, best_rank = header, rank
    return best


def names_a_survey(row: Row) -> bool:
    """Whether a row consists of labels, among them a coordinate and a measurement."""
    cells = [cell for cell in row.cells if cell]
    labels = join_units((cells if len(cells) > 1 else row.text.split())[:_LABELS_JUDGED])
    known = [label for label in labels if interpret(label).kind is not Kind.UNKNOWN]
    kinds = kinds_of(known)
    return len(known) >= 0.8 * len(labels) and bool(kinds & ALONG and kinds & {*MEASURED})


def _may_be_names(header: Header, row: Row, shape: Shape) -> bool:
    """Tell unfamiliar labels from a title that happens to have as many parts as the data."""
    first = interpret(header.labels[shape.numeric.index(True)]).kind
    has_unit = any(interpret(label).unit for label in header.labels)
    is_prose = row.is_comment or not shape.keeps_gaps
    familiar = kinds_of(header.labels)
    return (has_unit and first not in MEASURED) or (
        first not in (*MEASURED, Kind.LINE)
        and (not is_prose or not familiar or interpret(header.labels[-1]).kind in MEASURED)
    )


def _with_names_above(header: Header, rows: Sequence[Row], shape: Shape) -> Header:
    """`Bouguer` may stand over `mGal`, and `Terrain` over `correction`."""
    if header.start == 0 or (above := rows[header.start - 1]).number_count:
        return header
    is_adjacent = above.line == rows[header.start].line - 1
    names = above.cells if shape.keeps_gaps else labels_by_position(above, shape)
    is_spread = shape.keeps_gaps or bool(re.search(r"\S\s{2,}\S", above.text))
    if not (is_adjacent and names and is_spread and sum(map(bool, names)) >= 2):
        return header
    pairs = zip_longest(names[: len(header.labels)], header.labels, fillvalue="")
    labels = [f"{name} {label}".strip() for name, label in pairs]
    gains = any(
        new != old and _is_vague(old) and not _is_vague(new)
        for new, old in zip(labels, header.labels, strict=True)
    )
    if not gains or faults(labels, shape) > faults(header.labels, shape):
        return header
    return header._replace(labels=labels, start=header.start - 1)


def _is_vague(label: str) -> bool:
    return is_unit(label) or interpret(label).kind in (Kind.UNKNOWN, Kind.VALUE)


def _with_units_below(header: Header, rows: Sequence[Row], shape: Shape) -> Header:
    if header.end == len(rows):
        return header
    below = rows[header.end]
    units = next(placements(below, shape), None)
    if units is None or below.number_count or is_named(kinds_of(units)):
        return header
    # Below a header, any cell with a unit continues its label; in a comment it may be prose.
    ends = [is_unit(u) or (not below.is_comment and interpret(u).unit) for u in units]
    if not any(ends):
        return header
    labels = list(header.labels)
    for number, unit in enumerate(units[: len(labels)]):
        longer = f"{labels[number]} ({unit.strip('()[]')})"
        # E is a unit only below the name of a measurement.
        if ends[number] or interpret(longer).unit is EOTVOS:
            labels[number] = longer
        elif not below.is_comment and interpret(unit).kind is not Kind.UNKNOWN:
            labels[number] = f"{labels[number]} {unit}".strip()
    return header._replace(labels=labels, end=header.end + 1)
