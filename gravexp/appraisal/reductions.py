"""Statistics along the rows of a block of gains, each in one sweep and with no copy."""

import numpy as np

from gravexp.appraisal.intrinsics import lesser
from gravexp.arrays import Floats
from gravexp.jit import kernel, vector_kernel


@vector_kernel
def row_means(values: Floats, weights: Floats) -> Floats:
    """Weighted sums, accumulated in float64."""
    means = np.empty(len(values))
    for i in range(len(values)):
        total = 0.0
        for j in range(len(weights)):
            total += values[i, j] * weights[j]
        means[i] = total
    return means


@kernel
def row_minima(values: Floats, offsets: Floats) -> Floats:
    """The least of `values + offsets`. An infinite offset leaves its column out."""
    minima = np.empty(len(values))
    for i in range(len(values)):
        least = values[i, 0] + offsets[0]
        for j in range(len(offsets)):
            least = lesser(least, values[i, j] + offsets[j])
        minima[i] = least
    return minima


@kernel
def over_union(shared: Floats, row_sizes: Floats, column_sizes: Floats) -> Floats:
    """Intersection over union; 1 for two empty supports."""
    ratios = np.empty(shared.shape)
    for i in range(len(row_sizes)):
        for j in range(len(column_sizes)):
            ratios[i, j] = _iou(shared[i, j], row_sizes[i] + column_sizes[j])
    return ratios


@kernel
def least_over_union(shared: Floats, row_sizes: Floats, column_sizes: Floats) -> Floats:
    """The row minima of `over_union`, in half the time that forming it takes."""
    minima = np.empty(len(row_sizes))
    for i in range(len(row_sizes)):
        least = 1.0
        for j in range(len(column_sizes)):
            least = lesser(least, _iou(shared[i, j], row_sizes[i] + column_sizes[j]))
        minima[i] = least
    return minima


@kernel
def _iou(shared: float, total: float) -> float:
    return shared / np.float64(total - shared) if total > 0 else 1.0


@kernel
def row_quantiles(values: Floats, weights: Floats, share: float, top: Floats) -> Floats:
    """The least value at or below which lies more than `share` of the weight, by bisection.

    `top` bounds each row from above. Each step moves a bound onto a value of the row, so the
    search is exact and takes about as many steps as the count of distinct values has bits.
    """
    quantiles = np.empty(len(values))
    bounds = np.empty(3, values.dtype)
    for i in range(len(values)):
        low, high = 0.0, 1.0 * top[i]
        while low < high:
            bounds[0], bounds[1], bounds[2] = (low + high) / 2, -low, high
            if bounds[0] >= high:  # the bounds are neighbouring floats
                bounds[0] = low
            weight, below, above = _split(values[i], weights, bounds)
            low, high = (low, below) if weight > share else (above, high)
        quantiles[i] = high
    return quantiles


@vector_kernel
def _split(row: Floats, weights: Floats, bounds: Floats) -> tuple[float, float, float]:
    """The weight up to a pivot, and the nearest values on its two sides."""
    pivot, floor, ceiling = bounds[0], bounds[1], bounds[2]
    weight, negated_below, above = 0.0, floor, ceiling
    for j in range(len(row)):
        value, mass = row[j], weights[j]
        is_low = value <= pivot
        weight += mass if is_low else 0.0
        negated_below = lesser(negated_below, -value if is_low else floor)
        above = lesser(above, ceiling if is_low else value)
    return weight, -negated_below, above
