"""How many independent errors a residual holds."""

import numpy as np

from gravexp.arrays import Floats

_MOST_NEIGHBOURS = 400
_SIGNIFICANT = 3.5
"""In standard errors: independent noise passes it about once in 4,000 surveys."""


def redundancy(places: Floats, residual: Floats) -> float:
    """The number of stations that repeat one independent error; 1 if none is seen to.

    It is 1 plus the sum of the residual's correlations with each station's first, second, ...
    neighbour among `places` (m, axes), as far as they stay positive. Ranks serve for distances,
    so stations may be scattered.
    """
    from scipy.spatial import KDTree

    count, power = len(residual), np.mean(np.square(residual))
    ring = 2 if np.count_nonzero(np.ptp(places, axis=0)) < 2 else 4
    rings = min(count // 2, _MOST_NEIGHBOURS) // ring
    if rings == 0 or power == 0:
        return 1.0
    tree = KDTree(places)

    def correlations(rings: int) -> Floats:
        neighbours = tree.query(places, ring * rings + 1)[1][:, 1:]
        by_rank = residual @ residual[neighbours] / (count * power)
        return by_rank.reshape(rings, ring).mean(axis=1)

    pairs = count * ring / 2
    if correlations(1)[0] < _SIGNIFICANT / np.sqrt(pairs):
        return 1.0
    by_ring = correlations(rings)
    return float(1 + ring * by_ring[np.logical_and.accumulate(by_ring > 0)].sum())
