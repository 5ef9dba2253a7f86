"""A measure against a key, as a figure that fits one column of a journal."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.arrays import Floats
from gravexp.report.comparison.factors import Factor
from gravexp.report.comparison.statistics import Estimate
from gravexp.report.figures import MARKERS, PALE, PALETTE, add_legend, new_column_figure
from gravexp.report.language import tr

MOST_LINES = len(PALETTE)
_DASHES = ("-", "--", "-.", ":")
_LOG_SPAN = 8
_MOST_TICKS = 8
_LONGEST_LABEL = 40
_LETTERS_ACROSS = 48
_LETTERS_UP = 34
_STEP_ASIDE = 0.022
"""Of the axis: a little more than the width of a mark."""

Lines = Mapping[str, Sequence[Estimate]]
"""For each label of the legend, an estimate at every level of the factor."""


def curve_figure(
    factor: Factor,
    lines: Lines,
    axis_label: str,
    legend_title: str = "",
    backdrop: Iterable[Sequence[Estimate]] = (),
) -> Figure:
    """`backdrop` are further lines, drawn pale and without intervals."""
    figure = new_column_figure(2.4)
    panel = figure.subplots()
    _label_levels(panel, factor)
    for place, (label, estimates) in enumerate(lines.items()):
        value, low, high = np.transpose(estimates)
        x = _positions(factor, place - (len(lines) - 1) / 2, len(lines))
        # Choices have no order to draw a line along.
        dashes = _DASHES[place % len(_DASHES)] if factor.numbers else "none"
        ink: dict[str, Any] = {"color": PALETTE[place], "linewidth": 0.9}
        panel.errorbar(
            x, value, np.abs([value - low, high - value]), fmt="none", capsize=1.5, **ink
        )
        known = np.isfinite(value)
        ink |= {"marker": MARKERS[place], "ms": 3.5, "ls": dashes, "label": shortened(label)}
        panel.plot(x[known], value[known], **ink)
    pale: dict[str, Any] = {"linewidth": 0.6} if factor.numbers else {"ls": "none", "marker": "_"}
    for estimates in backdrop:
        values = [estimate.value for estimate in estimates]
        panel.plot(_positions(factor), values, color=PALE, zorder=1, label=_others(), **pale)
    panel.set_ylabel(textwrap.fill(axis_label, _LETTERS_UP))
    if len(lines) > 1 or any(lines):
        add_legend(figure, textwrap.fill(legend_title, _LETTERS_ACROSS + 10))
    return figure


def shortened(label: str) -> str:
    """The end of a long value, such as a path, is what tells it from its neighbours."""
    return label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}"


def _others() -> str:
    return tr("Others", "Прочие")


def _is_logarithmic(factor: Factor) -> bool:
    """If the values span enough, and stand more evenly on such an axis."""
    values = np.array(sorted((factor.numbers or {}).values()), float)
    if len(values) < 3 or not 0 < _LOG_SPAN * values[0] <= values[-1]:
        return False
    return _closest_share(np.log(values)) > _closest_share(values)


def _closest_share(places: Floats) -> float:
    return float(np.diff(places).min() / np.ptp(places))


def _places(factor: Factor) -> Floats:
    """Where the levels stand along the axis, in its own scale."""
    if not factor.numbers:
        return np.arange(len(factor.labels), dtype=float)
    values = np.array([factor.numbers[level] for level in factor.levels], float)
    return np.log(values) if _is_logarithmic(factor) else values


def _positions(factor: Factor, steps_aside: float = 0, lines: int = 1) -> Floats:
    """The lines' marks stand side by side about each level, so that no bar hides another."""
    places = _places(factor)
    wanted = _STEP_ASIDE * np.ptp(places) if factor.numbers else 0.15
    shifted = places + steps_aside * min(wanted, 0.7 * np.diff(places).min() / lines)
    return np.exp(shifted) if _is_logarithmic(factor) else shifted


def _label_levels(panel: Axes, factor: Factor) -> None:
    labels = [shortened(label) for label in factor.labels.values()]
    longest = max(map(len, labels)) + 1
    panel.set_xlabel(textwrap.fill(factor.heading, _LETTERS_ACROSS))
    panel.grid(axis="y")
    panel.set_axisbelow(True)
    if _is_logarithmic(factor):
        panel.set_xscale("log")
    if not factor.numbers:
        crowded = len(labels) * longest > _LETTERS_ACROSS
        slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if crowded else {}
        panel.set_xticks(_positions(factor), labels, **slant)
        panel.set_xlim(-0.5, len(labels) - 0.5)
    elif len(labels) <= _MOST_TICKS and _closest_share(_places(factor)) * _LETTERS_ACROSS > longest:
        panel.set_xticks(_positions(factor), labels)
        panel.set_xticks([], minor=True)
