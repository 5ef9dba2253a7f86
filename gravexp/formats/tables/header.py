"""Finding the header among the rows above the data, and matching its labels to the columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from gravexp.formats.meaning.labels import (
    LONGEST_LABEL,
    MEASURED,
    Kind,
    bare_name,
    interpret,
    is_unit,
)
from gravexp.formats.meaning.units import EOTVOS
from gravexp.formats.tables.numbers import is_number
from gravexp.formats.tables.rows import Row, Shape

_ALONG = {Kind.EASTING, Kind.LONGITUDE, Kind.DISTANCE}
_PHRASE_HEADS = (*MEASURED, Kind.STATION, Kind.LINE, Kind.UNKNOWN)
_PHRASE_TAIL = re.compile(
    r"(?:anomaly|gravity|air|field|name|no|number|id|буге|силы|тяжести)\b|#", re.IGNORECASE
)
_ROWS_SEARCHED = 200
_LABELS_JUDGED = 40


class Header(NamedTuple):
    labels: list[str]
    start: int
    end: int
    """It takes up `rows[start:end]`: one row, or two if a row of units follows."""


def find_header(rows: Sequence[Row], shape: Shape) -> Header | None:
    """The row that names the most quantities; failing that, a row of names just above the data."""
    best, best_rank = None, (0, False)
    for index in range(max(len(rows) - _ROWS_SEARCHED, 0), len(rows)):
        for labels in _alignments(rows[index], shape):
            header = _with_units_below(Header(labels, index, index + 1), rows, shape)
            kinds = _kinds(header.labels)
            named = len(kinds) >= 2 and bool(kinds & _ALONG)
            if named or (header.end == len(rows) and _may_be_names(header, rows[index], shape)):
                rank = (len(kinds) + 100 * named, not rows[index].is_comment)
                if best is None or rank > best_rank or (rank == best_rank and index >= best.end):
                    best, best_rank = header, rank
    return best


def names_a_survey(row: Row) -> bool:
    """Whether a row consists of labels, among them a coordinate and a measurement."""
    labels = _join_units([cell for cell in row.cells if cell][:_LABELS_JUDGED])
    known = [label for label in labels if interpret(label).kind is not Kind.UNKNOWN]
    kinds = _kinds(known)
    return len(known) >= 0.8 * len(labels) and bool(kinds & _ALONG and kinds & {*MEASURED})


def _kinds(labels: Sequence[str]) -> set[Kind]:
    kinds = {interpret(label).kind for label in labels} - {Kind.UNKNOWN}
    has_initials = {"e", "n"} <= set(map(bare_name, labels))
    return kinds | {Kind.EASTING} if has_initials else kinds


def _may_be_names(header: Header, row: Row, shape: Shape) -> bool:
    """Tell unfamiliar labels from a title that happens to have as many parts as the data."""
    first = interpret(header.labels[shape.numeric.index(True)]).kind
    has_unit = any(interpret(label).unit for label in header.labels)
    is_prose = row.is_comment or not shape.keeps_gaps
    familiar = _kinds(header.labels)
    return (has_unit and first not in MEASURED) or (
        first not in (*MEASURED, Kind.LINE)
        and (not is_prose or not familiar or interpret(header.labels[-1]).kind in MEASURED)
    )


def _alignments(row: Row, shape: Shape) -> Iterator[list[str]]:
    """Each way of reading a row as one label for each column."""
    wanted = sum(shape.numeric)
    for labels in _placements(row, shape):
        over_numbers = [label for label, n in zip(labels, shape.numeric, strict=False) if n]
        names = [label for label in over_numbers if label and not is_number(label)]
        if len(names) >= max(2, wanted / 2) and 2 * len(names) > len([*filter(None, over_numbers)]):
            yield labels


def _placements(row: Row, shape: Shape) -> Iterator[list[str]]:
    if len(row.text) > LONGEST_LABEL * shape.width:
        return
    for parts in _splittings(row):
        joined = _join_units(parts)
        for columns, labels in product(
            _named_columns(shape), (joined, parts, _join_phrases(joined))
        ):
            if len(labels) == len(columns):
                by_column = dict(zip(columns, labels, strict=True))
                yield [by_column.get(column, "") for column in range(shape.width)]
                return
    labels = _join_units(row.cells)
    if shape.keeps_gaps and not any(shape.numeric[len(labels) :]):
        yield labels + [""] * (shape.width - len(labels))


def _splittings(row: Row) -> list[list[str]]:
    """A header is not always parted as the data are, and its labels may hold spaces."""
    text = re.sub(r"(?i)^(?:columns?|fields|variables|format)\s*[:=]\s*", "", row.text.strip())
    splits = [
        [part.strip(' "') for part in re.split(separator, text) if part.strip()]
        for separator in (r"\t| {2,}", r"[;|]", r",", r"\s+")
    ]
    return [row.cells, *splits] if text == row.text.strip() else splits


def _join_units(labels: list[str]) -> list[str]:
    """Put `X,` and `км`, or `Bouguer` and `(µGal)`, together again."""
    joined: list[str] = []
    for label in labels:
        last = joined[-1] if joined else ""
        is_open = last.count("(") > last.count(")") or last.count("[") > last.count("]")
        is_remark = is_unit(label) or label.startswith(("(", "[")) or label == "in"
        if last and not is_unit(last) and (is_open or is_remark) and len(last) < LONGEST_LABEL:
            joined[-1] += f" {label}"
        else:
            joined.append(label)
    return joined


def _join_phrases(labels: list[str]) -> list[str]:
    """Put `Bouguer` and `anomaly`, or `Station` and `name`, together again."""
    joined: list[str] = []
    for label in labels:
        if joined and _PHRASE_TAIL.match(label) and interpret(joined[-1]).kind in _PHRASE_HEADS:
            joined[-1] += f" {label}"
        else:
            joined.append(label)
    return joined


def _named_columns(shape: Shape) -> Iterator[list[int]]:
    """The columns that labels may stand for: all, or all but empty ones and tails of phrases."""
    every = list(range(shape.width))
    yield every
    filled = [column for column in every if shape.filled[column]]
    yield filled
    if not shape.keeps_gaps:
        yield [c for c in filled if c == 0 or shape.numeric[c] or shape.numeric[c - 1]]
    if not shape.numeric[0]:
        yield filled[1:]  # R writes no label over its row names.


def _with_units_below(header: Header, rows: Sequence[Row], shape: Shape) -> Header:
    if header.end == len(rows):
        return header
    below = rows[header.end]
    units = next(_placements(below, shape), None)
    if units is None or below.number_count:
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
    return Header(labels, header.start, header.end + 1)
