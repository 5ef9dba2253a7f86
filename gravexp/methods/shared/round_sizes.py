"""Lengths that a person would choose for a cell."""

import math

import numpy as np

_ROUND_SIZES = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5, 10])


def round_size(size: float, *, up: bool = False) -> float:
    """The nearest round length, such as 25 or 400; with `up`, the next one."""
    sizes = _ROUND_SIZES * 10.0 ** math.floor(math.log10(size))
    nearest = np.searchsorted(sizes, size) if up else np.abs(np.log(sizes / size)).argmin()
    return float(f"{sizes[nearest]:.3g}")
