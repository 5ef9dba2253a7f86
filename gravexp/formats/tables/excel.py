"""Excel workbooks: .xlsx, and the older .xls."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

from gravexp.errors import InputError
from gravexp.formats.files import (
    MAX_BYTES,
    MAX_ROWS,
    MAX_VALUES,
    damage_reported,
    require_within,
)
from gravexp.formats.meaning.gravimeters import refuse_dump
from gravexp.formats.meaning.labels import MEASURED
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Table
from gravexp.formats.tables.angles import with_compact_angles
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.layout import tabulate
from gravexp.formats.tables.numbers import reads_two_ways
from gravexp.formats.tables.rows import Row


def read_excel(content: bytes, options: ReadOptions) -> Table:
    """Read the sheet that the options name, or else the only one that holds a survey."""
    read = _xlsx_sheets if content.startswith(b"PK") else _xls_sheets
    sheets = {name: rows for name, rows in read(content, options.sheet).items() if rows}
    tables, errors = {}, []
    for name, rows in sheets.items():
        try:
            tables[name] = _tabulate_sheet(rows, options.decimal)
        except InputError as error:
            errors.append(f"sheet {name!r}: {error}")
    if not tables:
        raise InputError(" ".join(errors[:3]) or "the workbook is empty.")
    names = [name for name, table in tables.items() if _may_be_survey(table)] or list(tables)
    if len(names) > 1:
        raise InputError(
            f"several sheets hold tables of numbers: {', '.join(map(repr, names))}. Choose one "
            "with data.sheet=NAME."
        )
    table = tables[names[0]]
    table.format = f"Excel workbook, sheet {names[0]!r}"
    if len(sheets) > 1:
        table.notes.append(f"Only sheet {names[0]!r} holds a survey; data.sheet reads another.")
    return table


def _may_be_survey(table: Table) -> bool:
    if any(column.meaning.kind in MEASURED for column in table.columns):
        return True
    return len(table.columns[0].values) >= 5


def _xlsx_sheets(content: bytes, wanted: int | str | None) -> dict[str, list[Row]]:
    import openpyxl

    with damage_reported("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
        if any(member.filename == "xl/workbook.bin" for member in members):
            raise InputError("the file is a binary workbook (.xlsb). Save it as .xlsx or .csv.")
        # zipfile stops at a member's stated size, so a lying one cannot pass this limit.
        require_within(sum(member.file_size for member in members), MAX_BYTES, "bytes unpacked")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        visible = {sheet.title: sheet.sheet_state == "visible" for sheet in book.worksheets}
        sheets = [book[name] for name in _chosen(visible, wanted)]
        for sheet in sheets:
            sheet.reset_dimensions()  # Some programs state a wrong size.
        return {sheet.title: _rows(sheet.iter_rows(values_only=True)) for sheet in sheets}


def _xls_sheets(content: bytes, wanted: int | str | None) -> dict[str, list[Row]]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE and cell.value >= 61:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):  # Both are stored as numbers.
            return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else bool(cell.value)
        is_whole = cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer()
        return int(cell.value) if is_whole else cell.value

    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError("the workbook is encrypted. Save it without a password.")
    with damage_reported("workbook"):
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        names = _chosen({sheet.name: not sheet.visibility for sheet in book.sheets()}, wanted)
        rows = {name: book.sheet_by_name(name).get_rows() for name in names}
        return {name: _rows([*map(value, row)] for row in rows[name]) for name in names}


def _chosen(visible: dict[str, bool], wanted: int | str | None) -> list[str]:
    if wanted is None:
        return [name for name in visible if visible[name]]
    named = [name for name in visible if name.casefold() == str(wanted).casefold()]
    if chosen := named or [name for number, name in enumerate(visible) if number == wanted]:
        return chosen
    titles = ", ".join(map(repr, visible))
    raise InputError(f"data.sheet: there is no sheet {wanted!r}; the workbook has {titles}.")


def _rows(sheet: Iterable[Sequence[object]]) -> list[Row]:
    rows, total = [], 0
    for line, values in enumerate(sheet, start=1):
        total += len(values)
        require_within(total, MAX_VALUES, "cells or more")
        require_within(line, MAX_ROWS, "rows or more")
        cells = [_cell_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            text = "\t".join(cells)
            rows.append(Row(line, cells, text, is_comment=text.startswith("# ")))
    return rows


def _cell_text(value: object) -> str:
    text = "" if value is None else " ".join(str(value).split())
    # A fourth decimal keeps a true number such as 1.234 from being taken for thousands.
    return f"{text}0" if isinstance(value, float) and reads_two_ways(text) else text


def _tabulate_sheet(rows: list[Row], decimal: str | None) -> Table:
    refuse_dump("\n".join(row.text for row in rows[:60]))
    width = max(len(row.cells) for row in rows)
    if width == 1:  # Text that was pasted into the first column.
        return read_delimited("".join(f"{row.text}\n" for row in rows), decimal)
    require_within(width * len(rows), MAX_VALUES, "cells")
    lines = with_compact_angles("\n".join(row.text for row in rows)).split("\n")
    padded = [
        row._replace(cells=(line.split("\t") + [""] * width)[:width])
        for row, line in zip(rows, lines, strict=True)
    ]
    return tabulate(padded, "Excel workbook", decimal=decimal)
