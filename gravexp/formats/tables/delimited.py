"""Delimited text and Geosoft XYZ: from lines to rows of cells."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.files import MAX_COLUMNS, MAX_ROWS, MAX_VALUES, require_within
from gravexp.formats.meaning.labels import Kind, Meaning
from gravexp.formats.table import Column, Table
from gravexp.formats.tables.angles import with_compact_angles
from gravexp.formats.tables.layout import tabulate
from gravexp.formats.tables.names import with_whole_names
from gravexp.formats.tables.numbers import is_date_or_time, is_missing, is_number
from gravexp.formats.tables.rows import Row
from gravexp.formats.tables.typed_units import with_units_attached

Splitter = Callable[[str], list[str]]

_MAX_LINE = 100 * MAX_COLUMNS
_COMMENT = re.compile(r""" *"?(?:#(?!N/A|Н/Д|[A-ZА-Я/0]+[!?])|[!/%>])[#!/%]*""")
_REMARK = re.compile(r"(?<=\d)(?:\s*!|\s+#\s)")
_LINE_MARKER = re.compile(
    r"\s*(?:line|tie|trend|base|test|random|special)\s+([A-Z]{0,2}\d[\w.:-]*)\s*", re.IGNORECASE
)
# In fixed-width Fortran output, a minus sign may take the place of the space.
_RUN_TOGETHER = re.compile(r"(\.\d+(?:[ED][-+]\d\d)?)(?=-\d*\.\d)")
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')


def read_delimited(text: str, decimal: str | None) -> Table:
    """Read a table whose fields are parted by tabs, semicolons, bars, commas or spaces."""
    require_within(text.count("\n"), MAX_ROWS, "lines")
    require_within(max(map(len, text.split("\n"))), _MAX_LINE, "characters in one line")
    lines = with_compact_angles(text).split("\n")
    name = _best_splitter(lines)
    if name.startswith("spaces") and _has_units(lines):
        lines = [line if _COMMENT.match(line) else with_units_attached(line) for line in lines]
        name = _best_splitter(lines)
    rows, markers = _split_lines(lines, _SPLITTERS[name])
    keeps_gaps = not name.startswith("spaces")
    rows = rows if keeps_gaps else with_whole_names(rows)
    table = tabulate(
        rows,
        f"text parted by {name}",
        decimal=decimal,
        usual_decimal="," if name == "semicolons" else None,
        keeps_gaps=keeps_gaps,
    )
    if lines[-1].strip():
        _refuse_cut_ending(rows, table)
    return _with_survey_lines(table, markers) if markers else table


def _by(separator: str) -> Splitter:
    def split(line: str) -> list[str]:
        if '"' not in line:
            return [cell.strip() for cell in line.split(separator)]
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        return [cell.strip() for cell in cells]

    return split


def _by_spaces(line: str) -> list[str]:
    line = _RUN_TOGETHER.sub(r"\1 ", line)
    if '"' not in line and line.isascii():
        return line.split()
    # A no-break space between digits groups thousands; elsewhere it is a space.
    line = re.sub(r"(?<!\d)\xa0|\xa0(?!\d{3}(?!\d))", " ", line)
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _by_spaces_keeping_phrases(line: str) -> list[str]:
    cells: list[str] = []
    in_phrase = False
    for word in _by_spaces(line):
        is_text = not (is_number(word) or is_missing(word) or is_date_or_time(word))
        if is_text and in_phrase:
            cells[-1] += f" {word}"
        else:
            cells.append(word)
        in_phrase = is_text
    return cells


# In order of preference, where several fit.
_SPLITTERS: dict[str, Splitter] = {
    "tabs": _by("\t"),
    "semicolons": _by(";"),
    "bars": _by("|"),
    "commas": _by(","),
    "spaces": _by_spaces,
    "spaces, with remarks": _by_spaces_keeping_phrases,
}


def _sample(lines: list[str]) -> list[str]:
    filled = [line for line in lines if line.strip() and not _COMMENT.match(line)]
    return [line[:5000] for line in filled[:: len(filled) // 60 + 1]]


def _has_units(lines: list[str]) -> bool:
    """Whether `120 m` is one field: it is if most lines have such, or if that evens them out."""
    sample = _sample(lines)
    before = [len(line.split()) for line in sample]
    after = [len(with_units_attached(line).split()) for line in sample]
    changed = sum(old != new for old, new in zip(before, after, strict=True))
    usual = max(before, key=before.count, default=0)
    return 2 * changed > len(before) or after.count(usual) > before.count(usual)


def _best_splitter(lines: list[str]) -> str:
    """The way of splitting that gives the most rows of numbers of one width."""
    sample = _sample(lines)
    scores = {name: _score(sample, name) for name in _SPLITTERS}
    return next(name for name, score in scores.items() if score >= 0.9 * max(scores.values()))


def _score(lines: list[str], name: str) -> float:
    by_width: dict[int, float] = defaultdict(float)
    for cells in map(_SPLITTERS[name], lines):
        # Between commas, `500 200` is the end of one number and the start of the next.
        numeric = [is_number(c) and not (name == "commas" and re.search(r" \d", c)) for c in cells]
        if sum(numeric) + sum(cell == "*" for cell in cells) >= 2:
            others = (cell for cell, is_one in zip(cells, numeric, strict=True) if not is_one)
            by_width[len(cells)] += 0.25 if any(map(_holds_several_numbers, others)) else 1
    return max(by_width.values(), default=0)


def _holds_several_numbers(cell: str) -> bool:
    parts = re.split(r"[\s;,|]+", cell)
    return len(parts) > 1 and all(is_number(part) or not part for part in parts)


def _split_lines(lines: list[str], split: Splitter) -> tuple[list[Row], dict[int, str]]:
    """The rows, and the names of Geosoft survey lines by the line of the file that starts each."""
    rows, markers, total = [], {}, 0
    for number, line in enumerate(lines, start=1):
        if marker := _LINE_MARKER.fullmatch(line):
            markers[number] = marker[1]
        elif comment := _COMMENT.match(line):
            line = line[comment.end() :]
            rows.append(Row(number, split(line), line, is_comment=True, indent=comment.end()))
        elif line.strip():
            line = _without_remark(line) if "!" in line or "#" in line else line
            cells = split(line)
            rows.append(Row(number, cells, line))
            total += len(cells)
            require_within(len(cells), MAX_COLUMNS, "columns")
            require_within(total, MAX_VALUES, "values or more")
    return rows, markers


def _without_remark(line: str) -> str:
    """Drop a comment that follows a number. In a header, `#` may belong to a label."""
    found = _REMARK.search(line)
    return line[: found.start()] if found and "#DIV/0!" not in line else line


def _refuse_cut_ending(rows: list[Row], table: Table) -> None:
    """A file that ends without a line break may have lost the rest of its last line."""
    assert table.lines is not None
    last = rows[-1]
    whole = set(table.lines[-21:].tolist()) - {last.line}
    above = [row.cells for row in rows[-40:] if row.line in whole]
    if last.is_comment or len(above) < 3 or not re.search("[1-9]", last.text):
        return
    is_short = len(last.cells) < min(map(len, above))
    if is_short and [*map(is_number, last.cells[:-1])] != [
        *map(is_number, above[-1][: len(last.cells) - 1])
    ]:
        return
    endings = {_digits_after_mark(cells[-1]) for cells in above}
    lost_digits = (
        len(above) >= 10
        and len(endings) == 1
        and _digits_after_mark(last.cells[-1]) < min(endings)
        and is_number(last.cells[-1])
    )
    if lost_digits or (is_short and any(map(is_number, last.cells))):
        raise InputError(
            f"the file looks truncated: it stops in the middle of line {last.line} "
            f"({last.text.strip()[:60]!r}). Copy it again; if it is whole, end it with a line "
            "break."
        )


def _digits_after_mark(cell: str) -> int:
    return len(cell) - max(cell.rfind("."), cell.rfind(",")) - 1 if re.search("[.,]", cell) else 0


def _with_survey_lines(table: Table, markers: dict[int, str]) -> Table:
    assert table.lines is not None
    names = np.array(["", *markers.values()])[np.searchsorted(list(markers), table.lines)]
    no_numbers = np.full(len(names), np.nan)
    column = Column(len(table.columns), "Line", no_numbers, Meaning(Kind.LINE), names.tolist())
    return replace(table, format="Geosoft XYZ", columns=[*table.columns, column])
