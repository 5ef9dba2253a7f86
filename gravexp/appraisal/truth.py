"""How a support compares with a known truth."""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Bytes, Mask


class Agreement(NamedTuple):
    """Areas or volumes."""

    reliable: float
    """Claimed and true."""
    false: float
    """Claimed but not true."""
    lost: float
    """True but not claimed."""

    @property
    def iou(self) -> float:
        """Intersection over union: 1 less the Steinhaus distance."""
        return self.reliable / sum(self) if any(self) else 1.0


def agreement(support: Bytes | Mask, truth: Bytes | Mask, cell_measure: float = 1.0) -> Agreement:
    """Compare masks, or labels. A cell given to the wrong body is both false and lost."""
    shared = np.count_nonzero((support == truth) & (truth != 0))
    counts = shared, np.count_nonzero(support) - shared, np.count_nonzero(truth) - shared
    return Agreement(*(float(count * cell_measure) for count in counts))
