"""Longitudes and latitudes whose minutes, seconds or side of the Earth stand apart."""

import re
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import Kind, Meaning, mentions
from gravexp.formats.meaning.missing_values import find_dummies
from gravexp.formats.meaning.units import UNITS
from gravexp.formats.table import Column

# The words for the negative and the positive side.
_SIDES = {
    Kind.LONGITUDE: (r"w|west\w*|oeste|ouest|з ?д|запад\w*", r"e|east\w*"),
    Kind.LATITUDE: (r"s|south\w*|sur|sul|sud|ю ?ш|южн\w*", r"n|north\w*"),
}
_PARTS = (r"\w*min\w*|m|мин\w*", r"\w*sec\w*|seg\w*|s|сек\w*")
_SIGN_RULE = re.compile(r"(?i)neg|minus|[(\[, ]-|-[)\]]")


def with_signed_degrees(columns: list[Column]) -> list[Column]:
    """Each angle in one column, with west and south negative; its other columns lose their role."""
    columns = list(columns)
    for index in range(len(columns)):
        column = columns[index]
        if column.meaning.kind not in _SIDES or not column.is_numeric:
            continue
        parts = _minutes_and_seconds(column, columns[index + 1 : index + 3])
        after = index + 1 + len(parts)
        columns[index + 1 : after] = [replace(part, meaning=Meaning(Kind.OTHER)) for part in parts]
        neighbours = [*columns[after : after + 1], *columns[max(index - 1, 0) : index]]
        columns[index] = _signed(_summed(column, parts), neighbours)
    return columns


def _minutes_and_seconds(degrees: Column, following: list[Column]) -> list[Column]:
    """The next columns, if they have such labels, or none after whole degrees."""
    parts: list[Column] = []
    for column, words in zip(following, _PARTS, strict=False):
        is_whole = not ((parts[-1] if parts else degrees).genuine % 1).any()
        is_named = mentions(column.label, words) or column.label in ("'", "''", '"', "′", "″")
        is_angle = column.meaning.kind in (degrees.meaning.kind, Kind.UNKNOWN)
        if not (is_whole and is_angle and len(column.genuine) and (is_named or not column.label)):
            break
        if np.median(np.abs(column.genuine)) > 60:
            raise InputError(
                f"{degrees.title} has whole degrees, but {column.title} cannot be their minutes or "
                "seconds. Give each column its own label."
            )
        parts.append(column)
    return parts


def _summed(degrees: Column, parts: list[Column]) -> Column:
    if not parts:
        return degrees
    pieces = np.array(
        [np.where(find_dummies(c.values), np.nan, c.values) for c in [degrees, *parts]]
    )
    size = 60.0 ** -np.arange(len(pieces)) @ np.abs(pieces)
    size[(np.abs(pieces[1:]) > 60).any(axis=0)] = np.nan
    # Between 0° and -1°, only a later piece or a negative zero shows the sign.
    values = np.where(np.signbit(pieces).any(axis=0), -size, size)
    return replace(degrees, values=values, meaning=degrees.meaning._replace(unit=UNITS["deg"]))


def _signed(column: Column, neighbours: list[Column]) -> Column:
    negative, positive = _SIDES[column.meaning.kind]
    for other in neighbours:
        words = set(other.cells) - {""}
        if words and all(re.fullmatch(f"(?i){negative}|{positive}", word) for word in words):
            flips = np.isin(other.cells, [word for word in words if mentions(word, negative)])
            return replace(column, values=np.where(flips, -np.abs(column.values), column.values))
    is_rule = mentions(column.label, positive) or _SIGN_RULE.search(column.label)
    is_counted_so = column.meaning.unit is not None and column.meaning.unit.factor < 0
    # Numbers that have their sign already, or that run on to 360° east, are left alone.
    is_unsigned = len(column.genuine) and column.genuine.min() >= 0 and column.genuine.max() <= 180
    if is_counted_so or (mentions(column.label, negative) and is_unsigned and not is_rule):
        values = np.where(find_dummies(column.values), column.values, -column.values)
        return replace(column, values=values, meaning=column.meaning._replace(unit=UNITS["deg"]))
    return column
