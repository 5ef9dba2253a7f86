"""The critical-difference diagram of Demšar (2006): mean ranks, joined where they do not differ."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.report.comparison.captions import sentences
from gravexp.report.comparison.contest import SIGNIFICANCE, Contest
from gravexp.report.comparison.factors import Factor
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.page.curves import shortened
from gravexp.report.comparison.statistics import critical_difference
from gravexp.report.figures import BLUE, INK, add_panel
from gravexp.report.language import fixed, number, tr
from gravexp.report.page import Plot
from gravexp.report.style import Style, current_style

_FEWEST_CONTENDERS = 3
_MOST_TICKS = 8
_LETTER, _ROW, _BAR, _HEAD, _SHORTEST_AXIS = 0.058, 0.15, 0.07, 0.62, 1.6
"""In inches."""


def rank_plot(
    name: str, factor: Factor, contest: Contest, measure: Measure, basis: str
) -> Plot | None:
    """None unless three or more contenders met the same trials, and more than one."""
    standings = sorted(contest.standings, key=lambda each: each.rank)
    if len(standings) < _FEWEST_CONTENDERS or math.isnan(contest.friedman_p):
        return None
    trials = contest.ranked_trials
    critical = critical_difference(len(standings), trials)
    labels = [
        f"{shortened(factor.labels[each.contender])} ({fixed(each.rank, 1)})" for each in standings
    ]
    figure = _diagram([each.rank for each in standings], labels, critical, factor.heading)
    count, level, label = fixed(trials, 0), number(SIGNIFICANCE), measure.label
    caption = tr(
        f"Mean ranks (in brackets) by {label} over {count} paired trials; 1 is the first place. "
        "A bar "
        f"joins those that lie within Nemenyi's critical difference (CD) at the {level} level. "
        "It goes by ranks alone, so it may disagree with the tests of pairs.",
        f"Средние ранги (в скобках) по показателю «{label}»; парных опытов: {count}. "
        "Ранг 1 — первое место. "
        f"Отрезок соединяет варианты в пределах критической разности Неменьи (КР) на уровне "
        f"{level}. Она учитывает лишь ранги и может расходиться с попарными критериями.",
    )
    return Plot(name, sentences(caption, basis), figure)


def cliques(ranks: Sequence[float], critical: float) -> list[tuple[int, int]]:
    """The first and last of each longest run of the rising ranks that spans under `critical`."""
    found: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = max(place for place, other in enumerate(ranks) if other - rank < critical)
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found


def _diagram(ranks: list[float], labels: list[str], critical: float, heading: str) -> Figure:
    """The better half is named on the left and the rest on the right, if there is room."""
    margin = _LETTER * max(map(len, labels)) + 0.2
    width = Style(width="single").inches
    if width - 2 * margin < _SHORTEST_AXIS:
        width = current_style().inches
    two_sided = width - 2 * margin >= _SHORTEST_AXIS
    on_left = math.ceil(len(ranks) / 2) if two_sided else len(ranks)
    bars = cliques(ranks, critical)
    first_row = _BAR * len(bars) + _ROW
    depth = first_row + _ROW * (on_left - 0.3)
    figure = Figure(figsize=(width, depth + _HEAD))
    length = width - margin - (margin if two_sided else 0.15)
    panel = add_panel(figure, (margin, 0, length, depth))
    _draw_axis(panel, len(ranks), depth, critical, heading)
    overhang = 0.08 / length * (len(ranks) - 1)
    for place, (rank, label) in enumerate(zip(ranks, labels, strict=True)):
        left = place < on_left
        y = first_row + _ROW * (place if left else len(ranks) - 1 - place)
        end = 1 - overhang if left else len(ranks) + overhang
        panel.plot([rank, rank, end], [0, y, y], color=INK, linewidth=0.5, clip_on=False)
        beside = end + overhang * (-0.5 if left else 0.5)
        panel.text(beside, y, label, ha="right" if left else "left", va="center", size=7)
    for row, (first, last) in enumerate(bars, 1):
        ends = [ranks[first], ranks[last]]
        panel.plot(ends, [_BAR * row] * 2, color=BLUE, linewidth=2.2, clip_on=False)
    return figure


def _draw_axis(panel: Axes, count: int, depth: float, critical: float, heading: str) -> None:
    """Ranks run along its top, and y counts inches down from there."""
    panel.set(xlim=(1, count), ylim=(depth, 0), yticks=[])
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set_visible(True)
    panel.xaxis.tick_top()
    panel.set_xticks(range(1, count + 1, math.ceil(count / _MOST_TICKS)))
    ruler = [1, min(1 + critical, count)]
    panel.plot(ruler, [-0.27] * 2, color=INK, linewidth=0.8, marker="|", ms=4, clip_on=False)
    panel.text(1, -0.32, f"{tr('CD', 'КР')} = {fixed(critical, 2)}", va="bottom", size=7)
    title = tr(f"{heading}: mean rank", f"{heading}: средний ранг")
    panel.figure.text(0.5, 1 - 0.04 / (depth + _HEAD), title, ha="center", va="top")
