"""CSV files and Excel workbooks."""

import csv
import io
import math
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.output.position import map_columns, placement_items
from gravexp.formats.output.product import Columns, Files, Points, Product, companion
from gravexp.formats.survey import Placement

_SHEET_ROWS = 1_048_576
_ROWS_AT_ONCE = 10_000
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def csv_files(product: Product, path: Path) -> Files:
    """The tables of places, or else all: the first in the named file, the rest in companions."""
    tables = _tables(product)
    places = {name: each for name, each in tables.items() if "x" in each or name == "placement"}
    return {
        companion(path, name) if number else path: partial(_write_csv, columns)
        for number, (name, columns) in enumerate((places or tables).items())
    }


def xlsx_files(product: Product, path: Path) -> Files:
    """One sheet for each table."""
    tables = _tables(product)
    for name, columns in tables.items():
        if _length(columns) >= _SHEET_ROWS:
            raise InputError(f"The table of {name} is too long for Excel; export to .csv or .nc.")
    return {path: partial(_write_workbook, tables)}


def _tables(product: Product) -> dict[str, Columns]:
    lattices = {"cells": product.cells, "maps": product.maps}
    places = {name: Points.at_centres(lattice) for name, lattice in lattices.items() if lattice}
    if product.stations:
        places["stations"] = product.stations
    tables: dict[str, Columns] = {
        name: points.coordinates | {key: field.values for key, field in points.fields.items()}
        for name, points in places.items()
    }
    tables = {
        name: _with_map_position(columns, product.placement)
        for name, columns in (tables | product.tables).items()
    }
    if items := placement_items(product.placement):
        tables["placement"] = {name: [value] for name, value in items.items()}
    return tables


def _with_map_position(columns: Columns, placement: Placement) -> Columns:
    if "x" not in columns:
        return columns
    x = np.array(columns["x"], dtype=float)
    y = np.nan_to_num(np.array(columns["y"], dtype=float)) if "y" in columns else None
    return {**columns, **map_columns(x, y, placement)}


def _length(columns: Columns) -> int:
    return len(next(iter(columns.values())))


def _rows(columns: Columns) -> Iterator[list[Any]]:
    """The header and then the rows, as Python values with None for NaN."""
    yield list(columns)
    for start in range(0, _length(columns), _ROWS_AT_ONCE):
        parts = [values[start : start + _ROWS_AT_ONCE] for values in columns.values()]
        lists = [part.tolist() if isinstance(part, np.ndarray) else part for part in parts]
        for row in zip(*lists, strict=True):
            yield [None if isinstance(v, float) and math.isnan(v) else v for v in row]


def _write_csv(columns: Columns, stream: BinaryIO) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    csv.writer(text).writerows(map(_defused, row) for row in _rows(columns))
    text.detach()


def _defused(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def _write_workbook(tables: dict[str, Columns], stream: BinaryIO) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for name, columns in tables.items():
        sheet = book.create_sheet(name[:31])
        sheet.freeze_panes = "A2"
        for row in _rows(columns):
            sheet.append([_sheet_cell(sheet, value) for value in row])
    book.save(stream)


def _sheet_cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str) and value not in (math.inf, -math.inf):
        return value
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
    cell.data_type = "s"  # Otherwise openpyxl makes a formula of any text that starts with =.
    return cell
