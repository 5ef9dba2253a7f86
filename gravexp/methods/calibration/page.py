"""The page of a calibration: whether the probabilities and intervals came true."""

from itertools import product

import pandas as pd

from gravexp.methods.bodies.settings.ground import GroundSettings
from gravexp.methods.calibration.figures import reliability_plot, truths_plot
from gravexp.methods.calibration.scores import (
    MAPS,
    PRIOR,
    SHAPES,
    Scores,
    group_name,
    map_name,
    solver_name,
)
from gravexp.report.context import Context
from gravexp.report.language import fixed, percent, tr
from gravexp.report.measures import quantity_name
from gravexp.report.page import Column, Fact, Page, Section, Table, decimals


def build_page(context: Context) -> Page:
    title = tr("Calibration: do the probabilities come true?", "Проверка вероятностей")
    scores = Scores(context)
    if not context.metrics["supports"].any():
        nothing = tr(
            "No trial found an admissible support. Raise the tolerance.",
            "Ни в одном опыте нет допустимых носителей. Увеличьте допуск.",
        )
        return Page(title, nothing)
    sections = [
        Section(tr("Probabilities", "Вероятности"), [reliability_plot(scores), _errors(scores)]),
        Section(tr("Intervals", "Интервалы"), [_coverage(scores)]),
        Section(tr("Core and envelope", "Ядро и оболочка"), [_bracket(scores)]),
        Section(tr("The truths", "Истинные тела"), [_about_truths(scores), truths_plot(scores)]),
    ]
    headline = scores.summary[scores.summary["truths"].isin(scores.kinds)]
    headline = headline[headline["trials"] > 0]
    return Page(title, _finding(headline), sections, _facts(headline), _warnings(scores))


def _finding(headline: pd.DataFrame) -> str:
    sentences = []
    for kind, rows in headline.groupby("truths", sort=False):
        gaps = "; ".join(
            f"{solver_name(row.solver).lower()}{tr('', ' —')} {fixed(row.localization_error, 3)}"
            for row in rows.itertuples()
        )
        truths = tr("bodies drawn from the prior", "тел из априорного распределения")
        truths = truths if kind == PRIOR else tr("geological shapes", "геологических форм")
        sentences.append(
            tr(
                f"For {truths}, the stated chance that a cell holds the body differs from how "
                f"often it does by this much on average: {gaps}.",
                f"Для {truths} заявленная вероятность того, что ячейка занята телом, в среднем "
                f"отличается от фактической частоты на столько: {gaps}.",
            )
        )
    meaning = tr(
        "Bodies from the prior test the solver; geological shapes also test the prior.",
        "Априорные тела проверяют алгоритм, а геологические формы — ещё и сами допущения.",
    )
    finding = " ".join(sentences)
    return f"{finding}\n{meaning}" if PRIOR in set(headline["truths"]) else finding


def _facts(headline: pd.DataFrame) -> list[Fact]:
    return [
        Fact(
            tr("Calibration error", "Ошибка калибровки") + f", {solver_name(row.solver).lower()}",
            fixed(row.localization_error, 3),
            group_name(row.truths).lower(),
        )
        for row in headline.itertuples()
    ]


def _warnings(scores: Scores) -> list[str]:
    outcomes = scores.outcomes
    troubles = {
        tr(
            "Trials with no admissible support, which are left out",
            "Опытов без допустимых носителей (не учтены)",
        ): outcomes["supports"] == 0,
        tr(
            "Trials in which the chains did not converge, which are kept",
            "Опытов, в которых цепи не сошлись (учтены)",
        ): outcomes["converged"] == 0,
    }
    return [
        f"{text} ({solver_name(solver).lower()}): {count}."
        for text, troubled in troubles.items()
        for solver, count in outcomes.loc[troubled, "solver"].value_counts().items()
    ]


def _row_headings() -> list[Column]:
    return [
        Column("truths", tr("Truths", "Тела"), group_name),
        Column("solver", tr("Solver", "Метод"), solver_name),
        Column("trials", tr("Trials", "Опытов")),
    ]


def _errors(scores: Scores) -> Table:
    columns = _row_headings()
    for name in MAPS:
        columns.append(Column(f"{name}_error", map_name(name), decimals(3)))
        columns.append(Column(f"{name}_chance", tr("By chance", "Случайная часть"), decimals(3)))
    caption = tr(
        "Calibration error: the mean gap between probability and frequency, over cells with a "
        "probability of 0.05 to 0.95. Right probabilities would show the error by chance, with so "
        "few trials.",
        "Ошибка калибровки: среднее расхождение вероятности и частоты по ячейкам с вероятностью от "
        "0,05 до 0,95. Случайную часть при таком числе опытов дали бы и верные вероятности.",
    )
    return Table("calibration", caption, scores.summary[[c.key for c in columns]], columns)


def _coverage(scores: Scores) -> Table:
    axes = 3 if "centre_y" in set(scores.coverage["quantity"]) else 2
    columns = [Column("quantity", tr("Quantity", "Величина"), lambda key: quantity_name(key, axes))]
    columns += [
        Column(f"{kind}_{solver}", f"{group_name(kind)}, {solver_name(solver).lower()}", percent)
        for kind, solver in product(scores.kinds, scores.solvers)
    ]
    claimed = percent(scores.context.setting("appraisal.interval"))
    caption = tr(
        f"How often the {claimed} interval holds the true value. Depths and sizes come in whole "
        f"cells, so a right interval holds it somewhat more often than {claimed}.",
        f"Как часто интервал с вероятностью {claimed} содержит истинное значение. Глубины и "
        f"размеры кратны ячейке, поэтому верный интервал содержит его несколько чаще.",
    )
    return Table("coverage", caption, scores.coverage, columns)


def _bracket(scores: Scores) -> Table:
    columns = [
        *_row_headings(),
        Column("core_in_truth", tr("D2 ⊂ truth", "D2 ⊂ тело"), percent),
        Column("truth_in_envelope", tr("Truth ⊂ D1", "Тело ⊂ D1"), percent),
        Column("between", tr("Both", "И то и другое"), percent),
        Column("iou", tr("IoU of the Laplace pick", "IoU решения по Лапласу"), decimals(2)),
    ]
    caption = tr(
        "How often the truth lies between the core D2 and the envelope D1. Both are estimates "
        "from the supports found: D1 is too small and D2 too large, unless all were enumerated.",
        "Как часто истинное тело лежит между ядром D2 и оболочкой D1. Без полного перебора это "
        "оценки по найденным носителям: D1 занижена, а D2 завышено.",
    )
    return Table("bracket", caption, scores.summary[[c.key for c in columns]], columns)


def _about_truths(scores: Scores) -> str:
    about = {
        PRIOR: tr(
            "A body from the prior is drawn with the sampler's own compactness and a least size, "
            "and the solvers are told that size.",
            "Априорное тело выбирается с той же компактностью, что и в цепях Маркова, и с "
            "наименьшим размером, который известен алгоритмам.",
        ),
        SHAPES: tr(
            "Of a geological shape the solvers are told only the contrast.",
            "О геологической форме алгоритмам известен только контраст.",
        ),
    }
    ground = tr(
        "The data also hold the field of what lies around the body (the keys of ground). Only the "
        "sampler with host=auto allows for it; other solvers may find nothing admissible.",
        "В данных есть и поле окружения тела (ключи ground). Его учитывают только цепи Маркова при "
        "host=auto; другие алгоритмы могут не найти допустимых решений.",
    )
    is_ideal = GroundSettings(**scores.context.run.config.get("ground", {})).is_ideal
    return " ".join([about[kind] for kind in scores.kinds] + [ground] * (not is_ideal))
