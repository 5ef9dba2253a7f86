"""Binary grids of Oasis montaj (Geosoft's .grd, version 2), plain or compressed."""

import struct
import zlib
from typing import NamedTuple

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.files import damage_reported
from gravexp.formats.grids.raster import grid_shape, raster_table, require_all_nodes
from gravexp.formats.table import Table

_LAYOUT = struct.Struct("<5i7d")
_DATA_START, _COMPRESSED, _BLOCK_HEADER = 512, 1024, 16
_UNSIGNED, _SIGNED, _FLOAT, _COLOUR = range(4)
_FLOAT_DUMMY = -0.99e32


class _Header(NamedTuple):
    element_size: int
    sign: int
    elements: int
    """In each vector."""
    vectors: int
    ordering: int
    """1 if a vector runs along x, and -1 if along y."""
    element_step: float
    vector_step: float
    x: float
    y: float
    rotation: float
    base: float
    multiplier: float


def is_oasis(content: bytes) -> bool:
    """The format has no signature, but few files start with five such integers."""
    if len(content) < _LAYOUT.size:
        return False
    size, sign, elements, vectors, ordering, *_ = _LAYOUT.unpack_from(content)
    is_size = size in (1, 2, 4, 8) or size - _COMPRESSED in (1, 2, 4, 8)
    return (
        is_size and 0 <= sign <= _COLOUR and min(elements, vectors) > 0 and 0 < abs(ordering) <= 4
    )


def read_oasis(content: bytes) -> Table:
    header = _Header(*_LAYOUT.unpack_from(content))
    if header.sign == _COLOUR:
        raise InputError("the Oasis montaj grid holds colours, not values. Export its source grid.")
    size = header.element_size % _COMPRESSED
    kind = "f" if header.sign == _FLOAT or size == 8 else "ui"[header.sign]
    if abs(header.ordering) != 1 or (kind == "f" and size < 4) or not abs(header.multiplier) > 0:
        raise InputError("the Oasis montaj grid's header is broken. Export the grid again.")
    shape = grid_shape(header.elements, header.vectors)
    length = size * shape[0] * shape[1]
    is_compressed = header.element_size > _COMPRESSED
    data = _inflated(content, length) if is_compressed else content[_DATA_START:][:length]
    require_all_nodes(len(data) // size, shape)
    stored = np.frombuffer(data, f"<{kind}{size}", shape[0] * shape[1]).reshape(shape)
    with np.errstate(all="ignore"):
        values = stored.astype(float) / header.multiplier + header.base
        if kind == "f":
            values[stored <= _FLOAT_DUMMY] = np.nan
        else:
            largest = np.iinfo(stored.dtype).max
            values[stored == (largest if kind == "u" else -largest)] = np.nan
    step = (header.element_step, header.vector_step)
    values, step = (values, step) if header.ordering == 1 else (values.T, step[::-1])
    name = "Oasis montaj grid" + " (compressed)" * is_compressed
    return raster_table(name, (header.x, header.y), step, values, rotation=header.rotation)


def _inflated(content: bytes, length: int) -> bytes:
    """After the header come the count of blocks, their offsets and their sizes."""
    data = bytearray()
    with damage_reported("Oasis montaj grid"):
        (count,) = struct.unpack_from("<i", content, _DATA_START + 8)
        table = struct.unpack_from(f"<{count}q{count}i", content, _DATA_START + 16)
        for offset, size in zip(table[:count], table[count:], strict=True):
            block = content[offset + _BLOCK_HEADER : offset + size]
            if len(block) > 1 and int.from_bytes(block[:2]) % 31:  # The check of a zlib stream.
                raise InputError(
                    "the Oasis montaj grid is damaged, or compressed by another method than "
                    "zlib. Save it without compression, or compressed for size."
                )
            if len(data) < length:
                data += zlib.decompressobj().decompress(block, length - len(data))
    return bytes(data)
