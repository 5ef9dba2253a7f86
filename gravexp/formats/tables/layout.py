"""Finding the data among the titles, comments and totals of a sheet or a text file."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_COLUMNS, MAX_VALUES, require_within
from gravexp.formats.meaning.labels import interpret
from gravexp.formats.table import Column, Skipped, Table
from gravexp.formats.tables.header import Header, find_header, names_a_survey
from gravexp.formats.tables.numbers import is_missing, is_number, parse_columns, parse_number
from gravexp.formats.tables.rows import Row, Shape
from gravexp.formats.tables.typed_units import with_typed_units

_WRONG_WIDTH = "with too few or too many fields"
_YEARS = range(1900, 2100)
_SUMMARY = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|mean|average|min|max|итого|всего|среднее|сумма):?",
    re.IGNORECASE,
)


def tabulate(
    rows: Sequence[Row],
    format_name: str,
    *,
    decimal: str | None,
    usual_decimal: str | None = None,
    keeps_gaps: bool = True,
) -> Table:
    """Turn rows of cells into labelled columns of numbers, accounting for every row left out."""
    rows = [row for row in rows if any(row.cells)]
    shape = Shape.of(rows, keeps_gaps)
    first = _first_row_of_data(rows, shape)
    header = find_header(rows[:first], shape)
    titles, damaged = _part_top(rows[:first], header, shape)
    body = [*damaged, *rows[first:]]
    data, skipped = _sift(body, shape, rows[header.start] if header else None)
    if titles:
        skipped.insert(0, Skipped("above the data", len(titles), [row.line for row in titles]))
    labels = header.labels if header else [""] * shape.width
    columns, notes = _columns(data, labels, decimal, usual_decimal)
    is_stray = not header and titles and not titles[-1].is_comment and names_a_survey(titles[-1])
    return Table(
        format_name,
        columns,
        lines=np.array([row.line for row in data]),
        preamble="\n".join(row.text for row in titles),
        count=_stated_count(titles, len(body), has_header=header is not None),
        stray_header=titles[-1].text.strip() if is_stray else None,
        skipped=skipped,
        notes=notes,
        warnings=[header.doubt] if header and header.doubt else [],
    )


def _part_top(top: list[Row], header: Header | None, shape: Shape) -> tuple[list[Row], list[Row]]:
    """The titles, and the rows of damaged data that come before the first whole row."""
    above, below = (top[: header.start], top[header.end :]) if header else ([], top)
    start = len(below)
    while start and _is_damaged_data(below[start - 1], shape):
        start -= 1
    return above + below[:start], below[start:]


def _first_row_of_data(rows: Sequence[Row], shape: Shape) -> int:
    fitting = (index for index, row in enumerate(rows) if shape.fits(row))
    first = next(fitting, None)
    if first is None:
        raise InputError("the file has no table: its rows have numbers in different places.")
    # A line of a title block may look like data; then the real header comes soon after it.
    if not any(map(names_a_survey, rows[max(first - 20, 0) : first])):
        ahead = rows[first : first + 20]
        at = next((i for i, row in enumerate(ahead) if names_a_survey(row)), 0)
        if at and sum(map(shape.fits, ahead[:at])) <= 2:
            return next((index for index in fitting if index > first + at), first)
    return next(fitting, first) if _is_numeric_heading(rows[first:]) else first


def _is_numeric_heading(rows: Sequence[Row]) -> bool:
    """Whether the first row numbers the columns, as `0,1,2`, or counts the rows, as `35,3`."""
    cells = [cell.strip("()") for cell in rows[0].cells if cell]
    if len(rows) < 5 or not all(cell.isdecimal() for cell in cells):
        return False
    numbered = len(cells) > 2 and any(
        cells == [str(first + number) for number in range(len(cells))] for first in (0, 1)
    )
    has_fractions = sum(bool(re.search(r"\d[.,]\d", " ".join(r.cells))) for r in rows[1:5]) > 2
    return has_fractions and (numbered or cells[0] == str(len(rows) - 1))


def _is_damaged_data(row: Row, shape: Shape) -> bool:
    """Whether a row just above the first whole one is more likely data than a title."""
    filled = [cell for cell in row.cells if cell]
    return (
        not row.is_comment
        and len(filled) > 1
        and len(row.cells) == shape.width
        and is_number(row.cells[shape.numeric.index(True)])
        and not shape.fits(row)
    )


def _sift(rows: list[Row], shape: Shape, header: Row | None) -> tuple[list[Row], list[Skipped]]:
    data: list[Row] = []
    left_out = defaultdict(list)
    for row in rows:
        if reason := _why_not_data(row, shape):
            left_out[reason].append(row.line)
            _refuse_second_table(row, header)
        else:
            data.append(row)
    if len(left_out[_WRONG_WIDTH]) > len(data) / 2:
        raise InputError(
            f"the rows differ in their number of fields: {len(data)} have {shape.width}, and "
            f"{len(left_out[_WRONG_WIDTH])} do not (line {left_out[_WRONG_WIDTH][0]} is the "
            "first). If a comma is both the decimal mark and the separator, save the file with "
            "semicolons."
        )
    if len(data) > 1 and all(parse_number(cell) == 0 for cell in data[-1].cells if is_number(cell)):
        left_out["of zeros that ends the data"].append(data.pop().line)
    if not data:
        raise InputError("the file has no rows of data.")
    return data, [Skipped(reason, len(lines), lines) for reason, lines in left_out.items() if lines]


def _why_not_data(row: Row, shape: Shape) -> str | None:
    if row.is_comment:
        return "with a comment"
    if not any(map(is_number, reversed(row.cells))):
        return "with no numbers"
    if _SUMMARY.fullmatch(row.cells[0]):
        return "with totals"
    return None if shape.has_room_for(row.cells) else _WRONG_WIDTH


def _refuse_second_table(row: Row, header: Row | None) -> None:
    if header is None or row.is_comment or not names_a_survey(row):
        return
    if [*map(interpret, filter(None, row.cells))] != [*map(interpret, filter(None, header.cells))]:
        raise InputError(
            f"line {row.line} starts a second table, with other columns than those of line "
            f"{header.line}. Put each table in its own file."
        )


def _columns(
    data: list[Row], labels: list[str], decimal: str | None, usual_decimal: str | None
) -> tuple[list[Column], list[str]]:
    require_within(len(labels), MAX_COLUMNS, "columns")
    require_within(len(labels) * len(data), MAX_VALUES, "values")
    cells = [
        [row.cells[number] if number < len(row.cells) else "" for row in data]
        for number in range(len(labels))
    ]
    values, notes = parse_columns(cells, decimal, usual_decimal)
    columns = [
        Column(number, " ".join(label.split()), _unless_text(numbers, text), interpret(label), text)
        for number, (label, numbers, text) in enumerate(zip(labels, values, cells, strict=True))
        if label or any(text)
    ]
    return with_typed_units(columns), notes


def _unless_text(numbers: Floats, cells: list[str]) -> Floats:
    """A few numbers among names or remarks do not make a column of numbers."""
    unread = np.isnan(numbers)
    if unread.all() or 2 * sum(not is_missing(c) for c in compress(cells, unread)) <= len(cells):
        return numbers
    return np.full(len(cells), np.nan)


def _stated_count(titles: list[Row], rows: int, has_header: bool) -> int | None:
    """The number on a count line. The file must not hold fewer rows."""
    counts = [
        (row.line, int(cells[0]))
        for row in titles
        if not row.is_comment
        and len(cells := [cell for cell in row.cells if cell]) == 1
        and re.fullmatch(r"[0-9]{1,12}", cells[0])
    ]
    if not counts:
        return None
    line, count = counts[-1]
    if has_header and count in _YEARS and count != rows:
        return None
    if count > rows:
        raise InputError(
            f"the file is truncated: line {line} announces {count} rows, and only {rows} "
            "follow. Copy it again; if that number is not a count, delete the line."
        )
    return count
