"""What a table or figure rests on, so that it can be read apart from its report."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np

from gravexp.report.comparison.common import Common
from gravexp.report.comparison.factors import Factor, settings_factor
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.statistics import CONFIDENCE
from gravexp.report.comparison.study import Study
from gravexp.report.language import fixed, percent, tr
from gravexp.report.status import count_trials

C = TypeVar("C", bound=Hashable)

_MOST_NAMED = 4


def about_means(measure: Measure, common: Common[C], others: Factor) -> str:
    """`others` are the settings of the keys that the table or figure does not show."""
    level, label = percent(CONFIDENCE), measure.label
    over = tr(" over ", "; в каждом ") + count_trials(common.trials) if common.trials else ""
    if common.trials == 1:
        means = tr(f"{measure.heading} in one trial.", f"Показатель «{label}» в одном опыте.")
    else:
        means = tr(
            f"Mean {label}{over}, with {level} confidence intervals (Student's t).",
            f"Показатель «{label}»: средние и {level}-е доверительные интервалы Стьюдента{over}.",
        )
    return sentences(means, about_basis(common, others), meaning_of(measure))


def about_basis(common: Common[C], others: Factor) -> str:
    """The settings that were averaged, and whether any of them or any trials were left out."""
    names = [label for setting, label in others.labels.items() if setting in common.settings]
    shown = "; ".join(names)
    if len(names) > _MOST_NAMED:
        shown = tr(f"{len(names)} settings", f"вариантов — {len(names)}")
    parts = []
    if common.settings_left_out:
        parts.append(
            tr(
                f"The sweep is unbalanced, so only this is counted. {others.heading}: {shown}.",
                f"Серия неполна, поэтому учтено лишь следующее. {others.heading}: {shown}.",
            )
        )
    elif len(names) > 1:
        keys = tr(" and ", "» и «").join(map(continued, others.heading.split(" / ")))
        parts.append(
            tr(
                f"Trials are averaged over {keys}: {shown}.",
                f"Опыты усреднены по фактору «{keys}»: {shown}.",
            )
        )
    if common.cases_left_out:
        count = fixed(common.cases_left_out, 0)
        parts.append(
            tr(
                f"Only trials common to all runs are counted, which leaves out {count}.",
                f"Учтены лишь опыты, общие для всех запусков; пропущено: {count}.",
            )
        )
    return sentences(*parts)


def about_inadmissible(study: Study, measure: Measure) -> str:
    """Names the settings that are scored on models outside the tolerance, if any are."""
    if "admissible" not in study.metrics:
        return ""
    scored = study.metrics["admissible"][np.isfinite(study.metrics[measure.key])].dropna()
    outside, runs = scored < 1, scored.index.get_level_values("run")
    labels = settings_factor(study).labels
    counts = [
        f"{labels[setting]} ({own.sum()} {tr('of', 'из')} {len(own)})".lstrip()
        for setting, members in study.design.settings().items()
        if (own := outside[runs.isin(members)]).any()
    ]
    names = listed(counts)
    return names and tr(
        f"Some trials are scored on models outside the tolerance: {names}.",
        f"Часть опытов оценена по моделям вне допуска: {names}.",
    )


def meaning_of(measure: Measure) -> str:
    """Nothing if the user has renamed the measure."""
    entry = measure.entry
    return tr(*entry.meaning) if entry.meaning and tr(*entry.words) in measure.label else ""


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def continued(text: str) -> str:
    """Without its capital, unless it starts with an abbreviation."""
    first = text.partition(" ")[0]
    return text[0].lower() + text[1:] if first[1:].islower() else text


def listed(items: Sequence[str]) -> str:
    separator = "; " if any("," in item for item in items) else ", "
    more = len(items) - _MOST_NAMED
    if more > 1:
        return separator.join(items[:_MOST_NAMED]) + tr(f" and {more} more", f" и ещё {more}")
    return separator.join(items)
