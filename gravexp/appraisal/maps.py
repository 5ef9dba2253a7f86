"""What packed supports (n, bytes) say of each cell. None of them is ever unpacked."""

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask
from gravexp.bodies.ensemble import unpack
from gravexp.jit import kernel


def localization(bits: Bytes, weights: Floats, cells: int) -> Floats:
    """φ: the weighted share of supports that hold each cell; per body, for (n, b, bytes)."""
    totals = _tally(np.ascontiguousarray(bits.reshape(len(bits), -1)), weights / weights.sum())
    return np.minimum(totals.reshape(*bits.shape[1:-1], -1)[..., :cells], 1)


def envelope(bits: Bytes, cells: int) -> Mask:
    """D1: the cells that any support holds. It is too small unless all supports are known."""
    return unpack(np.bitwise_or.reduce(bits), cells)


def core(bits: Bytes, cells: int) -> Mask:
    """D2: the cells that every support holds. It is too large unless all supports are known."""
    return unpack(np.bitwise_and.reduce(bits), cells)


def preference(bits: Bytes, misfit: Floats, intervals: Floats, cells: int) -> Ints:
    """For each cell, the greatest r such that all supports within interval r hold it, or 0.

    `intervals` (m, 2) are the least and greatest misfits, each inside the next. One that holds no
    support gives no rank.
    """
    ranks = np.zeros(cells, np.int16)
    for rank, rows in enumerate(within_intervals(misfit, intervals), 1):
        if rows.any():
            ranks[core(bits[rows], cells)] = rank
    return ranks


def within_intervals(misfit: Floats, intervals: Floats) -> Mask:
    """(m, n): which supports have a misfit in each interval, ends included."""
    return (intervals[:, :1] <= misfit) & (misfit <= intervals[:, 1:])


def misfit_levels(misfit: Floats, count: int = 5) -> Floats:
    """Intervals for `preference` that admit the best 1, 2, ... `count` equal shares of supports."""
    return np.column_stack([np.zeros(count), np.quantile(misfit, np.arange(1, count + 1) / count)])


@kernel
def _tally(bits: Bytes, weights: Floats) -> Floats:
    totals = np.zeros(8 * bits.shape[1])
    for row in range(len(bits)):
        for place, byte in enumerate(bits[row]):
            if byte:
                for bit in range(8):
                    totals[8 * place + bit] += weights[row] * ((byte >> bit) & 1)
    return totals
