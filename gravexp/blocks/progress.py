"""The course of an iteration, and when to give it up."""

from collections.abc import Sequence
from dataclasses import dataclass

from gravexp.arrays import Floats
from gravexp.blocks.criterion import models_of
from gravexp.blocks.maps import Fit

_PATIENCE = 25


@dataclass(frozen=True)
class Solution:
    """The last fits, and the way to them. Row 0 of a history is the start."""

    fits: list[Fit]
    misfits: Floats
    """(iterations + 1, models)"""

    @property
    def models(self) -> Floats:
        return models_of(self.fits)

    @property
    def iterations(self) -> int:
        return len(self.misfits) - 1


def has_stalled(history: Sequence[float] | Floats, gain: float) -> bool:
    """Whether a quantity that should fall has for a while not beaten its record by that share."""
    if len(history) <= _PATIENCE:
        return False
    return min(history[-_PATIENCE:]) >= (1 - gain) * min(history[:-_PATIENCE])
