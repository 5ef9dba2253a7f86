"""What the readers of regular grids share."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES, require_within
from gravexp.formats.meaning.labels import Kind, Meaning
from gravexp.formats.table import Column, Table
from gravexp.formats.tables.numbers import is_missing, parse_numbers


def grid_shape(columns: float, rows: float) -> tuple[int, int]:
    """The rows and columns that a header states, checked before anything is allocated."""
    if not all(count >= 1 and float(count).is_integer() for count in (columns, rows)):
        raise InputError(
            f"the grid's header is broken: it gives a size of {columns:g} × {rows:g} nodes. "
            "Export the grid again."
        )
    require_within(int(columns) * int(rows), MAX_VALUES, "grid nodes")
    return int(rows), int(columns)


def require_all_nodes(found: int, shape: tuple[int, int]) -> None:
    expected = shape[0] * shape[1]
    if found != expected:
        raise InputError(
            f"the grid is {'truncated' if found < expected else 'damaged'}: its header announces "
            f"{shape[1]} × {shape[0]} = {expected} values, and it holds {found}."
        )


def parse_nodes(words: list[str], shape: tuple[int, int]) -> Floats:
    require_all_nodes(len(words), shape)
    values = parse_numbers(words)
    for index in np.flatnonzero(np.isnan(values)):
        if not is_missing(words[index]):
            raise InputError(f"the grid is damaged: {words[index][:30]!r} is not a number.")
    return values.reshape(shape)


def raster_table(
    format_name: str, corner: tuple[float, float], step: tuple[float, float], values: Floats
) -> Table:
    """The nodes of `values[row, column]`, whose first node is the south-west one, at `corner`."""
    is_sane = all(abs(number) < 1e12 for number in (*corner, *step))
    if not is_sane or any(d <= 0 and n > 1 for d, n in zip(step, values.shape[::-1], strict=True)):
        raise InputError(
            f"the grid's header is broken: it starts at {corner[0]:g}, {corner[1]:g} with a "
            f"spacing of {step[0]:g} × {step[1]:g}. Export the grid again."
        )
    rows, columns = values.shape
    x, y = np.meshgrid(
        corner[0] + step[0] * np.arange(columns), corner[1] + step[1] * np.arange(rows)
    )
    nodes = [
        Column(0, "x", x.ravel(), Meaning(Kind.EASTING)),
        Column(1, "y", y.ravel(), Meaning(Kind.NORTHING)),
        Column(2, "value", values.ravel(), Meaning(Kind.VALUE)),
    ]
    return Table(f"{format_name}, {columns} × {rows} nodes", nodes)
