"""The metrics by which runs are judged: what readers call them, and which way is better."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from gravexp.report.comparison.contest import Contest, Sample, hold_contest, mean_of
from gravexp.report.comparison.statistics import Estimate
from gravexp.report.language import tr
from gravexp.report.names import criterion_name
from gravexp.report.vocabulary import (
    MetricEntry,
    Units,
    capitalised,
    in_unit,
    metric_entries,
    own_label,
    spelled_out,
)


@dataclass(frozen=True)
class Measure:
    key: str
    """A metric of a trial, or of a pick as in `wald.iou`."""
    entry: MetricEntry
    label: str
    """With its unit, as it stands within a sentence."""
    axis: str

    @property
    def name(self) -> str:
        """The metric, without the criterion."""
        return self.key.rpartition(".")[2]

    @property
    def file_name(self) -> str:
        return re.sub(r"\W+", "_", self.key)[-60:]

    @property
    def heading(self) -> str:
        return own_label(self.key) or capitalised(self.label)

    @property
    def sign(self) -> int:
        """The factor that puts the best, or else the highest, on top."""
        return -1 if self.entry.better == "less" else 1

    def mean(self, sample: Sample | None) -> Estimate:
        return mean_of(sample, self.entry.limits)

    def contest(self, samples: Mapping[str, Sample]) -> Contest:
        return hold_contest(samples, self.sign, self.entry.limits)


def preferred_metrics() -> list[str]:
    """In the order in which a comparison looks for one to go by."""
    orders = {name: entry.order for name, entry in metric_entries().items() if entry.order}
    return sorted(orders, key=orders.__getitem__)


def measure_of(key: str, units: Units) -> Measure:
    """A metric that no catalogue has goes by its name."""
    criterion, _, name = key.rpartition(".")
    unknown = MetricEntry([spelled_out(name)] * 2, limits=(-math.inf, math.inf))
    entry = metric_entries().get(name, unknown)
    if (label := own_label(key)) is not None:
        return Measure(key, entry, label, label)
    pick = f" ({criterion_label(criterion)})" if criterion else ""
    label = own_label(name) or in_unit(tr(*entry.words), entry.unit, units)
    axis = in_unit(tr(*entry.axis or entry.words), entry.unit, units)
    return Measure(key, entry, label + pick, (own_label(name) or capitalised(axis)) + pick)


def criterion_label(name: str) -> str:
    return own_label(name) or criterion_name(name)
