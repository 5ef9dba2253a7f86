"""The study's two tables, each beside the published one, and what the picks really achieve."""

import pandas as pd

from gravexp.methods.criteria_study.stored import PUBLISHED_CROSS, PUBLISHED_STATISTICS, Study
from gravexp.report.language import fixed, percent, tr, with_unit
from gravexp.report.names import criterion_name
from gravexp.report.page import Column, Table, decimals


def statistics_table(study: Study) -> Table:
    headings = {
        "min": tr("Least", "Минимум"),
        "max": tr("Greatest", "Максимум"),
        "mean": tr("Mean", "Среднее"),
        "std": tr("Standard deviation", "Стандартное отклонение"),
    }
    caption = tr("Each criterion's score of its own pick", "Оценка решения по своему критерию")
    return Table(
        "criteria_stats",
        with_unit(caption, study.unit) + _legend(study, 1),
        _beside(study, study.statistics, PUBLISHED_STATISTICS),
        [
            Column("name", tr("Criterion", "Критерий")),
            *(Column(key, heading) for key, heading in headings.items()),
        ],
        data=study.statistics.rename_axis("criterion").reset_index(),
    )


def cross_table(study: Study) -> Table:
    caption = tr(
        "The mean score of the pick of the column's criterion, judged by the row's",
        "Средняя оценка решения, выбранного по критерию столбца, по критерию строки",
    )
    return Table(
        "criteria_cross",
        with_unit(caption, study.unit) + _legend(study, 2),
        _beside(study, study.cross, PUBLISHED_CROSS),
        [
            Column("name", tr("Judged by", "Критерий оценивания")),
            *(Column(name, criterion_name(name)) for name in study.criteria),
        ],
        strong=list(enumerate(study.criteria)),
        data=study.cross.rename_axis("judged_by").reset_index(),
    )


def accuracy_table(study: Study) -> Table:
    areas = {
        "claimed_overlap": tr("Claimed overlap", "Заявленное пересечение"),
        "reliable": tr("Actual overlap", "Фактическое пересечение"),
        "false": tr("False", "Ложно"),
        "lost": tr("Lost", "Потеряно"),
    }
    columns = [
        Column("criterion", tr("Criterion", "Критерий"), criterion_name),
        *(Column(key, with_unit(name, "km²"), decimals(3)) for key, name in areas.items()),
        Column("claimed_iou", tr("Claimed IoU", "Заявленное IoU"), decimals(2)),
        Column("iou", tr("Actual IoU", "Фактическое IoU"), decimals(2)),
        Column("is_truth", tr("Picked the truth", "Выбрана истина"), percent),
    ]
    caption = tr(
        "Means over the trials. What is claimed is a pick's mean agreement with the admissible "
        "supports. What is actual is measured against the truth, for the pick made with the truth "
        "left out. The last column counts the picks of the truth when it is left in.",
        "Средние по опытам. Заявленное — среднее согласие решения с допустимыми носителями. "
        "Фактическое измерено по истинному телу для решения, выбранного без него. Последний "
        "столбец — как часто выбирается истинное тело, если оставить его среди кандидатов.",
    )
    return Table("criteria_accuracy", caption, study.accuracy.reset_index(), columns)


def _beside(study: Study, ours: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    cells = ours.map(decimals(3))
    if study.is_comparable:
        cells += published.reindex_like(ours).map(lambda value: f" ({fixed(value, 3)})")
    return cells.assign(name=[criterion_name(name) for name in ours.index]).reset_index(drop=True)


def _legend(study: Study, table: int) -> str:
    if not study.is_comparable:
        return "."
    return tr(
        f". In brackets: as published, in the paper's table {table}.",
        f". В скобках — опубликованные значения (табл. {table} статьи).",
    )
