"""Measures of a trade-off between misfit (less is better) and membership (more is better)."""

import numpy as np

from gravexp.arrays import Floats


def knee(misfit: Floats, membership: Floats, negligible: float = 0.0) -> int:
    """The point of a front, sorted by misfit, that lies furthest from the chord of its ends.

    If the whole front spans no more than a `negligible` misfit, nothing is being traded, and the
    knee is the end that suits the priors best. If no point bulges out, it is the best fit.
    """
    if misfit[-1] - misfit[0] <= negligible:
        return len(misfit) - 1
    cost = (misfit - misfit[0]) / (misfit[-1] - misfit[0])
    gain = (membership - membership[0]) / (membership[-1] - membership[0])
    return int(np.argmax(gain - cost))


def hypervolume(misfit: Floats, membership: Floats, worst: float, epsilon: float) -> float:
    """The share of the rectangle [0, worst] × [epsilon, 1] that the points dominate."""
    order = np.argsort(misfit)
    widths = np.diff(np.minimum(misfit[order], worst), append=worst)
    heights = np.maximum.accumulate(np.maximum(membership[order] - epsilon, 0.0))
    return float(widths @ heights / (worst * (1 - epsilon)))
