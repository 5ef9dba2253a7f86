"""The neighbourhood of cells, the same in 2D and 3D.

The grid is wrapped in one layer of host rock, so that a neighbour is always a fixed offset away.
A position in the wrapped grid is a *site*; a position in the grid itself is a *cell*.
"""

import functools
import itertools
from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.jit import inline_kernel

_HOP_REACH = 2


class Lattice(NamedTuple):
    cell_at: Ints
    """The cell at each site, or -1 in the wrapping."""
    site_of: Ints
    position: Ints
    """(cells, axes): the position of each cell along each axis."""
    faces: Ints
    """Offsets to the face neighbours: forward along each axis, then backward."""
    block: Ints
    """Offsets to the 3 × 3 (× 3) block around a site, in C order, the site itself included."""
    hops: Ints
    """Offsets over which a cell may be moved in one step; they come in opposite pairs."""
    logs: Floats
    """The logarithm of each possible count of faces."""
    surfaces: Floats
    """n^(1 − 1/axes), for each possible count n of cells."""


@functools.lru_cache(maxsize=4)
def build_lattice(shape: tuple[int, ...]) -> Lattice:
    cells = np.arange(np.prod(shape), dtype=np.int32).reshape(shape)
    wrapped = np.pad(cells, 1, constant_values=-1)
    strides = np.array([np.prod(wrapped.shape[axis + 1 :]) for axis in range(len(shape))], int)
    hops = _offsets(strides, _HOP_REACH)
    return Lattice(
        cell_at=wrapped.ravel(),
        site_of=np.flatnonzero(wrapped >= 0),
        position=np.ascontiguousarray(np.indices(shape, np.int32).reshape(len(shape), -1).T),
        faces=np.r_[strides, -strides],
        block=_offsets(strides, 1),
        hops=hops[hops != 0],
        logs=np.r_[-np.inf, np.log(np.arange(1, len(shape) * wrapped.size))],
        surfaces=np.arange(cells.size + 1) ** (1 - 1 / len(shape)),
    )


@inline_kernel
def natural(index: int) -> int:
    """An index of at least 0, in a form that spares the test for counting from the end."""
    return int(np.int64(index) & 0x7FFF_FFFF_FFFF_FFFF)


def _offsets(strides: Ints, reach: int) -> Ints:
    steps = itertools.product(range(-reach, reach + 1), repeat=len(strides))
    return np.array(list(steps)) @ strides
