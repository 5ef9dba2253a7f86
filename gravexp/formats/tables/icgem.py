"""Grids (.gdf) and lists of points from ICGEM's calculation service."""

import re
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import interpret
from gravexp.formats.table import Table
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.numbers import parse_number

_END = re.compile(r"(?m)^ *end_of_head.*$")
_AS_KNOWN = {"second_r_derivative": "Gzz"}


def is_icgem(text: str) -> bool:
    return bool(_END.search(text[:100_000]))


def read_icgem(text: str) -> Table:
    """The header has `key value` lines, and ends with the names and units of the columns."""
    head, body = _END.split(text, maxsplit=1)
    lines = [line.strip() for line in head.split("\n") if line.strip()]
    keys = {words[0]: words[1] for words in map(str.split, lines) if len(words) > 1}
    if keys.get("product_type") == "gravity_field" and re.match(r"\s*gfc", body):
        raise InputError("the file holds a model's coefficients. Have ICGEM compute a grid of it.")
    table = read_delimited("\n" * head.count("\n") + body, "point")
    labels = _labels(lines, len(table.columns))
    rows, announced = (
        len(table.columns[0].values),
        parse_number(keys.get("number_of_gridpoints", "")),
    )
    if announced > rows:
        raise InputError(
            f"the file is truncated: it announces {announced:.0f} rows, and has {rows}."
        )
    gap = parse_number(keys.get("gapvalue", ""))
    columns = [
        replace(
            column,
            label=label,
            meaning=interpret(label),
            values=np.where(column.values == gap, np.nan, column.values),
            cells=(),
        )
        for column, label in zip(table.columns, labels, strict=True)
    ]
    height = parse_number(keys.get("height_over_ell", ""))
    return replace(
        table,
        format="ICGEM grid",
        columns=columns,
        elevation=float(height) if np.isfinite(height) else None,
    )


def _labels(lines: list[str], count: int) -> list[str]:
    """From a row of names over a row of units, or else from a numbered list."""
    names, units = (line.split() for line in ["", "", *lines][-2:])
    if len(names) == len(units) == count and units[-1].startswith("["):
        return [
            f"{_AS_KNOWN.get(name, name)} {unit}" for name, unit in zip(names, units, strict=True)
        ]
    listed = [found for line in lines if (found := re.match(r"\d+ +(\w+)[^\[]*(\[.*?\])?", line))]
    if len(listed) != count:
        raise InputError(f"the ICGEM header does not name the {count} columns that follow it.")
    return [f"{_AS_KNOWN.get(each[1], each[1])} {each[2] or ''}".strip() for each in listed]
