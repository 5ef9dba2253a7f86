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
    def heading(self) -> str:
        """The label with a capital; the key of an unknown metric stays as it is."""
        is_known = self.key.rpartition(".")[2] in known_measures()
        return self.label[0].upper() + self.label[1:] if is_known else self.label

    @property
    def sign(self) -> int:
        """The factor that puts the best, or else the highest, on top."""
        return -1 if self.better == "less" else 1


def known_measures(misfit_unit: str = "") -> dict[str, Measure]:
    """In the order in which a comparison prefers them."""
    errors = {
        "relief_error": (tr("relief error", "ошибка рельефа"), ""),
        "depth_error": (tr("depth error", "ошибка глубины"), "m"),
        "gravity_depth_error": (tr("depth error by gravity", "ошибка глубины по Δg"), "m"),
        "magnetic_depth_error": (tr("depth error by magnetics", "ошибка глубины по ΔT"), "m"),
        "density_error": (tr("density error", "ошибка плотности"), "g/cm³"),
        "susceptibility_error": (tr("susceptibility error", "ошибка восприимчивости"), "SI"),
    }
    measures = [
        Measure("iou", "IoU", "more", against_truth=True),
        Measure("brier", tr("Brier score", "оценка Брайера"), "less", against_truth=True),
        *(Measure(key, with_unit(*label), "less", True) for key, label in errors.items()),
        Measure(
            "best_misfit", with_unit(tr("best misfit", "наименьшая невязка"), misfit_unit), "less"
        ),
        Measure("misfit_ratio", tr("misfit over noise", "невязка в долях шума"), "less"),
        Measure("supports", tr("number of supports", "число носителей")),
        Measure("size", tr("size in m² or m³", "размер в м² или м³")),
        Measure("hypervolume", tr("hypervolume", "гиперобъём"), "more"),
        Measure("membership", tr("membership", "принадлежность"), "more"),
        Measure(
            "forward_runs", tr("number of forward runs", "число решений прямой задачи"), "less"
        ),
        Measure("misfit", with_unit(tr("misfit", "невязка"), misfit_unit), "less"),
        Measure("iterations", tr("number of iterations", "число итераций"), "less"),
        Measure("seconds", tr("time of a trial (s)", "время опыта, с"), "less"),
    ]
    return {measure.key: measure for measure in measures}


def measure_of(key: str, misfit_unit: str = "") -> Measure:
    """A metric of a trial, or of a pick as in `wald.iou`. An unknown one goes by its key."""
    criterion, _, name = key.rpartition(".")
    known = known_measures(misfit_unit).get(name)
    if known is None:
        return Measure(key, key)
    if criterion:
        return replace(known, key=key, label=f"{known.label} ({criterion_name(criterion)})")
    return known
