"""How deep, large and heavy the bodies of each run are: what a sweep on field data is for."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from gravexp.report.comparison.factors import key_columns, key_factor, settings_factor
from gravexp.report.comparison.keys import Key, Level
from gravexp.report.comparison.page.curves import MOST_LINES, curve_figure
from gravexp.report.comparison.statistics import Estimate
from gravexp.report.comparison.study import Study
from gravexp.report.language import tr, with_unit
from gravexp.report.measures import Scale, quantity_name
from gravexp.report.page import Column, Plot, Table, same_decimals

_QUANTITIES = ("top_depth", "centre_depth", "size", "mass")
_PARTS = ["median", "low", "high"]


def geometry_table(study: Study) -> Table | None:
    """A row for each run and body; the CSV file has every quantity, in the stored units."""
    if study.intervals.empty:
        return None
    data = study.intervals.copy()
    for place, key in enumerate(study.design.differing, 1):
        data.insert(place, key.name, data["run"].map(key.values))
    columns = [Column("run", tr("Run", "Запуск")), *key_columns(study)]
    columns += [Column("body", tr("Body", "Тело"))] if data["body"].max() > 1 else []
    shown = data.drop_duplicates(["run", "body"]).set_index(["run", "body"])
    for name, scale, rows in _quantities(data):
        median, low, high = keys = [f"{name} {part}" for part in _PARTS]
        shown[keys] = rows.set_index(["run", "body"])[_PARTS] / scale.size
        heading = with_unit(name, scale.unit)
        columns.append(Column(median, heading, same_decimals(shown[high]), (low, high)))
    caption = tr(
        "Medians over the admissible supports, with their intervals. Depths are below ground.",
        "Медианы по допустимым носителям и их интервалы. Глубины даны от поверхности земли.",
    )
    return Table("intervals", caption, shown.reset_index(), columns, data=data)


def geometry_plots(study: Study, key: Key) -> list[Plot]:
    """One for each quantity of the first body, with a line for each setting of the other keys."""
    factor, others = key_factor(study, key), settings_factor(study, [key])
    if len(others.labels) > MOST_LINES:
        return []
    cells = study.design.cells(key)
    plots: list[Plot] = []
    caption = tr(
        "The median and the interval in each run; of several bodies, the first is shown.",
        "Медиана и интервал в каждом запуске; из нескольких тел показано первое.",
    )
    for name, scale, rows in _quantities(_first_body(study)):
        lines = {
            label: [
                Estimate(*_mean(rows, cells[setting].get(level, [])) / scale.size)
                for level in key.levels
            ]
            for setting, label in others.labels.items()
        }
        figure = curve_figure(factor, lines, with_unit(name, scale.unit), others.heading)
        if scale.unit == "m":
            figure.axes[0].invert_yaxis()
        stem = f"{rows['quantity'].iloc[0]}_by_{factor.file_name}"
        taken = any(plot.name == stem for plot in plots)  # by an area, where this is a volume
        plots.append(Plot(f"{stem}_2" if taken else stem, f"{name}. {caption}", figure))
    return plots


def geometry_changes(study: Study, levels: Level, wanted: Sequence[str]) -> list[str]:
    """For each quantity of the first body, its medians at the `wanted` values of a key."""
    changes = []
    for name, scale, rows in _quantities(_first_body(study)):
        medians = [_mean(rows, levels[level])[0] for level in wanted]
        if np.isfinite(medians).all():
            steps = [*map(scale.bare, medians[:-1]), scale(medians[-1])]
            changes.append(f"{name.lower()} {' → '.join(steps)}")
    return changes


def _first_body(study: Study) -> pd.DataFrame:
    return study.intervals[study.intervals["body"] == 1]


def _quantities(intervals: pd.DataFrame) -> Iterator[tuple[str, Scale, pd.DataFrame]]:
    """The name, unit and rows of each; a profile's size and mass are not those of a map."""
    for quantity in _QUANTITIES:
        for unit, rows in intervals[intervals["quantity"] == quantity].groupby("unit"):
            name = quantity_name(quantity, 2 if unit == "m²" else 3)
            name = tr("Mass per metre", "Масса на метр") if unit == "t/m" else name
            yield name, Scale.suiting(str(unit), rows["high"]), rows


def _mean(rows: pd.DataFrame, runs: Sequence[int]) -> np.ndarray:
    return np.asarray(rows.loc[rows["run"].isin(runs), _PARTS].mean(), float)
