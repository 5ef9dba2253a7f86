"""The tables of the page of contact surfaces."""

import numpy as np
import pandas as pd

from gravexp.methods.surfaces.page.stored import Relief
from gravexp.methods.surfaces.page.tradeoff import quantity_name
from gravexp.report.language import percent, tr, with_unit
from gravexp.report.names import criterion_name
from gravexp.report.page import Column, Table, aligned, decimals

_PLACES = 21


def measure_names() -> dict[str, str]:
    return {
        "misfit": with_unit(tr("Misfit", "Невязка"), "mGal"),
        "membership": tr("Membership", "Принадлежность"),
        "relief_error": tr("Relief error", "Ошибка рельефа"),
    }


def picks_table(relief: Relief) -> Table:
    picks = relief.result.picks
    frame = pd.DataFrame(
        [{"criterion": p.criterion, "model": p.candidate, **p.metrics} for p in picks]
    )
    names = measure_names()

    def name_of(criterion: str) -> str:
        return relief.knee_name if criterion == "knee" else criterion_name(criterion)

    columns = [
        Column("criterion", tr("Criterion", "Критерий"), name_of),
        Column("model", tr("Model", "Модель"), str),
        Column("misfit", names["misfit"], aligned(frame["misfit"])),
        Column("membership", names["membership"], decimals(2)),
        Column("relief_error", names["relief_error"], lambda share: percent(share, 1)),
    ]
    caption = relief.knee_name + tr(
        ", and the admissible surface that each criterion picks.",
        " и допустимая поверхность, выбранная по каждому критерию.",
    )
    shown = [c for c in columns if c.key in frame and (relief.has_bumps or c.key != "membership")]
    return Table("picks", caption, frame, shown)


def wells_table(relief: Relief) -> Table:
    headings = {
        "x": "x",
        "y": "y",
        "depth": tr("Met it at", "Вскрыта на"),
        "deeper_than": tr("Stopped at", "Забой на"),
        **_band_headings(),
    }
    frame = pd.DataFrame(relief.wells).dropna(axis=1, how="all")
    columns = [Column(k, with_unit(headings[k], "m"), decimals(0)) for k in headings if k in frame]
    caption = tr(
        "The wells, and the depths that were drawn at each.",
        "Скважины и полученные в них глубины поверхности.",
    )
    return Table("wells", caption, frame, [Column("name", tr("Well", "Скважина")), *columns])


def _band_headings() -> dict[str, str]:
    return {
        "low": tr("Band from", "Полоса от"),
        "median": tr("Median", "Медиана"),
        "high": tr("Band to", "Полоса до"),
    }


def depth_table(relief: Relief) -> Table:
    """Depths at evenly spaced places along the section."""
    along = np.unique(np.linspace(0, len(relief.section) - 1, _PLACES).round().astype(int))
    headings = _band_headings() | {"knee": relief.knee_name, "true": tr("True", "Истинная")}
    present = [key for key in headings if f"depth_{key}" in relief.arrays]
    frame = pd.DataFrame(
        {"surface": surface["name"], **relief.place(column)}
        | {key: relief.arrays[f"depth_{key}"][index, column] for key in present}
        for index, surface in enumerate(relief.surfaces)
        for column in relief.section[along]
    )
    columns = [
        *_surface_column(relief),
        *(Column(axis, with_unit(axis, "m"), decimals(0)) for axis in "xy" if axis in frame),
        *(Column(key, with_unit(headings[key], "m"), decimals(0)) for key in present),
    ]
    caption = tr(
        "Depths below the ground along the section. The command gravexp export gives them all.",
        "Глубины от земной поверхности вдоль разреза. Все значения выдаёт команда gravexp export.",
    )
    return Table("depths", caption, frame, columns)


def priors_table(relief: Relief) -> Table:
    rows = pd.DataFrame(relief.result.tables["parameters"])
    rows["surface"] = [relief.surfaces[number - 1]["name"] for number in rows["surface"]]
    frame = rows.groupby(["surface", "quantity"], sort=False, as_index=False).agg(
        prior=("prior", lambda priors: priors.iloc[0] if priors.nunique() == 1 else ""),
        automatic=("automatic", "any"),
        least=("knee", "min"),
        greatest=("knee", "max"),
    )
    columns = [
        *_surface_column(relief),
        Column("quantity", tr("Parameter", "Параметр"), quantity_name),
        Column("prior", with_unit(tr("Prior", "Априорная оценка"), "m"), _show_prior),
        Column("automatic", tr("Automatic", "Автоматически")),
        Column("least", with_unit(tr("Least", "Наименьшее"), "m"), decimals(0)),
        Column("greatest", with_unit(tr("Greatest", "Наибольшее"), "m"), decimals(0)),
    ]
    caption = tr(
        "The priors, and the range of the knee's parameters.",
        "Априорные оценки и пределы параметров модели в точке излома.",
    )
    return Table("priors", caption, frame, columns)


def trials_table(metrics: pd.DataFrame, *, has_bumps: bool) -> Table:
    names = measure_names() | {
        "best_misfit": with_unit(tr("Best misfit", "Наименьшая невязка"), "mGal"),
        "band_coverage": tr("Truth within the band", "Истина внутри полосы"),
        "front_size": tr("Points of the front", "Точек фронта"),
        "hypervolume": tr("Hypervolume", "Гиперобъём"),
        "forward_runs": tr("Forward runs", "Решения прямой задачи"),
    }
    if not has_bumps:
        metrics = metrics.drop(columns=["membership", "front_size", "best_misfit"])
    summary = metrics[[key for key in names if key in metrics]].agg(["min", "median", "max"])
    columns = [
        Column("metric", tr("Measure", "Показатель"), names.__getitem__),
        Column("min", tr("Least", "Наименьшее")),
        Column("median", tr("Median", "Медиана")),
        Column("max", tr("Greatest", "Наибольшее")),
    ]
    caption = tr(
        "All trials. Misfit, membership and relief error are the knee's.",
        "Все опыты. Невязка, принадлежность и ошибка рельефа даны для точки излома.",
    )
    if not has_bumps:
        caption = tr(
            "All trials. The misfit is the least, and the relief error the median's.",
            "Все опыты. Невязка дана наименьшая, а ошибка рельефа — для медианы.",
        )
    return Table("trials", caption, summary.T.rename_axis("metric").reset_index(), columns)


def _show_prior(text: str) -> str:
    if not text:
        return tr("one for each bump", "своя для каждого купола")
    return text if "(" in text else tr("fixed", "закреплён")


def _surface_column(relief: Relief) -> list[Column]:
    return [Column("surface", tr("Surface", "Поверхность"))] if len(relief.surfaces) > 1 else []
