"""Tables as readers see them, as CSV and as Markdown."""

import re
from dataclasses import dataclass

import pandas as pd

from gravexp.report.language import tr
from gravexp.report.page import Column, Table

_NUMERIC = re.compile(r"[<>≤≥+−-]?\s?[\d∞][\d\s.,%±()\[\]e+−–…/-]*|—|")


@dataclass(frozen=True)
class Cell:
    text: str
    strong: bool
    interval: tuple[str, str] | None = None

    @property
    def bracket(self) -> str:
        """The interval as it follows the text; empty if there is none."""
        return bracketed(*self.interval) if self.interval else ""


def bracketed(low: str, high: str) -> str:
    return f"[{low}{tr(',', ';')} {high}]"


@dataclass(frozen=True)
class Layout:
    """A table's cells as text, with which columns hold numbers and so align to the right."""

    headings: list[str]
    rows: list[list[Cell]]
    numeric: list[bool]


def lay_out(table: Table, most_rows: int | None = None) -> Layout:
    frame, strong = table.frame.iloc[:most_rows], set(table.strong)
    columns = [_cells(frame, column, strong) for column in table.columns]
    return Layout(
        [column.heading for column in table.columns],
        [list(row) for row in zip(*columns, strict=True)],
        [all(_NUMERIC.fullmatch(cell.text) for cell in column) for column in columns],
    )


def _cells(frame: pd.DataFrame, column: Column, strong: set[tuple[int, str]]) -> list[Cell]:
    if not len(frame):
        return []
    intervals: list[tuple[str, str] | None] = [None] * len(frame)
    if column.interval:
        intervals = [
            None if pd.isna(low) else (column.show(low), column.show(high))
            for low, high in frame[list(column.interval)].to_numpy()
        ]
    return [
        Cell(column.show(value), (row, column.key) in strong, intervals[row])
        for row, value in enumerate(frame[column.key])
    ]


def to_csv(table: Table) -> str:
    """Plain numbers with a decimal point, whatever the language."""
    frame = (table.frame if table.data is None else table.data).rename(columns=_defused)
    for key in frame.columns:
        if not pd.api.types.is_numeric_dtype(frame[key]):
            frame[key] = frame[key].map(_defused)
    return frame.to_csv(index=False, float_format="%.12g", lineterminator="\n")


def _defused(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if not isinstance(value, str) or not value.lstrip().startswith(("=", "+", "-", "@")):
        return value
    try:
        float(value)
    except ValueError:
        return f"'{value}"
    return value


def to_markdown(table: Table) -> str:
    layout = lay_out(table)
    lines = [
        [_escape_markdown(heading) for heading in layout.headings],
        ["---:" if numeric else ":---" for numeric in layout.numeric],
        *([_markdown_cell(cell) for cell in row] for row in layout.rows),
    ]
    body = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    return f"{_escape_markdown(table.caption)}\n\n{body}"


def _markdown_cell(cell: Cell) -> str:
    text = _escape_markdown(cell.text)
    text = f"**{text}**" if cell.strong and text else text
    return f"{text} {cell.bracket}" if cell.interval else text


def _escape_markdown(text: str) -> str:
    one_line = " ".join(text.splitlines()).strip()
    return re.sub(r"[\\`*_\[\]<>|&#~$]", r"\\\g<0>", one_line)
