"""What to say of runs on field data that their misfit does not rank."""

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.keys import RUN, Key
from gravexp.report.comparison.page.geometry import geometry_changes
from gravexp.report.language import number, tr

_MOST_STEPS = 4


def about_unranked(analysis: Analysis, key: Key) -> str:
    found = analysis.unranked[key.name]
    if found.same_data:
        return (
            f"{_fit(analysis, key, found.fitting)} {_changes(analysis, key, found.fitting)}".strip()
        )
    claim = tr(
        "The runs" if key.name == RUN else f"The runs that differ in {key.name}",
        "Запуски" if key.name == RUN else f"Запуски с разными {key.name}",
    ) + tr(
        " invert different data, so their misfits do not rank them.",
        " выполнены по разным данным, поэтому упорядочить их по невязке нельзя.",
    )
    levels = list(analysis.study.design.pooled(key))
    return f"{claim} {_changes(analysis, key, levels)}".strip()


def _fit(analysis: Analysis, key: Key, fitting: list[str]) -> str:
    study, label = analysis.study, analysis.lead.label
    pooled = study.design.pooled(key)
    runs = [run for level in fitting for run in pooled[level]]
    misfits = study.metrics.loc[runs, analysis.lead.key]
    span = tr(" to ", " … ").join(dict.fromkeys(map(number, (misfits.min(), misfits.max()))))
    if len(fitting) == len(pooled):
        subject = (
            tr("runs", "запуски") if key.name == RUN else tr("values of ", "значения ") + key.name
        )
        return tr(
            f"All {subject} fit the data equally: the {label}, {span}, is within the tolerance. "
            "The data do not choose among them.",
            f"Все {subject} объясняют данные одинаково: показатель «{label}» ({span}) в пределах "
            "допуска. Данные не позволяют выбрать между ними.",
        )
    good = key.assignment(", ".join(fitting))
    bad = key.assignment(", ".join(level for level in pooled if level not in fitting))
    claim = tr(
        f"The data are fitted within the tolerance with {good}, but not with {bad}.",
        f"Данные объясняются в пределах допуска при {good}, но не при {bad}.",
    )
    tie = tr(" They do not choose among those that fit.", " Выбрать среди подходящих они не дают.")
    return claim + tie * (len(fitting) > 1)


def _changes(analysis: Analysis, key: Key, levels: list[str]) -> str:
    """In the first setting of the other keys, since a mean over them would describe no body."""
    study = analysis.study
    setting, runs = next(iter(study.design.slices(key).items()))
    wanted = levels if len(levels) <= _MOST_STEPS else [levels[0], levels[-1]]
    changes = "; ".join(geometry_changes(study, runs, wanted))
    if not changes:
        return ""
    where = key.assignment(" → ".join(wanted)) + (f" ({setting})" if setting else "")
    several = study.intervals["body"].max() > 1
    body = tr("the first body", "первого тела") if several else tr("the body", "тела")
    return tr(
        f"With {where}, the medians for {body} are: {changes}.",
        f"При {where} медианы для {body}: {changes}.",
    )
