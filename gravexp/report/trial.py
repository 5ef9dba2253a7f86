"""The stored trial that a page shows in full."""

from dataclasses import dataclass
from typing import Any

from gravexp.store.records import TrialResult


@dataclass(frozen=True)
class ShownTrial:
    """Each method's pages add the terms that their figures share."""

    result: TrialResult

    @property
    def arrays(self) -> dict[str, Any]:
        return self.result.arrays

    @property
    def metrics(self) -> dict[str, float]:
        return self.result.metrics
