"""What a method's page is built from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from gravexp.store.database import Database
from gravexp.store.records import RunInfo


@dataclass(frozen=True)
class Context:
    """A run with at least one finished trial; others may be missing or still to come."""

    database: Database
    run: RunInfo

    @cached_property
    def metrics(self) -> pd.DataFrame:
        """One row for each finished trial, indexed by its number."""
        return self.database.metrics(self.run.id)

    @cached_property
    def picks(self) -> pd.DataFrame:
        return self._of_known_trials(self.database.picks(self.run.id))

    @property
    def trials(self) -> list[int]:
        """The numbers of the finished trials, rising."""
        return [int(trial) for trial in self.metrics.index]

    def arrays(self, trial: int, names: list[str] | None = None) -> dict[str, Any]:
        return self.database.arrays(self.run.id, trial, names)

    def table(self, name: str) -> pd.DataFrame:
        """A stored table, with the rows of every trial and a column `trial`."""
        return self._of_known_trials(self.database.table(self.run.id, name))

    def setting(self, key: str, default: Any = None) -> Any:
        """A value of the run's config by its dotted key, or `default` if it is absent or null."""
        value: Any = self.run.config
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else None
        return default if value is None else value

    def _of_known_trials(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Leave out trials that ended after `metrics` was read, so that a page is of one moment."""
        return frame[frame["trial"].isin(self.metrics.index)] if len(frame) else frame
