"""Sums over the cells of many packed supports."""

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints
from gravexp.bodies.engine.walker import holds
from gravexp.jit import inline_kernel, kernel

_LOWEST_BIT = np.array([(byte & -byte).bit_length() - 1 for byte in range(256)])
_LANES = np.array([sum((byte >> bit & 1) << 8 * bit for bit in range(8)) for byte in range(256)])
"""Each bit of a byte in a byte of its own, so that one addition counts eight cells."""
_FULL_LANE = 255
_STRETCH = 32


@inline_kernel
def _differing(now: Bytes, before: Bytes, places: Ints) -> int:
    """Count the bytes that differ, and list them. Most stretches have none, which SIMD sees."""
    count = 0
    for start in range(0, len(now), _STRETCH):
        first, second = now[start : start + _STRETCH], before[start : start + _STRETCH]
        differ = np.uint8(len(first) < _STRETCH)
        for byte in range(_STRETCH if len(first) == _STRETCH else 0):
            differ |= first[byte] ^ second[byte]
        for byte in range(len(first) if differ else 0):
            places[count] = start + byte
            count += first[byte] != second[byte]
    return count


@kernel
def running_sums(bits: Bytes, values: Floats, factors: Floats) -> Floats:
    """(n, columns): the sum of `factors` × `values` (cells, columns) over each row of `bits`.

    Successive rows share most cells, so each sum is an update of the one before.
    """
    sums = np.zeros((len(bits), values.shape[1]))
    total, before = np.zeros(values.shape[1]), np.zeros(bits.shape[1], np.uint8)
    places = np.zeros(bits.shape[1] + 1, np.int64)
    for row in range(len(bits)):
        now = bits[row]
        for byte in places[: _differing(now, before, places)]:
            changed = np.int64(now[byte] ^ before[byte])
            while changed:
                cell = 8 * byte + _LOWEST_BIT[changed]
                changed &= changed - 1
                scale = (2 * holds(now, cell) - 1) * factors[cell]
                for column in range(len(total)):
                    total[column] += scale * values[cell, column]
        for column in range(len(total)):
            sums[row, column] = total[column]
        before = now
    return sums


@kernel
def cell_counts(bits: Bytes) -> Ints:
    """How many of the rows of `bits` hold each cell."""
    counts = np.zeros(8 * bits.shape[1], np.int32)
    for first in range(0, len(bits), _FULL_LANE):
        lanes = np.zeros(bits.shape[1], np.int64)
        for row in bits[first : first + _FULL_LANE]:
            for byte in range(len(row)):
                lanes[byte] += _LANES[row[byte]]
        for cell in range(len(counts)):
            counts[cell] += (lanes[cell >> 3] >> 8 * (cell & 7)) & _FULL_LANE
    return counts
