"""Arithmetic on one residual vector: the innermost loops of every search."""

import math

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.engine.model import MAX, RMS, Data
from gravexp.jit import inline_kernel


@inline_kernel
def dot(first: Floats, second: Floats) -> float:
    total = np.float32(0)
    for i in range(len(first)):
        total += first[i] * second[i]
    return float(total)


@inline_kernel
def add_scaled(values: Floats, scale: float, row: Floats) -> None:
    for i in range(len(values)):
        values[i] += np.float32(scale) * row[i]


@inline_kernel
def squares_after(residual: Floats, a: float, first: Floats, b: float, second: Floats) -> float:
    """The sum of squares of residual + a·first + b·second."""
    total = np.float32(0)
    for i in range(len(residual)):
        value = residual[i] + np.float32(a) * first[i] + np.float32(b) * second[i]
        total += value * value
    return float(total)


@inline_kernel
def misfit_after(
    norm: int, residual: Floats, a: float, first: Floats, b: float, second: Floats
) -> float:
    """The norm of residual + a·first + b·second."""
    if norm == RMS:
        return math.sqrt(squares_after(residual, a, first, b, second) / len(residual))
    total = largest = np.float32(0)
    for i in range(len(residual)):
        value = abs(residual[i] + np.float32(a) * first[i] + np.float32(b) * second[i])
        total += value
        largest = max(largest, value)
    return float(largest) if norm == MAX else float(total) / len(residual)


@inline_kernel
def outside(value: float, low: float, high: float) -> float:
    """How far a value lies beyond a range."""
    return max(low - value, value - high, 0.0)


@inline_kernel
def excess(data: Data, misfit: float) -> float:
    """How far a misfit lies beyond the tolerance, as a share of it."""
    return outside(misfit, data.lower, data.upper) / data.upper
