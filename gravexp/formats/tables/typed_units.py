"""Units that are typed with the numbers, as in `120 m`, or in a column of their own."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.meaning.labels import HEIGHTS, HORIZONTAL, MEASURED, Kind, lone_unit, with_unit
from gravexp.formats.meaning.units import Unit
from gravexp.formats.table import Column
from gravexp.formats.tables.numbers import is_missing, split_amount

_BASES = {
    **dict.fromkeys(HORIZONTAL, ("m", "deg")),
    **dict.fromkeys(HEIGHTS, ("m",)),
    **dict.fromkeys(MEASURED, ("mGal", "nT", "gradient")),
}


def with_typed_units(columns: list[Column]) -> list[Column]:
    """Each column in the unit that most of its cells have. A cell's unit overrides the label's."""
    columns = [_converted(column, _own_units(column)) for column in columns]
    for index, column in enumerate(columns):
        if units := _as_units(column):
            base = next(filter(None, units)).base
            for owner in reversed(range(index)):
                if columns[owner].is_numeric and base in _BASES.get(
                    columns[owner].meaning.kind, [base]
                ):
                    columns[owner] = _converted(columns[owner], units)
                    columns[index] = column.taken_as(Kind.OTHER)
                    break
    return columns


def with_units_attached(line: str) -> str:
    """`120 m` as `120m`, so that spaces do not part it, with the other fields where they were."""

    def attached(pair: re.Match[str]) -> str:
        return f"{pair[1]} " if lone_unit(pair[1]) else pair[0]

    return re.sub(r"(?<=\d) ([^\W\d_]\S{0,11})(?!\S)", attached, line)


def _own_units(column: Column) -> list[Unit | None]:
    if not column.is_numeric or not re.search(r"[^\W\deE_]", "".join(column.cells)):
        return []
    return [split_amount(cell)[1] for cell in column.cells]


def _as_units(column: Column) -> list[Unit | None]:
    """The unit in each cell, if the column holds nothing else."""
    if column.is_numeric or len(words := set(column.cells)) > 10:
        return []
    words = {word for word in words if not is_missing(word)}
    return [*map(lone_unit, column.cells)] if words and all(map(lone_unit, words)) else []


def _converted(column: Column, units: list[Unit | None]) -> Column:
    counts = Counter(filter(None, units))
    if not counts or column.meaning.kind is Kind.STATION:
        return column
    [(usual, typed)] = counts.most_common(1)
    bare = column.meaning.unit or usual
    has_bare = bool(np.isfinite(column.values[[unit is None for unit in units]]).any())
    is_exception = len(counts) > 1 or (usual.factor != 1 and 2 * typed < len(units))
    if has_bare and is_exception and not column.meaning.unit:
        raise InputError(
            f"some cells of {column.title} are in {usual.name}, and others name no unit. Put the "
            "unit of those in the label."
        )
    if len({unit.base for unit in [*counts, *[bare] * has_bare]}) > 1:
        names = " and ".join(sorted({unit.name for unit in (*counts, bare)}))
        raise InputError(f"{column.title} mixes {names}. Mend its cells.")
    factors = np.array([(unit or bare).factor / usual.factor for unit in units])
    return replace(
        column, values=column.values * factors, meaning=with_unit(column.meaning.kind, usual)
    )
