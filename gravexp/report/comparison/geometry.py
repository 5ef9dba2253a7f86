"""How deep, large and heavy the bodies of each run are: what a sweep on field data is for."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gravexp.report.comparison.curves import draw_means, label_key_axis
from gravexp.report.comparison.keys import RUN, Key, Level
from gravexp.report.comparison.statistics import Estimate
from gravexp.report.comparison.study import Study
from gravexp.report.figures import PALETTE, add_legend, new_panels, title_panels
from gravexp.report.language import tr, with_unit
from gravexp.report.measures import Scale, quantity_name
from gravexp.report.page import Column, Table

_QUANTITIES = ("top_depth", "centre_depth", "size", "mass")
_PARTS = ["median", "low", "high"]


def geometry_table(study: Study) -> Table | None:
    """A row for each run and body; the CSV file has every quantity, in the stored units."""
    if study.intervals.empty:
        return None
    keys = [key for key in study.design.keys + study.design.tangled if key.name != RUN]
    data = study.intervals.copy()
    for place, key in enumerate(keys, 1):
        data.insert(place, key.name, data["run"].map(key.values))
    columns = [Column("run", tr("Run", "Запуск")), *(Column(key.name, key.name) for key in keys)]
    columns += [Column("body", tr("Body", "Тело"))] if data["body"].max() > 1 else []
    shown = data.drop_duplicates(["run", "body"]).set_index(["run", "body"])
    for name, scale, rows in _quantities(data):
        shown[name] = rows.set_index(["run", "body"])[_PARTS].apply(_cell, axis=1, scale=scale)
        columns.append(Column(name, with_unit(name, scale.unit)))
    caption = tr(
        "Medians over the admissible supports, with their intervals. Depths are below ground.",
        "Медианы по допустимым носителям и их интервалы. Глубины даны от поверхности земли.",
    )
    shown = shown.reset_index().astype(object)
    return Table("intervals", caption, shown.where(shown.notna(), None), columns, data=data)


def geometry_curves(study: Study, key: Key) -> Figure | None:
    """A panel for each quantity of the first body, with a line for each setting of other keys."""
    quantities, lines = list(_quantities(_first_body(study))), study.design.slices(key)
    if not quantities or len(lines) > len(PALETTE):
        return None
    figure, panels = new_panels(len(quantities), aspect=0.6)
    for panel, (_, scale, rows) in zip(panels, quantities, strict=True):
        values = {
            setting: [Estimate(*_mean(rows, runs) / scale.size) for runs in levels.values()]
            for setting, levels in lines.items()
        }
        draw_means(panel, key, values)
        label_key_axis(panel, key)
        if scale.unit == "m":
            panel.invert_yaxis()
    title_panels(panels, (with_unit(name, scale.unit) for name, scale, _ in quantities))
    add_legend(figure)
    return figure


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


def _cell(row: pd.Series, scale: Scale) -> str:
    median, low, high = map(scale.bare, row)
    return f"{median} ({low}{tr(' to ', ' … ')}{high})"
