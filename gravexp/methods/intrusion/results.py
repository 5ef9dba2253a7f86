"""Every number of the intrusion example, beside the published one."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.report.language import number, tr, with_unit
from gravexp.report.page import Column, Table

Cases = dict[str, Inversion]
Result = tuple[str, str, float | None]
"""A key, its label, and our value."""

PUBLISHED: dict[str, dict[str, float]] = {
    "noisy": {
        "peak": 0.82,
        "noise_peak": 0.051,
        "supports": 211,
        "best_misfit": 0.0483,
        "guaranteed_share": 0.22,
        "held_share": 0.82,
        "core_cells": 0,
    },
    "coarse": {"supports": 71},
    "exact_0.004": {"supports": 22},
    "exact_0.005": {"supports": 72},
    "exact_0.007": {"supports": 252, "core_cells": 0},
    "exact_0.01": {"supports": 310, "peak_localization": 0.84},
}
NESTED = ["exact_0.004", "exact_0.005", "exact_0.007"]
_WITH_A_CORE = ("coarse", "exact_0.004", "exact_0.005")
"""The paper shows a core in these cases, without giving its size."""


def is_solved(cases: Cases, name: str) -> bool:
    return name in cases and cases[name].supports > 0


def case_label(case: Inversion) -> str:
    data = tr("Noisy", "С помехой") if case.metrics["noise_peak"] else tr("Exact", "Точное поле")
    cell, tolerance = number(case.grid.spacing[0]), number(case.metrics["tolerance"])
    return tr(f"{data}, {cell} m, {tolerance} mGal", f"{data}, {cell} м, {tolerance} мГал")


def pick_metrics(case: Inversion, criterion: str) -> dict[str, float]:
    """Empty if that criterion made no pick."""
    picks = (pick for pick in case.result.picks if pick.criterion == criterion)
    return next((pick.metrics | {"score": pick.score} for pick in picks), {})


def results_table(cases: Cases) -> Table:
    stored, shown = [], []
    for name, case in cases.items():
        for place, (key, label, ours) in enumerate(_results(name, cases)):
            published = PUBLISHED[name].get(key)
            stored.append({"case": name, "quantity": key, "ours": ours, "published": published})
            has_core = key == "core_cells" and name in _WITH_A_CORE
            paper = tr("some", "есть") if has_core else number(published)
            shown.append(["" if place else case_label(case), label, number(ours), paper])
    columns = [
        Column("case", tr("Data, cell, tolerance", "Поле, ячейка, допуск")),
        Column("quantity", tr("Quantity", "Величина")),
        Column("ours", tr("Ours", "Здесь")),
        Column("published", tr("Published", "В статье")),
    ]
    caption = tr(
        "The results of each case. A count of supports says how long the search went on, here as "
        "in the paper, and not how many exist. With the larger cells a support may have spurs, "
        "because the tips of the body are then single cells.",
        "Результаты по вариантам. Число носителей и здесь, и в статье говорит о длительности "
        "поиска, а не о том, сколько их существует. На крупных ячейках отростки разрешены, "
        "поскольку края тела занимают там по одной ячейке.",
    )
    frame = pd.DataFrame(shown, columns=[column.key for column in columns])
    return Table("intrusion_results", caption, frame, columns, data=pd.DataFrame(stored))


def _results(name: str, cases: Cases) -> Iterator[Result]:
    case = cases[name]
    labels = {"supports": tr("Supports found", "Найдено носителей")}
    if name == "noisy":
        labels = {
            "peak": with_unit(tr("Peak of the anomaly", "Амплитуда аномалии"), "mGal"),
            "noise_peak": with_unit(tr("Peak of the noise", "Амплитуда помехи"), "mGal"),
            **labels,
            "best_misfit": with_unit(tr("Least misfit", "Наименьшая невязка"), "mGal"),
        }
    if name == "exact_0.01":
        labels["peak_localization"] = tr("Largest localization φ", "Максимум локализации φ")
    yield from ((key, label, case.metrics.get(key)) for key, label in labels.items())
    if name == "noisy":
        yield from _picks(case)
    if name != "exact_0.01":
        # What was found within a tighter tolerance is admissible here too.
        nested = NESTED[: NESTED.index(name) + 1] if name in NESTED else [name]
        cores = [cases[each].arrays["core"] for each in nested if is_solved(cases, each)]
        cells = np.all(cores, axis=0).sum() if cores else None
        yield "core_cells", tr("Cells in the core D2", "Ячеек в ядре D2"), cells


def _picks(case: Inversion) -> list[Result]:
    minimax, least = pick_metrics(case, "minimax"), pick_metrics(case, "least_misfit")
    labels = {
        "score": tr(
            "Minimax: bound on Steinhaus distance", "Минимакс: предел расстояния Штейнхауса"
        ),
        "guaranteed_share": tr("Minimax: share guaranteed", "Минимакс: гарантированная доля"),
        "held_share": tr("Minimax: share of the truth held", "Минимакс: доля истинного тела"),
    }
    baseline = tr("Least misfit: share of the truth held", "Минимум невязки: доля истинного тела")
    results = [(key, label, minimax.get(key)) for key, label in labels.items()]
    return [*results, ("least_misfit_held_share", baseline, least.get("held_share"))]
