"""Numbers as people and programs write them: 1,5 and −2 and 1.0D-3 and 6 008 599.5."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.meaning.labels import lone_unit
from gravexp.formats.meaning.units import Unit
from gravexp.formats.tables.angles import in_degrees

_SAME_SIGNS = str.maketrans(
    {**dict.fromkeys("−–—‐‑‒", "-"), **dict.fromkeys("'’", " "), "\u200b": None}
)
_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdDеЕ][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_NEGATIVE = re.compile(r"\((\d[\d., ]*)\)|(\d[\d., ]*)-")
_WITH_UNIT = re.compile(r"([-+−]?[\d., \xa0]{0,24}\d(?:[eE][-+]?\d+)?)\s?([^\W\d_].{0,11})")
_TO_PYTHON = str.maketrans(",dDеЕ", ".eeee")
_MISSING = re.compile(
    r"|[-*?.]+|[-+]?(?:nan|inf|infinity)|n/?a|n\.[ad]\.?|nd|null|none|nodata|missing|<na>|н/?д|нет"
    r"|#[\w/]+[!?]|#n/a|#н/д|-?1\.#\w+",
    re.IGNORECASE,
)
_DATE_OR_TIME = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{1,4}(?:T\S+)?|\d\d?:\d\d(?::[\d.]+)?")
_OTHER_MARK = {".": ",", ",": "."}
_MARKS = {"point": ".", "comma": ","}


def _tidy(cell: str) -> str:
    """The cell as a bare number in ASCII, if it is an angle, an amount, or an accountant's (5)."""
    if (cell[-1:] in "NSEW°′″" or cell[0] in "NSEW") and (degrees := in_degrees(cell)) is not None:
        return f"{degrees:.12f}"
    cell = split_amount(cell)[0]
    if not cell.isascii() or "'" in cell:
        cell = unicodedata.normalize("NFKC", cell).translate(_SAME_SIGNS).strip()
    if cell.endswith(("-", ")")) and (negative := _NEGATIVE.fullmatch(cell)):
        return f"-{negative[1] or negative[2]}"
    return cell


def split_amount(cell: str) -> tuple[str, Unit | None]:
    """The number and the unit of a cell such as `120 m`; any other cell as it is, and None."""
    has_letters = not cell[-1:].isdigit() or "s" in cell
    if has_letters and (amount := _WITH_UNIT.fullmatch(cell)) and (unit := lone_unit(amount[2])):
        return amount[1], unit
    return cell, None


def is_number(cell: str) -> bool:
    cell = _tidy(cell)
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or holds a sign for no value, such as `*` or `NaN`."""
    return bool(_MISSING.fullmatch(_tidy(cell)))


def is_date_or_time(cell: str) -> bool:
    return bool(_DATE_OR_TIME.fullmatch(cell))


def reads_two_ways(cell: str) -> bool:
    """Whether its mark may be a decimal or a thousands separator, as in 1,234."""
    return bool(_TWO_WAYS.fullmatch(_tidy(cell)))


def parse_number(cell: str, decimal: str | None = None) -> float:
    """The number in a cell, or NaN. `decimal` is the decimal mark where it reads two ways."""
    cell = _tidy(cell)
    if decimal and decimal not in cell and _TWO_WAYS.fullmatch(cell):
        return float(re.sub("[.,]", "", cell))
    if not _PLAIN.fullmatch(cell):
        if not (grouped := _GROUPED.fullmatch(cell)):
            return math.nan
        cell = cell.replace(grouped[1], "")
    return float(cell.translate(_TO_PYTHON))


def parse_numbers(cells: Sequence[str], decimal: str | None = None) -> Floats:
    """`parse_number` for many cells."""
    # Python's own parser is far quicker, but would read 12_01 as 1201.
    text = "\n".join(cells)
    has_thousands = decimal is not None and _OTHER_MARK[decimal] in text
    if cells and "_" not in text and not has_thousands:
        with suppress(ValueError):
            return np.array(text.replace(",", ".").split("\n"), dtype=float)
    return np.array([parse_number(cell, decimal) for cell in cells])


def parse_columns(
    columns: Sequence[Sequence[str]], decimal: str | None, usual: str | None
) -> tuple[list[Floats], list[str]]:
    """The numbers of a table's columns, and notes on how they were read.

    A number that reads two ways follows the option `decimal`, else the rest of its column, else
    the rest of the table, else the `usual` mark of such files.
    """
    shown = [_marks_shown(cells) for cells in columns]
    in_table = set().union(*shown)
    parsed, notes = [], []
    for number, (cells, marks) in enumerate(zip(columns, shown, strict=True)):
        mark = None
        if example := next(filter(reads_two_ways, _sample(cells)), None):
            marks = marks or in_table or {"." if "." in example else usual or ""}
            mark = _MARKS[decimal] if decimal else _only_mark(marks, example, number)
            if mark not in example or ("," in example and not in_table):
                notes.append(
                    f"In column {number}, {example} was read as {parse_number(example, mark):g}; "
                    "data.decimal=point|comma settles such numbers."
                )
        has_numbers = any(map(is_number, _sample(cells)))
        parsed.append(parse_numbers(cells, mark) if has_numbers else np.full(len(cells), np.nan))
    return parsed, notes


def _sample(cells: Sequence[str]) -> Sequence[str]:
    return cells[:: len(cells) // 2000 + 1]


def _marks_shown(cells: Sequence[str]) -> set[str]:
    """The decimal marks of the numbers that read only one way."""
    marks = set()
    for cell in _sample(cells):
        found = re.findall("[.,]", cell)
        if found and is_number(cell) and not reads_two_ways(cell) and in_degrees(cell) is None:
            repeated = found.count(found[-1]) > 1
            marks.add(_OTHER_MARK[found[-1]] if repeated else found[-1])
    return marks


def _only_mark(marks: set[str], example: str, column: int) -> str:
    if marks not in ({"."}, {","}):
        raise InputError(
            f"in column {column}, {example} may have a decimal mark or a thousands separator. "
            "Set data.decimal=point or data.decimal=comma."
        )
    return min(marks)
