"""The ways of reading one row as a label for each column."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gravexp.formats.meaning.labels import (
    LONGEST_LABEL,
    MEASURED,
    Kind,
    bare_name,
    interpret,
    is_unit,
)
from gravexp.formats.meaning.unlabelled_columns import is_counter
from gravexp.formats.tables.alignment import QUANTITIES, contradictions, labels_by_position
from gravexp.formats.tables.numbers import is_number
from gravexp.formats.tables.rows import Row, Shape

ALONG = {Kind.EASTING, Kind.LONGITUDE, Kind.DISTANCE}
_PHRASE_HEADS = (*MEASURED, Kind.STATION, Kind.LINE, Kind.UNKNOWN)
_PHRASE_TAIL = re.compile(
    r"(?:anomaly|gravity|air|field|name|no|number|id|буге|силы|тяжести)\b|#", re.IGNORECASE
)
_KEYS = {
    **dict.fromkeys(ALONG, "x"),
    **dict.fromkeys((Kind.NORTHING, Kind.LATITUDE), "y"),
    **dict.fromkeys(MEASURED, "value"),
    Kind.ELEVATION: "z",
}
_MOST_CONTRADICTIONS = 1.5
"""One is allowed, since a line of stations has a constant coordinate."""


def kinds_of(labels: Sequence[str]) -> set[Kind]:
    kinds = {interpret(label).kind for label in labels} - {Kind.UNKNOWN}
    has_initials = {"e", "n"} <= set(map(bare_name, labels))
    return kinds | {Kind.EASTING} if has_initials else kinds


def is_named(kinds: set[Kind]) -> bool:
    return len(kinds) >= 2 and bool(kinds & ALONG)


def matches_of(row: Row, shape: Shape, by_position: bool) -> list[list[str]]:
    """Each way of reading a row as a label for each column, those that suit the numbers first."""
    wanted, matches = sum(shape.numeric), []
    for labels in placements(row, shape, by_position):
        over_numbers = [label for label, n in zip(labels, shape.numeric, strict=False) if n]
        names = [label for label in over_numbers if label and not is_number(label)]
        # Minutes and seconds often have no label.
        least = 2 if {Kind.LONGITUDE, Kind.LATITUDE} <= kinds_of(names) else max(2, wanted / 2)
        if len(names) >= least and 2 * len(names) > len([*filter(None, over_numbers)]):
            matches.append(labels)
    return sorted(matches, key=lambda labels: faults(labels, shape))


def faults(labels: list[str], shape: Shape) -> float:
    """A match is the worse for each quantity that it loses, as by running two labels together."""
    return contradictions(labels, shape) - len(kinds_of(labels) & {*QUANTITIES})


def rivalry(matches: list[list[str]], shape: Shape) -> str | None:
    def places(labels: list[str]) -> dict[str, int]:
        kinds = enumerate(interpret(label).kind for label in labels)
        return {_KEYS[kind]: number for number, kind in kinds if kind in _KEYS}

    first = places(matches[0])
    for other in matches[1:]:
        second = places(other)
        is_as_good = faults(other, shape) == faults(matches[0], shape)
        if is_as_good and second != first and second.keys() == first.keys():
            taken, rival = (
                " ".join(f"data.{k}={n}" for k, n in p.items()) for p in (first, second)
            )
            return (
                f"The labels do not match the columns one to one. They were read as {taken}, but "
                f"{rival} suits the numbers as well."
            )
    return None


def placements(row: Row, shape: Shape, by_position: bool = True) -> Iterator[list[str]]:
    """Labels for all columns come first, then labels by position, then labels for some."""
    if len(row.text) > LONGEST_LABEL * shape.width:
        return
    lists = []
    for parts in _splittings(row):
        joined = join_units(parts)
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
        for words in (_join_phrases(join_units(row.text.split())), row.text.split()):
            yield from _with_fewer_words(words, shape.width)
    labels = join_units(row.cells)
    if shape.keeps_gaps and not exact and not any(shape.numeric[len(labels) :]):
        yield labels + [""] * (shape.width - len(labels))


def _with_fewer_words(words: list[str], width: int) -> Iterator[list[str]]:
    """A word that names no quantity may be part of the next label, or stand over nothing."""
    kinds = [interpret(word).kind for word in words]
    if len(words) <= width or not is_named(set(kinds) - {Kind.UNKNOWN}):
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


def join_units(labels: list[str]) -> list[str]:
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
