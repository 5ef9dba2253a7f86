"""Arithmetic on one residual vector: the innermost loops of every search."""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.model import MAX, RMS, Data
from gravexp.jit import inline_kernel
from gravexp.jit.lanes import WIDTH, multiply_add, read, read_rest, spread, total, write, write_rest


@inline_kernel
def dot(first: Floats, second: Floats) -> float:
    whole, sums = len(first) & -WIDTH, spread(0.0)
    for i in range(0, whole, WIDTH):
        sums = multiply_add(read(first, i), read(second, i), sums)
    return float(total(multiply_add(read_rest(first, whole), read_rest(second, whole), sums)))


@inline_kernel
def add_scaled(values: Floats, scale: float, row: Floats) -> None:
    whole, factor = len(values) & -WIDTH, spread(scale)
    for i in range(0, whole, WIDTH):
        write(values, i, multiply_add(factor, read(row, i), read(values, i)))
    if whole < len(values):
        rest = multiply_add(factor, read_rest(row, whole), read_rest(values, whole))
        write_rest(values, whole, rest)


@inline_kernel
def squares_after(residual: Floats, a: float, first: Floats, b: float, second: Floats) -> float:
    """The sum of squares of residual + a·first + b·second."""
    whole, sums = len(residual) & -WIDTH, spread(0.0)
    for i in range(0, whole, WIDTH):
        values = multiply_add(spread(a), read(first, i), read(residual, i))
        values = multiply_add(spread(b), read(second, i), values)
        sums = multiply_add(values, values, sums)
    if whole < len(residual):
        values = multiply_add(spread(a), read_rest(first, whole), read_rest(residual, whole))
        values = multiply_add(spread(b), read_rest(second, whole), values)
        sums = multiply_add(values, values, sums)
    return float(total(sums))


@inline_kernel
def misfit_after(
    norm: int, residual: Floats, a: float, first: Floats, b: float, second: Floats
) -> float:
    """The norm of residual + a·first + b·second."""
    if norm == RMS:
        return math.sqrt(squares_after(residual, a, first, b, second) / len(residual))
    summed = largest = np.float32(0)
    for i in range(len(residual)):
        value = abs(residual[i] + np.float32(a) * first[i] + np.float32(b) * second[i])
        summed += value
        largest = max(largest, value)
    return float(largest) if norm == MAX else float(summed) / len(residual)


@inline_kernel
def outside(value: float, low: float, high: float) -> float:
    """How far a value lies beyond a range."""
    return max(low - value, value - high, 0.0)


@inline_kernel
def excess(data: Data, misfit: float) -> float:
    """How far a misfit lies beyond the tolerance, as a share of it."""
    return outside(misfit, data.lower, data.upper) / data.upper
