"""What the readers of regular grids share."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.files import MAX_VALUES, require_within
from gravexp.formats.meaning.labels import Kind, Meaning
from gravexp.formats.meaning.units import Unit
from gravexp.formats.table import Column, Table
from gravexp.formats.tables.numbers import is_missing, parse_numbers

Vector = tuple[float, float]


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
    format_name: str,
    corner: Vector,
    step: Vector,
    values: Floats,
    *,
    rotation: float = 0.0,
    length_unit: Unit | None = None,
    meaning: Meaning | None = None,
) -> Table:
    """The nodes of `values[row, column]`, whose first node is the south-west one, at `corner`.

    The grid is turned about that node by `rotation`, in degrees anticlockwise.
    """
    is_sane = all(abs(number) < 1e12 for number in (*corner, *step, rotation))
    if not is_sane or any(d <= 0 and n > 1 for d, n in zip(step, values.shape[::-1], strict=True)):
        raise InputError(
            f"the grid's header is broken: it starts at {corner[0]:g}, {corner[1]:g} with a "
            f"spacing of {step[0]:g} × {step[1]:g}. Export the grid again."
        )
    cos, sin = np.round([f(np.radians(rotation)) for f in (np.cos, np.sin)], 15)
    steps = ((step[0] * cos, step[0] * sin), (-step[1] * sin, step[1] * cos))
    band = Column(2, "value", values.ravel(), meaning or Meaning(Kind.VALUE))
    return node_table(format_name, corner, steps, values.shape, [band], length_unit)


def node_table(
    format_name: str,
    first: Vector,
    steps: tuple[Vector, Vector],
    shape: tuple[int, ...],
    bands: list[Column],
    length_unit: Unit | None = None,
) -> Table:
    """Bands in C order; `steps` lead from a node to the next column, and to the next row."""
    row, column = np.indices(shape).reshape(2, -1)
    is_angular = length_unit is not None and length_unit.base == "deg"
    kinds = (Kind.LONGITUDE, Kind.LATITUDE) if is_angular else (Kind.EASTING, Kind.NORTHING)
    places = [
        Column(
            axis,
            "xy"[axis],
            first[axis] + steps[0][axis] * column + steps[1][axis] * row,
            Meaning(kind, length_unit),
        )
        for axis, kind in enumerate(kinds)
    ]
    return Table(f"{format_name}, {shape[1]} × {shape[0]} nodes", places + bands)
