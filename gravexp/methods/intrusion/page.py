"""The page of the intrusion example."""

import numpy as np

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.intrusion.figures import Figures, detection_plot
from gravexp.methods.intrusion.results import (
    NESTED,
    PUBLISHED,
    Cases,
    case_label,
    is_solved,
    pick_metrics,
    results_table,
)
from gravexp.report.context import Context
from gravexp.report.language import fixed, percent, tr
from gravexp.report.page import Fact, Page, Plot, Section


def build_page(context: Context) -> Page:
    """The first trial of each case."""
    firsts = context.table("case").drop_duplicates("name").set_index("name")["trial"]
    cases = {
        name: Inversion(context.database.result(context.run, int(firsts[name]), supports=False))
        for name in PUBLISHED
        if name in firsts
    }
    source = tr(
        "The example is that of P. I. Balk, A. S. Dolgal, T. V. Balk and L. A. Khristenko (2015), "
        "on the joint use of methods of gravity inversion. Their outline and their noise are not "
        "available, so the numbers can agree only roughly.",
        "Повторяется пример из статьи П. И. Балка, А. С. Долгаля, Т. В. Балк и Л. А. Христенко "
        "(2015) о совместном использовании методов решения обратных задач гравиразведки. Их контур "
        "и выборка помехи недоступны, поэтому совпадение может быть лишь приблизительным.",
    )
    sections = [
        Section(tr("Results", "Результаты"), [source, results_table(cases)]),
        Section(tr("Figures", "Рисунки"), _plots(context, cases)),
    ]
    title = tr("The faulted intrusion: a published example", "Интрузия: повторение примера")
    return Page(title, _finding(cases), sections, _facts(cases), _warnings(cases))


def _plots(context: Context, cases: Cases) -> list[Plot]:
    polygon = context.setting("body.truth.polygon")
    figures = Figures(None if polygon is None else np.array(polygon))
    plots = [figures.model(next(iter(cases.values())))]

    def solved(*names: str) -> list[Inversion]:
        return [cases[name] for name in names if is_solved(cases, name)]

    plots += [figures.picks(case) for case in solved("noisy")]
    if pair := solved("noisy", "coarse"):
        plots.append(figures.guaranteed(pair))
    if nested := solved(*NESTED):
        plots.append(figures.preference(nested))
    for case in solved("exact_0.01"):
        plots.append(figures.localization(case))
        plots += [detection_plot(case)] if "detection" in case.arrays else []
    return plots


def _finding(cases: Cases) -> str:
    minimax = pick_metrics(cases["noisy"], "minimax") if "noisy" in cases else {}
    if not minimax:
        return tr("The noisy case has no minimax pick.", "По полю с помехой минимакс не найден.")
    keys = ("guaranteed_share", "held_share")
    (sure, held), (their_sure, their_held) = (
        [percent(source[key]) for key in keys] for source in (minimax, PUBLISHED["noisy"])
    )
    return tr(
        f"From noisy data, the minimax pick holds at least {sure} of every support found, and "
        f"{held} of the true body. The paper has {their_sure} and {their_held}.",
        f"По полю с помехой минимаксное решение содержит не менее {sure} любого найденного "
        f"носителя и {held} истинного тела. В статье — {their_sure} и {their_held}.",
    )


def _facts(cases: Cases) -> list[Fact]:
    wanted = {
        ("noisy", "peak"): tr("Peak anomaly, mGal", "Амплитуда аномалии, мГал"),
        ("exact_0.01", "peak_localization"): tr("Largest localization", "Максимум локализации"),
    }
    return [
        Fact(
            label,
            fixed(cases[name].metrics.get(key), 2),
            tr("published: ", "в статье: ") + fixed(PUBLISHED[name][key], 2),
        )
        for (name, key), label in wanted.items()
        if name in cases
    ]


def _warnings(cases: Cases) -> list[str]:
    empty = tr("no admissible support was found", "допустимых носителей не найдено")
    unconverged = tr("the sampler did not converge", "цепи Маркова не сошлись")
    warnings = [
        f"{case_label(case)}: {unconverged if case.supports else empty}."
        for case in cases.values()
        if case.unconverged or not case.supports
    ]
    if len(cases) < len(PUBLISHED):
        total = len(PUBLISHED)
        warnings.append(
            tr(
                f"This run holds {len(cases)} of the {total} cases, each of which is a trial.",
                f"В этом запуске вариантов: {len(cases)} из {total}; каждый — отдельный опыт.",
            )
        )
    return warnings
