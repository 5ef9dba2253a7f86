"""The table of means at each value of one factor and each of another."""

import numpy as np
import pandas as pd

from gravexp.report.comparison.captions import about_means, sentences
from gravexp.report.comparison.common import Common
from gravexp.report.comparison.factors import Factor
from gravexp.report.comparison.measures import Measure
from gravexp.report.language import tr
from gravexp.report.page import Column, Table, same_decimals

_PARTS = ("mean", "low", "high")


def two_way_table(
    rivals: Factor, across: Factor, cross: Common[tuple[str, ...]], measure: Measure, others: Factor
) -> Table:
    """The best of the `rivals` is in bold at each level of `across`.

    `cross` is keyed by a level of each, in that order. The CSV file has a row for each cell.
    """
    cells = _cells(rivals, across, cross, measure)
    rivals_across = len(rivals.labels) <= len(across.labels)
    side, top, down, along = (
        (across, rivals, "across", "rival")
        if rivals_across
        else (rivals, across, "rival", "across")
    )
    frame, show = pd.DataFrame({"level": side.levels}), same_decimals(cells["mean"])
    columns, strong = [Column("level", side.heading, side.labels.__getitem__)], []
    # What reads the same as the best is in bold too.
    best = cells[cells["best"]].groupby("across")["mean"].first().map(show)
    for place, (level, label) in enumerate(top.labels.items()):
        own = cells[cells[along] == level].set_index(down, drop=False).reindex(side.levels)
        mean, low, high = keys = [f"{part} {place}" for part in _PARTS]
        frame[keys] = own[list(_PARTS)].to_numpy()
        columns.append(Column(mean, label, show, (low, high), top.heading))
        as_good = own["mean"].map(show) == own["across"].map(best)
        strong += [(int(row), mean) for row in np.flatnonzero(as_good)]
    caption = sentences(
        about_means(measure, cross, others),
        tr(f"Columns: {top.heading}.", f"Столбцы: {top.heading}.") if top.numbers else "",
        _about_bold(rivals_across) if strong else "",
        tr("A dash marks too few results.", "Прочерк: результатов нет или слишком мало.")
        * (len(cells) < len(rivals.labels) * len(across.labels)),
    )
    if rivals_across and len(rivals.labels) == 2 and cross.trials != 1:
        frame[["gap", "gap low", "gap high"]] = _gaps(rivals, across, cross, measure)
        first, second = rivals.labels.values()
        columns.append(Column("gap", f"{second} − {first}", show, ("gap low", "gap high")))
        caption += tr(
            " The last column pairs the trials that share their random draws.",
            " В последнем столбце опыты с общими случайными числами взяты парами.",
        ) * _are_paired(cross)
    data = cells.rename(columns={"rival": rivals.name, "across": across.name})
    name = f"two_way_{side.file_name}_{top.file_name}"
    return Table(name, caption, frame, columns, strong, data)


def _cells(
    rivals: Factor, across: Factor, cross: Common[tuple[str, ...]], measure: Measure
) -> pd.DataFrame:
    rows = [
        (level, rival, len(sample), *measure.mean(sample))
        for level in across.levels
        for rival in rivals.levels
        if (sample := cross.samples.get((rival, level))) is not None
    ]
    cells = pd.DataFrame(rows, columns=["across", "rival", "trials", *_PARTS])
    scores = (measure.sign * cells["mean"]).groupby(cells["across"])
    on_top = np.isclose(measure.sign * cells["mean"], scores.transform("max"), rtol=1e-12, atol=0)
    # One that has no rival, or none that differs from it, is not the best of anything.
    contested = scores.transform("min") < scores.transform("max")
    return cells.assign(best=on_top & contested & bool(measure.entry.better))


def _gaps(
    rivals: Factor, across: Factor, cross: Common[tuple[str, ...]], measure: Measure
) -> list[tuple[float, ...]]:
    """The second rival less the first, with its interval, at each level."""
    gaps: list[tuple[float, ...]] = []
    for level in across.levels:
        duels = measure.contest(cross.at(level)).duels
        gaps.append(duels[0].lead_of(rivals.levels[1]) if duels else (np.nan,) * 3)
    return gaps


def _are_paired(cross: Common[tuple[str, ...]]) -> bool:
    first, *others = cross.samples.values()
    return all(first.index.equals(other.index) for other in others)


def _about_bold(in_rows: bool) -> str:
    if in_rows:
        return tr("The best mean of each row is in bold.", "Лучшее среднее в строке выделено.")
    return tr("The best mean of each column is in bold.", "Лучшее среднее в столбце выделено.")
