"""Numbers that stand for a missing value."""

import numpy as np

from gravexp.arrays import Floats, Mask

_HUGE = 1e15
_ROUND = [sign * 10.0**digits for digits in range(3, 7) for sign in (1, -1)]
"""As near to nines as single precision is, but far likelier to be coordinates."""
_NINES = [
    sign * (10.0**digits - short)
    for digits in range(3, 10)
    for short in (1, 0.1, 0.01, 0.001, 0.0001)
    for sign in (1, -1)
]
_USUAL = np.sort([*_NINES, -99, -99.9, -99.99, -999.25, -32767, -32768, 32767, -(2**31), -1e10])


def find_dummies(values: Floats, extra: float | None = None) -> Mask:
    """Mark huge numbers such as 1.70141e38, `extra`, and the usual dummies such as -9999.

    A usual dummy counts only if it lies well outside the range of the other values, for -999
    may be a true anomaly in µGal, and 9999 a true easting.
    """
    certain = (np.abs(values) >= _HUGE) | (values == extra)
    nearest = _USUAL[np.searchsorted((_USUAL[1:] + _USUAL[:-1]) / 2, values)]
    # The tolerance lets in dummies that were stored in single precision.
    suspect = np.abs(values - nearest) <= 1e-7 * np.abs(nearest)
    suspect &= ~np.isin(values, _ROUND)
    others = values[np.isfinite(values) & ~certain & ~suspect]
    if not len(others):
        return certain | (suspect & (values <= -999))
    margin = 0.25 * np.ptp(others)
    return certain | (
        suspect & ((values < others.min() - margin) | (values > others.max() + margin))
    )
