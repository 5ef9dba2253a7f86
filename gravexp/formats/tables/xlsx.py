"""Excel workbooks."""

import io
import warnings
import zipfile
from typing import Any

from gravexp.errors import InputError
from gravexp.formats.files import (
    MAX_BYTES,
    MAX_ROWS,
    MAX_VALUES,
    damage_reported,
    require_within,
)
from gravexp.formats.meaning.labels import MEASURED
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Table
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.layout import tabulate
from gravexp.formats.tables.numbers import reads_two_ways
from gravexp.formats.tables.rows import Row


def read_xlsx(content: bytes, options: ReadOptions) -> Table:
    """Read the sheet that the options name, or else the only one that holds a survey."""
    sheets = _read_sheets(content, options.sheet)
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


def _read_sheets(content: bytes, wanted: int | str | None) -> dict[str, list[Row]]:
    import openpyxl

    with damage_reported("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError(
                "the file is a zip archive, not an .xlsx workbook. Unpack it, or save it as "
                ".xlsx or .csv."
            )
        # zipfile stops at a member's stated size, so a lying one cannot pass this limit.
        require_within(sum(member.file_size for member in members), MAX_BYTES, "bytes unpacked")
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {sheet.title: _rows(sheet) for sheet in _chosen(book.worksheets, wanted)}
    return {name: rows for name, rows in sheets.items() if rows}


def _chosen(sheets: list[Any], wanted: int | str | None) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
    if chosen := named or [sheet for number, sheet in enumerate(sheets) if number == wanted]:
        return chosen
    titles = ", ".join(repr(sheet.title) for sheet in sheets)
    raise InputError(f"data.sheet: there is no sheet {wanted!r}; the workbook has {titles}.")


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some programs state a wrong size.
    rows, total = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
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
    width = max(len(row.cells) for row in rows)
    if width == 1:  # Text that was pasted into the first column.
        return read_delimited("".join(f"{row.text}\n" for row in rows), decimal)
    require_within(width * len(rows), MAX_VALUES, "cells")
    padded = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in rows]
    return tabulate(padded, "Excel workbook", decimal=decimal)
