"""ASEG-GDF2: records in a .dat file, whose fields a .dfn file defines."""

import re
from collections.abc import Callable
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.files import MAX_COLUMNS, MAX_ROWS, MAX_VALUES, require_within
from gravexp.formats.georeferencing.declared import crs_in_aseg_record
from gravexp.formats.meaning.labels import described
from gravexp.formats.table import Column, Skipped, Table
from gravexp.formats.tables.numbers import is_missing, is_number, parse_number, parse_numbers

_DEFINITION = re.compile(r"(?im)^DEFN[ \d]*ST *= *REC\w*, *RT *= *(\w*) *;(.*)")
_FIELD = re.compile(
    r"(?i) *([^:]*?) *: *(\d{0,6}) *([AIFEDGLX]) *(\d{0,4})(?:\.\d+)? *(?:[:,](.*))?"
)
_TYPE_WIDTH = 4

Cutter = Callable[[str], list[str]]


class _Field(NamedTuple):
    name: str
    width: int
    is_text: bool
    details: str

    def detail(self, key: str) -> str:
        found = re.search(rf"(?i)\b{key}S? *= *([^,:]*)", self.details)
        return found[1].strip() if found else ""


def is_definition(text: str) -> bool:
    return bool(_DEFINITION.search(text[:10_000]))


def read_aseg(text: str, definition: str) -> Table:
    """Records have fixed widths by the standard; many files part their fields instead."""
    records = _records(definition)
    kind = max(records, key=lambda name: (name in ("", "DATA"), len(records[name])))
    fields, others = records[kind], ("COMM", "PROJ", "TRNS", *filter(None, records.keys() - {kind}))
    require_within(text.count("\n"), MAX_ROWS, "lines")
    lines = {
        number: line
        for number, line in enumerate(text.split("\n"), start=1)
        if line.strip() and not line.startswith(others)
    }
    require_within(len(lines) * len(fields), MAX_VALUES, "values")
    cut = _best_cutter(list(lines.values()), fields)
    rows = {number: cut(line) for number, line in lines.items()}
    unfit = [number for number, cells in rows.items() if len(cells) != len(fields)]
    if unfit[-1:] == [max(rows)] and not text.endswith("\n"):
        raise InputError(f"the file is truncated: it stops in the middle of line {unfit[-1]}.")
    rows = {number: cells for number, cells in rows.items() if len(cells) == len(fields)}
    by_field = zip(fields, zip(*rows.values(), strict=True), strict=True)
    return Table(
        "ASEG-GDF2",
        [_column(number, *pair) for number, pair in enumerate(by_field) if pair[0].name],
        lines=np.array(list(rows)),
        skipped=[Skipped("that do not fit the .dfn", len(unfit), unfit)] * bool(unfit),
        crs=crs_in_aseg_record(text[:10_000]),
    )


def _records(definition: str) -> dict[str, list[_Field]]:
    """The fields of each type of record, without that of the type itself."""
    records: dict[str, list[_Field]] = {}
    for kind, items in _DEFINITION.findall(definition):
        for found in filter(None, map(_FIELD.fullmatch, items.split(";"))):
            name, repeats, code, width, details = found.groups("")
            count, code = int(repeats or 1), code.upper()
            if code == "X":
                fields = [_Field("", count * int(width or 1), True, "")]
            else:
                require_within(count, MAX_COLUMNS, "columns")
                names = [name] if count == 1 else [f"{name}[{index}]" for index in range(count)]
                fields = [_Field(each, int(width or 0), code in "AL", details) for each in names]
            records.setdefault(kind.upper(), []).extend(fields * (name.upper() != "RT"))
            require_within(len(records[kind.upper()]), MAX_COLUMNS, "columns")
    records = {kind: fields for kind, fields in records.items() if kind not in ("COMM", "PROJ")}
    if not any(records.values()):
        raise InputError("the .dfn beside it defines no fields of data.")
    return records


def _best_cutter(lines: list[str], fields: list[_Field]) -> Cutter:
    def fitting(cut: Cutter) -> int:
        return sum(
            len(cells) == len(fields)
            and all(
                f.is_text or is_number(c) or is_missing(c)
                for f, c in zip(fields, cells, strict=True)
            )
            for cells in map(cut, sample)
        )

    sample = lines[:: len(lines) // 100 + 1]
    parted = [_parted(mark, skip) for skip in (0, _TYPE_WIDTH) for mark in ("\t", ",", None)]
    # Wrong widths can cut numbers into other numbers, so parted fields come first.
    best = max([*parted, _fixed(fields, 0), _fixed(fields, _TYPE_WIDTH)], key=fitting)
    if 2 * fitting(best) <= len(sample):
        raise InputError(
            f"its records do not have the {len(fields)} fields that the .dfn beside it defines. "
            "Mend the .dfn, or move it away if it belongs to another file."
        )
    return best


def _parted(mark: str | None, skip: int) -> Cutter:
    def cut(line: str) -> list[str]:
        if skip and not line[:skip].isalpha():
            return []
        rest = line[skip:].removeprefix(mark or "") if skip else line
        return [cell.strip(' "') for cell in rest.split(mark)]

    return cut


def _fixed(fields: list[_Field], start: int) -> Cutter:
    ends = list(accumulate((field.width for field in fields), initial=start))
    numeric = (end for end, field in zip(ends[1:], fields, strict=True) if not field.is_text)
    shortest = max(numeric, default=0)

    def cut(line: str) -> list[str]:
        if len(line) < shortest or len(line.rstrip()) > ends[-1]:
            return []
        return [line[first:last].strip() for first, last in pairwise(ends)]

    return cut


def _column(number: int, field: _Field, cells: tuple[str, ...]) -> Column:
    values = parse_numbers(cells)
    is_null = values == parse_number(field.detail("NULL"))
    values[is_null] = np.nan
    texts = ["" if null else cell for cell, null in zip(cells, is_null.tolist(), strict=True)]
    meaning = described([field.name, field.detail("NAME")], field.detail("UNIT"))
    return Column(number, field.name, values, meaning, texts)
