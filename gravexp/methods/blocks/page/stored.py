"""A stored trial of block models, in the terms that its figures share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from gravexp.arrays import Floats
from gravexp.physics.grid import Grid
from gravexp.report.context import Context
from gravexp.report.language import tr
from gravexp.report.trial import ShownTrial


class Property(NamedTuple):
    """What the jumps of some of a trial's models measure."""

    key: str
    name: str
    unit: str
    models: slice


def density(models: slice) -> Property:
    return Property("density", tr("Density", "Плотность"), "g/cm³", models)


def susceptibility(models: slice) -> Property:
    return Property("susceptibility", tr("Susceptibility", "Восприимчивость"), "SI", models)


@dataclass(frozen=True)
class Stored(ShownTrial):
    name: str
    """What the page calls the solution."""
    baseline_name: str

    @classmethod
    def first_of(cls, context: Context, name: str, baseline_name: str) -> "Stored":
        result = context.database.result(context.run, context.trials[0], supports=False)
        return cls(result, name, baseline_name)

    @property
    def surveys(self) -> list[dict[str, Any]]:
        return self.result.tables["surveys"]

    @cached_property
    def plan(self) -> Grid:
        return Grid.from_array(self.arrays["plan"])

    @property
    def is_map(self) -> bool:
        return self.plan.ndim == 2

    @property
    def has_baseline(self) -> bool:
        return "baseline_models" in self.arrays

    def variants(self, models: slice) -> dict[str, Floats]:
        """Some of the solution's models, and the same of the baseline and the truth, by title."""
        titles = {
            "models": self.name,
            "baseline_models": self.baseline_name,
            "truth": tr("Truth", "Истинная модель"),
        }
        stored = {title: self.arrays[key] for key, title in titles.items() if key in self.arrays}
        return {title: array[models] for title, array in stored.items()}

    def survey_rows(self, number: int) -> tuple[Floats, Floats, Floats]:
        """Its stations, and the observed and fitted values."""
        rows = self.arrays["survey"] == number
        return tuple(self.arrays[name][rows] for name in ("stations", "observed", "fitted"))
