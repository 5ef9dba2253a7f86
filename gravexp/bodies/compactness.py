"""The default strength of the compactness prior."""

import math

TENSION = {2: 4.0, 3: 10.0}


def compactness_for(cells: float, axes: int) -> float:
    tension = TENSION[axes] / max(cells, 1.0) ** ((axes - 1) / axes)
    if axes == 2:
        x = math.exp(tension)
        return min(math.log((1 + x + math.sqrt((1 + x) ** 2 + 4 * x)) / 2), 2.0)
    return min(0.55 + tension, 1.5)
