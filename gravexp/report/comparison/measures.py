"""The metrics by which runs are judged: what readers call them, and which way is better."""

from dataclasses import dataclass, replace
from typing import Literal

from gravexp.report.language import tr, with_unit
from gravexp.report.names import criterion_name


@dataclass(frozen=True)
class Measure:
    key: str
    label: str
    better: Literal["more", "less"] | None = None
    against_truth: bool = False

    @property
    def sign(self) -> int:
        """The factor that puts the best, or else the highest, on top."""
        return -1 if self.better == "less" else 1


def known_measures() -> dict[str, Measure]:
    """In the order in which a comparison prefers them."""
    measures = [
        Measure("iou", "IoU", "more", against_truth=True),
        Measure("best_misfit", tr("best misfit", "наименьшая невязка"), "less"),
        Measure("misfit", tr("misfit", "невязка"), "less"),
        Measure("supports", tr("admissible supports", "допустимые носители")),
        Measure("seconds", with_unit(tr("time of a trial", "время опыта"), tr("s", "с")), "less"),
    ]
    return {measure.key: measure for measure in measures}


def measure_of(key: str) -> Measure:
    """A metric of a trial, or of a pick as in `wald.iou`. An unknown one goes by its key."""
    criterion, _, name = key.rpartition(".")
    known = known_measures().get(name)
    if known is None:
        return Measure(key, key)
    if criterion:
        return replace(known, key=key, label=f"{known.label} ({criterion_name(criterion)})")
    return known
