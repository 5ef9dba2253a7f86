"""A run of several trials, summed up from their metrics and picks alone."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from gravexp.methods.bodies.page.choice import overlap_columns
from gravexp.report.context import Context
from gravexp.report.figures import BLUE, GREY, INK, add_legend, new_panels, title_panels
from gravexp.report.language import fixed, number, percent, tr, with_unit
from gravexp.report.names import criterion_name
from gravexp.report.page import Block, Column, Fact, Plot, Section, Table, aligned, decimals
from gravexp.report.status import count_trials

_MOST_VECTOR_POINTS = 500


def trials_finding(context: Context) -> str:
    solved = int((context.metrics["supports"] > 0).sum())
    trials = count_trials(len(context.metrics))
    sentence = tr(
        f"Admissible bodies were found in {fixed(solved, 0)} of {trials}.",
        f"Всего {trials}; допустимые тела найдены в {fixed(solved, 0)}.",
    )
    if "iou" not in context.picks:
        return sentence
    means = context.picks.groupby("criterion", sort=False)[["claimed_iou", "iou"]].mean()
    main = _main_criterion(context.picks)
    claimed, actual = (fixed(value, 2) for value in means.loc[main])
    name = criterion_name(main)
    return tr(
        f"{sentence} The {name} pick overlaps the true body with a mean IoU of {actual}, where "
        f"it claims {claimed}.",
        f"{sentence} Для критерия «{name}» среднее перекрытие (IoU) с истинным телом равно "
        f"{actual} при заявленном {claimed}.",
    )


def trials_facts(context: Context) -> list[Fact]:
    means = context.metrics.mean()
    typical, share = tr("mean of a trial", "в среднем на опыт"), tr("of trials", "опытов")
    known = {
        "supports": (tr("Admissible supports", "Допустимых носителей"), number, typical),
        "iou": (tr("IoU with the truth", "IoU с истинным телом"), decimals(2), typical),
        "core_in_truth": (tr("Core within the truth", "Ядро внутри тела"), percent, share),
        "truth_in_envelope": (tr("Truth within the envelope", "Тело в оболочке"), percent, share),
        "converged": (tr("Converged", "Цепи сошлись"), percent, share),
    }
    return [
        Fact(label, show(means[key]), detail)
        for key, (label, show, detail) in known.items()
        if key in means
    ]


def trials_section(context: Context, unit: str) -> Section:
    """`unit` is that of the misfits."""
    blocks: list[Block] = []
    if "iou" in context.picks:
        blocks += [_overlap_plot(context.picks), _criteria_table(context.picks)]
    return Section(tr("All trials", "Все опыты"), [*blocks, _trials_table(context.metrics, unit)])


def _main_criterion(picks: pd.DataFrame) -> str:
    return min(picks["criterion"].unique(), key=lambda criterion: criterion != "laplace")


def _overlap_plot(picks: pd.DataFrame) -> Plot:
    figure, (by_criterion, by_trial) = new_panels(2, aspect=0.8)
    _draw_by_criterion(by_criterion, picks)
    main = picks[picks["criterion"] == _main_criterion(picks)]
    crowded = len(main) > _MOST_VECTOR_POINTS
    size, alpha = (1.5, 0.3) if crowded else (3.5, 0.8)
    by_trial.plot(
        main["claimed_iou"], main["iou"], "o", ms=size, mew=0, alpha=alpha, rasterized=crowded
    )
    by_trial.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
    claimed, actual = (column.heading for column in overlap_columns())
    by_trial.set(xlim=(0, 1.02), ylim=(0, 1.02), xlabel=claimed, ylabel=actual)
    each = criterion_name(_main_criterion(picks)) + tr(", by trial", ", по опытам")
    title_panels([by_criterion, by_trial], [tr("By criterion", "По критериям"), each])
    add_legend(figure)
    caption = tr(
        "Claimed and actual overlap with the true body. Bars span the middle half of the trials; "
        "a trial under the diagonal claimed more than it achieved.",
        "Заявленное и фактическое перекрытие с истинным телом. Отрезки охватывают среднюю половину "
        "опытов; в опытах под диагональю заявлено больше, чем достигнуто.",
    )
    return Plot("overlap", caption, figure)


def _draw_by_criterion(axes: Axes, picks: pd.DataFrame) -> None:
    groups = picks.groupby("criterion", sort=False)
    actual, rows = groups["iou"].mean(), np.arange(groups.ngroups)
    axes.hlines(rows, groups["iou"].quantile(0.25), groups["iou"].quantile(0.75), color=BLUE)
    axes.plot(actual, rows, "o", color=BLUE, ms=4, label=tr("Actual, mean", "Фактическое, среднее"))
    label = tr("Claimed, mean", "Заявленное, среднее")
    axes.plot(groups["claimed_iou"].mean(), rows, "x", color=INK, ms=4, label=label)
    axes.set_yticks(rows, map(criterion_name, actual.index))
    axes.set(xlim=(0, 1.02), ylim=(len(rows) - 0.5, -0.5), xlabel="IoU")


def _criteria_table(picks: pd.DataFrame) -> Table:
    frame = picks.groupby("criterion", sort=False, as_index=False).agg(
        claimed_iou=("claimed_iou", "mean"),
        iou=("iou", "mean"),
        iou_std=("iou", "std"),
        iou_min=("iou", "min"),
    )
    columns = [
        Column("criterion", tr("Criterion", "Критерий"), criterion_name),
        *overlap_columns(),
        Column("iou_std", tr("Standard deviation", "Станд. отклонение"), decimals(2)),
        Column("iou_min", tr("Worst trial", "Худший опыт"), decimals(2)),
    ]
    caption = tr(
        "Mean overlap of each criterion's pick, over the trials that found an admissible body.",
        "Среднее перекрытие для каждого критерия по опытам, в которых найдены допустимые тела.",
    )
    return Table("criteria", caption, frame, columns)


def _trials_table(metrics: pd.DataFrame, unit: str) -> Table:
    frame = metrics.rename_axis("trial").reset_index()
    misfit = aligned(frame["tolerance"])
    columns = [
        Column("trial", tr("Trial", "Опыт")),
        Column("supports", tr("Supports", "Носителей")),
        Column("best_misfit", with_unit(tr("Best misfit", "Лучшая невязка"), unit), misfit),
        Column("tolerance", with_unit(tr("Tolerance", "Допуск"), unit), misfit),
        Column("iou", tr("Actual IoU", "Фактическое IoU"), decimals(2)),
        Column("r_hat", tr("R-hat", "Сходимость"), decimals(2)),
    ]
    caption = tr(
        "Each trial. The CSV file holds every metric.", "Все опыты. В файле CSV есть все метрики."
    )
    return Table("trials", caption, frame, [column for column in columns if column.key in frame])
