"""Finding the header among the rows above the data, and matching its labels to the columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from gravexp.formats.meaning.labels import (
    LONGEST_LABEL,
    MEASURED,
    Kind,
    bare_name,
    interpret,
    is_unit,
)
from gravexp.formats.meaning.units import EOTVOS
from gravexp.formats.meaning.unlabelled_columns import is_counter
from gravexp.formats.tables.alignment import QUANTITIES, contradictions, labels_by_position
from gravexp.formats.tables.numbers import is_number
from gravexp.formats.tables.rows import Row, Shape

_ALONG = {Kind.EASTING, Kind.LONGITUDE, Kind.DISTANCE}
_PHRASE_HEADS = (*MEASURED, Kind.STATION, Kind.LINE, Kind.UNKNOWN)
_PHRASE_TAIL = re.compile(
    r"(?:anomaly|gravity|air|field|name|no|number|id|буге|силы|тяжести)\b|#", re.IGNORECASE
)
_KEYS = {
    **dict.fromkeys(_ALONG, "x"),
    **dict.fromkeys((Kind.NORTHING, Kind.LATITUDE), "y"),
    **dict.fromkeys(MEASURED, "value"),
    Kind.ELEVATION: "z",
}
_ROWS_SEARCHED, _ROWS_ALIGNED = 200, 4
_LABELS_JUDGED = 40
_MOST_CONTRADICTIONS = 1.5
"""One is allowed, since a line of stations has a constant coordinate."""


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
        matches = _alignments(rows[index], shape, by_position=index >= len(rows) - _ROWS_ALIGNED)
        if not matches:
            continue
        header = Header(matches[0], index, index + 1, _rivalry(matches, shape))
        header = _with_names_above(_with_units_below(header, rows, shape), rows, shape)
        kinds = _kinds(header.labels)
        named = _is_named(kinds)
        if named or (header.end == len(rows) and _may_be_names(header, rows[index], shape)):
            rank = (len(kinds) + 100 * named, not rows[index].is_comment)
            if best is None or rank > best_rank or (rank == best_rank and index >= best.end):
                best, best_rank = header, rank
    return best


def names_a_survey(row: Row) -> bool:
    """Whether a row consists of labels, among them a coordinate and a measurement."""
    cells = [cell for cell in row.cells if cell]
    labels = _join_units((cells if len(cells) > 1 else row.text.split())[:_LABELS_JUDGED])
    known = [label for label in labels if interpret(label).kind is not Kind.UNKNOWN]
    kinds = _kinds(known)
    return len(known) >= 0.8 * len(labels) and bool(kinds & _ALONG and kinds & {*MEASURED})


def _kinds(labels: Sequence[str]) -> set[Kind]:
    kinds = {interpret(label).kind for label in labels} - {Kind.UNKNOWN}
    has_initials = {"e", "n"} <= set(map(bare_name, labels))
    return kinds | {Kind.EASTING} if has_initials else kinds


def _is_named(kinds: set[Kind]) -> bool:
    return len(kinds) >= 2 and bool(kinds & _ALONG)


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


def _alignments(row: Row, shape: Shape, by_position: bool) -> list[list[str]]:
    """Each way of reading a row as a label for each column, those that suit the numbers first."""
    wanted, matches = sum(shape.numeric), []
    for labels in _placements(row, shape, by_position):
        over_numbers = [label for label, n in zip(labels, shape.numeric, strict=False) if n]
        names = [label for label in over_numbers if label and not is_number(label)]
        # Minutes and seconds often have no label.
        least = 2 if {Kind.LONGITUDE, Kind.LATITUDE} <= _kinds(names) else max(2, wanted / 2)
        if len(names) >= least and 2 * len(names) > len([*filter(None, over_numbers)]):
            matches.append(labels)
    return sorted(matches, key=lambda labels: _faults(labels, shape))


def _faults(labels: list[str], shape: Shape) -> float:
    """A match is the worse for each quantity that it loses, as by running two labels together."""
    return contradictions(labels, shape) - len(_kinds(labels) & {*QUANTITIES})


def _rivalry(matches: list[list[str]], shape: Shape) -> str | None:
    def places(labels: list[str]) -> dict[str, int]:
        kinds = enumerate(interpret(label).kind for label in labels)
        return {_KEYS[kind]: number for number, kind in kinds if kind in _KEYS}

    first = places(matches[0])
    for other in matches[1:]:
        second = places(other)
        is_as_good = _faults(other, shape) == _faults(matches[0], shape)
        if is_as_good and second != first and second.keys() == first.keys():
            taken, rival = (
                " ".join(f"data.{k}={n}" for k, n in p.items()) for p in (first, second)
            )
            return (
                f"The labels do not match the columns one to one. They were read as {taken}, but "
                f"{rival} suits the numbers as well."
            )
    return None


def _placements(row: Row, shape: Shape, by_position: bool = True) -> Iterator[list[str]]:
    """Labels for all columns come first, then labels by position, then labels for some."""
    if len(row.text) > LONGEST_LABEL * shape.width:
        return
    lists = []
    for parts in _splittings(row):
        joined = _join_units(parts)
        lists += [joined, parts, _join_phrases(joined)]
        if not shape.keeps_gaps:  # There a column of units is read with the numbers before it.
            lists.append([label for label in joined if label.lower() not in ("unit", "units")])
    if exact := next((labels for labels in lists if len(labels) == shape.width), None):
        yield exact
    # Where each word is a label, the header need not be aligned with the data.
    if exact == row.cells and not contradictions(exact, shape):
        return
    loose = _loose_placements(row, lists, shape, by_position)
    yield from (labels for labels in loose if contradictions(labels, shape) < _MOST_CONTRADICTIONS)


def _loose_placements(
    row: Row, lists: list[list[str]], shape: Shape, by_position: bool
) -> Iterator[list[str]]:
    """`lists` are the ways of parting the row into labels."""
    exact = any(len(labels) == shape.width for labels in lists)
    if by_position and (aligned := labels_by_position(row, shape)):
        yield aligned
    for each in lists:
        yield from _with_angles_spread(each, shape)
    for columns in _named_columns(shape):
        if labels := next((each for each in lists if len(each) == len(columns)), None):
            by_column = dict(zip(columns, labels, strict=True))
            yield [by_column.get(column, "") for column in range(shape.width)]
    if not shape.keeps_gaps and not exact:
        for words in (_join_phrases(_join_units(row.text.split())), row.text.split()):
            yield from _with_fewer_words(words, shape.width)
    labels = _join_units(row.cells)
    if shape.keeps_gaps and not exact and not any(shape.numeric[len(labels) :]):
        yield labels + [""] * (shape.width - len(labels))


def _with_fewer_words(words: list[str], width: int) -> Iterator[list[str]]:
    """A word that names no quantity may be part of the next label, or stand over nothing."""
    kinds = [interpret(word).kind for word in words]
    if len(words) <= width or not _is_named(set(kinds) - {Kind.UNKNOWN}):
        return
    joined = words[:1]
    for word, (before, kind) in zip(words[1:], pairwise(kinds), strict=True):
        if before is Kind.UNKNOWN or before is kind is Kind.ELEVATION:
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    if len(joined) == width:
        yield joined
    if not {*kinds[width:]} & {*QUANTITIES}:
        yield words[:width]
    if not {*kinds[:-width]} & {*QUANTITIES}:
        yield words[-width:]


def _with_angles_spread(labels: list[str], shape: Shape) -> Iterator[list[str]]:
    """One label may stand over degrees, minutes, seconds and the side of the Earth."""
    is_angle = [interpret(label).kind in (Kind.LONGITUDE, Kind.LATITUDE) for label in labels]
    extra, odd = divmod(shape.width - len(labels), 2)
    if sum(is_angle) != 2 or odd or not 0 < extra <= 3:
        return
    spread: list[str] = []
    for label, is_one in zip(labels, is_angle, strict=True):
        numeric = shape.numeric[len(spread) : len(spread) + 1 + extra * is_one]
        parts = iter([label, "min", "sec", ""])
        spread += [next(parts) if has_one else "" for has_one in numeric] if is_one else [label]
    if len(spread) == shape.width:
        yield spread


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
        yield [c for c in filled if not _continues_name(c, shape)]
    if not shape.numeric[0] or is_counter(shape.numbers[0]):
        yield filled[1:]  # R writes no label over its row names.


def _continues_name(column: int, shape: Shape) -> bool:
    """A name such as `BM 101` has one label for two columns."""
    numbers = shape.numbers[column]
    follows_word = 0 < column <= 2 and not shape.numeric[column - 1]
    return follows_word and not (numbers % 1).any() and np.abs(numbers).max(initial=0) < 1e5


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
    if not gains or _faults(labels, shape) > _faults(header.labels, shape):
        return header
    return header._replace(labels=labels, start=header.start - 1)


def _is_vague(label: str) -> bool:
    return is_unit(label) or interpret(label).kind in (Kind.UNKNOWN, Kind.VALUE)


def _with_units_below(header: Header, rows: Sequence[Row], shape: Shape) -> Header:
    if header.end == len(rows):
        return header
    below = rows[header.end]
    units = next(_placements(below, shape), None)
    if units is None or below.number_count or _is_named(_kinds(units)):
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
