"""When a survey was made."""

import datetime
import re

from gravexp.formats.meaning.labels import mentions
from gravexp.formats.table import Table

_YEARS = r"(?:19|20)\d\d"
_DAY = re.compile(rf"({_YEARS})([-/.]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])(?:[ T].*|\.0*)?")


def survey_date(table: Table) -> datetime.date | None:
    """The median of a column of dates that start with the year; 01/02/2024 reads two ways."""
    for column in table.columns:
        if mentions(column.label, "date|year|дата|год"):
            step = len(column.values) // 200 + 1
            cells = column.cells[::step] or [f"{value:.12g}" for value in column.values[::step]]
            dates = sorted(filter(None, map(_date, cells)))
            if 2 * len(dates) > len(cells):
                return dates[len(dates) // 2]
    return None


def _date(cell: str) -> datetime.date | None:
    if day := _DAY.fullmatch(cell):
        return datetime.date(int(day[1]), int(day[3]), 1) + datetime.timedelta(int(day[4]) - 1)
    if year := re.fullmatch(rf"({_YEARS})(\.\d+)?", cell):
        return datetime.date(int(year[1]), 1, 1) + datetime.timedelta(365 * float(year[2] or 0.5))
    return None
