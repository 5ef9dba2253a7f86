"""Which model to choose: the criteria's picks, and the preference section."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator

from gravexp.methods.bodies.page.cuts import Cut, extent_of
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.layers import draw_envelope, draw_truth
from gravexp.report.draw.cells import draw_pick, shade_cells
from gravexp.report.draw.window import Window
from gravexp.report.figures import add_colour_bar, add_legend, new_panels, new_stack, title_panels
from gravexp.report.language import tr, with_unit
from gravexp.report.measures import Scale, quantity_name, size_unit
from gravexp.report.names import criterion_name
from gravexp.report.page import Block, Column, Plot, Section, Table, aligned, decimals
from gravexp.report.style import current_style
from gravexp.store.records import Pick

_SHOWN_FIRST = ("laplace", "wald", "hurwicz", "least_misfit", "savage", "minimax")
_MOST_PICKS_DRAWN = 4
_LIKELY = 0.01


def choice_section(inversion: Inversion) -> Section:
    cut = Cut.through(inversion, inversion.arrays["localization"])
    blocks: list[Block] = [
        tr(
            "The data cannot tell the admissible supports apart, so each criterion picks one by "
            "its own idea of a safe bet. Laplace's overlaps the others most on average, and is "
            "the one to take if in doubt. Wald's and Hurwicz's guard against the most extreme "
            "supports, so they can be extreme too. Least misfit is the usual practice.",
            "По данным допустимые носители неразличимы, поэтому каждый критерий выбирает один из "
            "них по своему правилу. Выбор по Лапласу в среднем сильнее всего пересекается с "
            "остальными; при сомнениях берите его. Критерии Вальда и Гурвица страхуют от самых "
            "крайних носителей, и их выбор сам бывает крайним. Обычный подход — минимум невязки.",
        ),
        _picks_plot(cut),
        _picks_table(inversion),
    ]
    if inversion.arrays.get("preference", np.zeros(1)).any():
        blocks.append(_preference_plot(Cut.through(inversion, inversion.arrays["preference"])))
    if _has_stated_intervals(inversion):
        blocks.append(_intervals_table(inversion))
    return Section(tr("Which model to choose", "Какую модель выбрать"), blocks)


def _picks_table(inversion: Inversion) -> Table:
    picks, ndim = inversion.result.picks, inversion.grid.ndim
    rows = [{"criterion": p.criterion, "support": p.candidate, **p.metrics} for p in picks]
    frame = pd.DataFrame(rows)
    size = Scale.suiting(size_unit(ndim), frame["size"])
    show_size = aligned(frame["size"], size.size)
    columns = [
        Column("criterion", tr("Criterion", "Критерий"), criterion_name),
        Column(
            "misfit",
            with_unit(tr("Misfit", "Невязка"), inversion.setup["unit"]),
            aligned(frame["misfit"]),
        ),
        Column("size", with_unit(quantity_name("size", ndim), size.unit), show_size),
        *overlap_columns(),
        Column("reliable", with_unit(tr("Reliable", "Достоверно"), size.unit), show_size),
        Column("false", with_unit(tr("False", "Ложно"), size.unit), show_size),
        Column("lost", with_unit(tr("Lost", "Потеряно"), size.unit), show_size),
    ]
    caption = tr(
        "The pick of each criterion. IoU is the intersection of two bodies over their union. "
        "The claimed IoU is the pick's mean IoU with the admissible supports: their agreement "
        "with each other, not accuracy.",
        "Выбор по каждому критерию. IoU — отношение пересечения двух тел к их объединению. "
        "Заявленное IoU — среднее по допустимым носителям: это их согласие, а не точность.",
    )
    if inversion.truth is not None:
        caption += tr(" The actual IoU is with the truth.", " Фактическое IoU — с истинным телом.")
    return Table("picks", caption, frame, [column for column in columns if column.key in frame])


def overlap_columns() -> list[Column]:
    return [
        Column("claimed_iou", tr("Claimed IoU", "Заявленное IoU"), decimals(2)),
        Column("iou", tr("Actual IoU", "Фактическое IoU"), decimals(2)),
    ]


def _picks_plot(cut: Cut) -> Plot:
    inversion = cut.inversion
    picks = _distinct_picks(inversion)
    window = _close_up(cut, 0.35, 0.75)
    figure, panels = new_panels(len(picks), 4 if current_style().narrow else 2, window.aspect)
    truth = None if inversion.truth is None else cut.take(inversion.truth)
    for panel, pick in zip(panels, picks, strict=True):
        draw_pick(panel, cut.grid, cut.take(inversion.labels(pick) > 0), truth)
        cut.frame(panel, window)
        panel.label_outer()
    title_panels(panels, (criterion_name(pick.criterion) for pick in picks))
    add_legend(figure)
    caption = tr(
        f"The supports that the main criteria pick{_in_section(cut)}.",
        f"Носители, выбранные основными критериями{_in_section(cut)}.",
    )
    return Plot("picks", caption, figure)


def _distinct_picks(inversion: Inversion) -> list[Pick]:
    """The main criteria's picks, leaving out any support that one of them already showed."""
    order = {criterion: place for place, criterion in enumerate(_SHOWN_FIRST)}
    by_support: dict[int, Pick] = {}
    for pick in sorted(inversion.result.picks, key=lambda p: order.get(p.criterion, len(order))):
        by_support.setdefault(pick.candidate, pick)
    picks = list(by_support.values())[:_MOST_PICKS_DRAWN]
    return picks[:2] if len(picks) == 3 else picks  # whole rows of two


def _preference_plot(cut: Cut) -> Plot:
    ranks = cut.inversion.arrays["preference"]
    window = _close_up(cut, 0.35, 0.6 if current_style().narrow else 0.5)
    figure, ((section,),) = new_stack([window.aspect])
    top = int(ranks.max())
    colours = ListedColormap(colormaps["YlOrBr"](np.linspace(0.15, 0.9, top)))
    shown = cut.take(np.where(ranks > 0, ranks, np.nan))
    image = shade_cells(section, cut.grid, shown, cmap=colours, vmin=0.5, vmax=top + 0.5)
    bar = add_colour_bar(image, section, tr("Preference", "Предпочтение"))
    bar.locator = MaxNLocator(5, integer=True, min_n_ticks=1)
    draw_envelope(section, cut.inversion, cut.grid, cut.take)
    draw_truth(section, cut.inversion, cut.grid, cut.take)
    cut.frame(section, window)
    add_legend(figure)
    caption = tr("Preference", "Функция предпочтения") + f"{_in_section(cut)}. "
    return Plot("preference", caption + _meaning_of_ranks(cut.inversion), figure)


def _has_stated_intervals(inversion: Inversion) -> bool:
    """A trial that stored no table of intervals was ranked by fifths."""
    return any(row["stated"] for row in inversion.result.tables.get("preference", []))


def _meaning_of_ranks(inversion: Inversion) -> str:
    if _has_stated_intervals(inversion):
        return tr(
            "A cell has rank r if every support found with a misfit in the r-th of the stated "
            "intervals holds it. The higher the rank, the less it depends on the assumed noise.",
            "Ранг ячейки равен r, если её содержат все найденные носители с невязкой в r-м из "
            "заданных интервалов. Чем выше ранг, тем меньше она зависит от принятой помехи.",
        )
    return tr(
        "A cell has rank r if the best-fitting r fifths of the supports found all hold it. The "
        "higher the rank, the less the cell depends on the tolerance.",
        "Ранг ячейки равен r, если её содержат все носители из r пятых долей с наименьшей "
        "невязкой. Чем выше ранг, тем меньше ячейка зависит от допуска.",
    )


def _intervals_table(inversion: Inversion) -> Table:
    frame = pd.DataFrame(inversion.result.tables["preference"])
    show, unit = aligned(frame["greatest"]), inversion.setup["unit"]
    columns = [
        Column("rank", tr("Rank", "Ранг"), str),
        Column("least", with_unit(tr("Misfit from", "Невязка от"), unit), show),
        Column("greatest", with_unit(tr("Misfit to", "Невязка до"), unit), show),
        Column("supports", tr("Supports", "Носителей"), decimals(0)),
        Column("cells", tr("Cells in all of them", "Ячеек, общих для всех"), decimals(0)),
    ]
    caption = tr(
        "The nested intervals of misfit behind the preference function.",
        "Вложенные интервалы невязки, по которым построена функция предпочтения.",
    )
    return Table("preference_intervals", caption, frame, columns)


def _close_up(cut: Cut, flattest: float, tallest: float) -> Window:
    """The part of the section with the likely cells, drawn picks and truth, up to the ground."""
    inversion = cut.inversion
    picked = np.any([inversion.labels(pick) for pick in _distinct_picks(inversion)], axis=0)
    reached = cut.take(inversion.with_truth(picked | (inversion.arrays["localization"] > _LIKELY)))
    across, (bottom, _) = (extent_of(cut.grid, reached, axis, 0.05) for axis in (0, 1))
    return Window(across, (bottom, cut.window(across).up[1])).proportioned(flattest, tallest)


def _in_section(cut: Cut) -> str:
    return cut.place and tr(f", in the section at {cut.place}", f", разрез по {cut.place}")
