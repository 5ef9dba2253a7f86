"""Golden Software Surfer grids: text (DSAA), version 6 binary (DSBB) and version 7 (DSRB)."""

import struct
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.grids.raster import grid_shape, parse_nodes, raster_table, require_all_nodes
from gravexp.formats.table import Table
from gravexp.formats.tables.numbers import parse_numbers

_BLANK = 1.70141e38
_HEADER_6 = struct.Struct("<4s2h6d")
_TAG_7 = struct.Struct("<4sI")
_GRID_7 = struct.Struct("<2i8d")
_TRUNCATED = "the Surfer grid is truncated: its header is not whole."


def read_surfer_text(text: str) -> Table:
    words = text.split()
    if len(words) < 9:
        raise InputError(_TRUNCATED)
    columns, rows, *limits = parse_numbers(words[1:7]).tolist()
    return _spanning("Surfer text grid", limits, parse_nodes(words[9:], grid_shape(columns, rows)))


def read_surfer_6(content: bytes) -> Table:
    _, columns, rows, *limits = _unpack(_HEADER_6, content)
    values = _nodes(content[_HEADER_6.size :], "<f4", grid_shape(columns, rows))
    return _spanning("Surfer 6 binary grid", limits[:4], values)


def read_surfer_7(content: bytes) -> Table:
    sections = _sections(content)
    # The rotation is ignored, as Surfer ignores it.
    rows, columns, x, y, dx, dy, *_, blank = _unpack(_GRID_7, sections.get(b"GRID", b""))
    values = _nodes(sections.get(b"DATA", b""), "<f8", grid_shape(columns, rows))
    is_version_1 = sections[b"DSRB"][:1] == b"\x01"
    values[(values >= blank) if is_version_1 and blank > 1e30 else (values == blank)] = np.nan
    return raster_table("Surfer 7 binary grid", (x, y), (dx, dy), values)


def write_surfer(stream: BinaryIO, x: Floats, y: Floats, values: Floats) -> None:
    """Write `values[x, y]` at evenly spaced nodes as a text grid, with NaN as blanks."""
    known = values[np.isfinite(values)]
    span = (known.min(), known.max()) if known.size else (_BLANK, _BLANK)
    stream.write(f"DSAA\n{len(x)} {len(y)}\n".encode())
    np.savetxt(stream, [(x[0], x[-1]), (y[0], y[-1]), span], fmt="%.15g")
    np.savetxt(stream, np.where(np.isfinite(values), values, _BLANK).T, fmt="%.15g")


def _unpack(layout: struct.Struct, content: bytes, offset: int = 0) -> tuple[Any, ...]:
    if len(content) < offset + layout.size:
        raise InputError(_TRUNCATED)
    return layout.unpack_from(content, offset)


def _sections(content: bytes) -> dict[bytes, bytes]:
    """The tagged sections, up to the grid's data; those of faults come later."""
    sections: dict[bytes, bytes] = {}
    offset = 0
    while b"DATA" not in sections:
        tag, size = _unpack(_TAG_7, content, offset)
        if tag in sections or not tag.isalpha():
            raise InputError("the Surfer grid is damaged: its sections are out of order.")
        offset += _TAG_7.size + size
        sections[tag] = content[offset - size : offset]
    return sections


def _nodes(content: bytes, dtype: str, shape: tuple[int, int]) -> Floats:
    count = len(content) // np.dtype(dtype).itemsize
    require_all_nodes(count, shape)
    with np.errstate(invalid="ignore"):
        return np.frombuffer(content, dtype, count).astype(float).reshape(shape)


def _spanning(format_name: str, limits: Sequence[float], values: Floats) -> Table:
    west, east, south, north = limits
    rows, columns = values.shape
    step = ((east - west) / max(columns - 1, 1), (north - south) / max(rows - 1, 1))
    return raster_table(format_name, (west, south), step, values)
