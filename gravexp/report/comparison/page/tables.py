"""The tables of a comparison. Their CSV files hold more columns than the page shows."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.captions import about_basis, about_means, continued, sentences
from gravexp.report.comparison.contest import Contest, Duel
from gravexp.report.comparison.evidence import show_p, state_p
from gravexp.report.comparison.factors import Factor, key_columns
from gravexp.report.comparison.measures import Measure, criterion_label
from gravexp.report.comparison.statistics import CONFIDENCE, POWER
from gravexp.report.comparison.study import BASELINE, Outcome
from gravexp.report.language import fixed, number, percent, tr
from gravexp.report.page import Column, Table, decimals, same_decimals

OVERALL = "all"
_ENDS = ("low", "high")
_MOST_TRIALS_SHOWN = 100_000


def runs_table(analysis: Analysis) -> Table:
    """A row for each run: what sets it apart, and the mean of every metric."""
    study = analysis.study
    means = study.metrics.where(np.isfinite(study.metrics)).groupby("run").mean()
    counts = study.cases.groupby("run").size()
    rows = [
        {"run": run.id, "name": run.name, "trials_done": counts[run.id]}
        | {key.name: key.values[run.id] for key in study.design.differing}
        | means.loc[run.id].add_prefix("mean_").to_dict()
        for run in study.runs
    ]
    named = [Column("name", tr("Name", "Имя"))] if any(run.name for run in study.runs) else []
    columns = [
        Column("run", tr("Run", "Запуск")),
        *named,
        *key_columns(study),
        Column("trials_done", tr("Trials", "Опытов")),
        *(
            Column(f"mean_{each.key}", each.heading, same_decimals(means[each.key]))
            for each in analysis.measures
        ),
    ]
    caption = tr(
        "Means over all the trials of each run.", "Средние по всем опытам каждого запуска."
    )
    return Table("runs", caption, pd.DataFrame(rows), columns)


def standings_table(
    name: str, who: str, factor: Factor, others: Factor, outcome: Outcome, measure: Measure
) -> Table:
    """`who` names the column of the contenders. The CSV file has the best first."""
    contest = outcome.overall
    rows = [
        {who: each.contender, "trials": each.trials, "mean": each.mean.value}
        | {"low": each.mean.low, "high": each.mean.high, "rank": each.rank}
        for each in contest.standings
    ]
    frame = data = pd.DataFrame(rows)
    if factor.numbers:
        frame = data.sort_values(who, key=lambda levels: levels.map(factor.numbers))
    columns = [Column(who, factor.heading, factor.labels.__getitem__)]
    columns += [] if outcome.common.trials else [Column("trials", tr("Trials", "Опытов"))]
    columns.append(Column("mean", measure.heading, same_decimals(frame["mean"]), _ENDS))
    caption = about_means(measure, outcome.common, others)
    if frame["rank"].notna().all():
        columns.append(Column("rank", tr("Mean rank", "Средний ранг"), decimals(2)))
        caption += tr(
            " In each trial the first place has rank 1.", " Ранг 1 — первое место в опыте."
        )
    if not np.isnan(contest.friedman_p):
        p = state_p(contest.friedman_p)
        caption += tr(f" Friedman's test of no difference: {p}.", f" Критерий Фридмана: {p}.")
    strong = _bold(frame["mean"] == contest.best.mean.value, "mean") if measure.entry.better else []
    caption += tr(" The best mean is in bold.", " Лучшее среднее выделено.") * bool(strong)
    return Table(name, caption, frame, columns, strong, data)


def pairs_table(
    name: str,
    factor: Factor,
    others: Factor,
    outcome: Outcome,
    measure: Measure,
    difference: float | None,
) -> Table:
    """`difference` is that for which an undecided pair is given the trials that it needs."""
    contests = {OVERALL: outcome.overall} | outcome.within
    rows = [
        {"within": setting}
        | _duel_row(duel)
        | {"trials_needed": contest.trials_needed(duel, difference)}
        for setting, contest in contests.items()
        for duel in contest.duels
    ]
    frame = pd.DataFrame(rows)
    optional = [
        Column("paired", tr("Paired", "Парные")),
        Column("trials", tr("Trials", "Опытов")),
    ]
    columns = [
        *([_settings_column(others)] if outcome.within else []),
        Column("first", "A", factor.labels.__getitem__),
        Column("second", "B", factor.labels.__getitem__),
        *(column for column in optional if frame[column.key].nunique() > 1),
        Column("difference", "A − B", same_decimals(frame["difference"]), _ENDS),
        Column("win_rate", tr("A ahead", "A впереди"), percent),
        *([Column("tie_rate", tr("Tied", "Ничьи"), percent)] if frame["tie_rate"].any() else []),
        Column("p_holm", "p", show_p),
    ]
    basis = about_basis(outcome.common, others)
    if basis and outcome.within:
        basis = tr("Rows marked All: ", "Строки «Все»: ") + continued(basis)
    caption = sentences(_about_pairs(frame, factor, measure), basis)
    if frame["trials_needed"].notna().any():
        columns.append(Column("trials_needed", tr("Trials needed", "Нужно опытов"), _show_needed))
        caption = sentences(caption, _about_needed(difference))
    return Table(name, caption, frame, columns, _bold(frame["winner"].notna(), "difference"))


def _about_pairs(pairs: pd.DataFrame, factor: Factor, measure: Measure) -> str:
    level, counts = percent(CONFIDENCE), pairs["trials"].unique()
    count = f" (n = {fixed(counts[0], 0)})" if len(counts) == 1 else ""
    tests = {
        True: tr("Wilcoxon's test of paired trials", "критерий Уилкоксона для парных опытов"),
        False: tr(
            "the Mann–Whitney test of unpaired trials", "критерий Манна — Уитни для непарных"
        ),
    }
    test = tr(" or ", " или ").join(tests[paired] for paired in pairs["paired"].unique())
    return tr(
        f"{factor.heading}, pair by pair: the mean difference in {measure.label}, with its {level} "
        f"confidence interval. The p is from {test}{count}, with Holm's correction. "
        "A difference in bold is more than chance.",
        f"{factor.heading}, попарно: средняя разность показателя «{measure.label}» и её {level}-й "
        f"доверительный интервал. Значение p даёт {test}{count}, с поправкой Холма. "
        "Значимые разности выделены.",
    )


def _about_needed(difference: float | None) -> str:
    gap = (
        tr(f"a true difference of {number(difference)}", f"истинную разность {number(difference)}")
        if difference
        else tr("a true difference as large as that seen", "истинную разность, равную наблюдаемой,")
    )
    return tr(
        f"The trials needed would show {gap} with a power of {percent(POWER)}.",
        f"Указано число опытов, которое выявит {gap} с мощностью {percent(POWER)}.",
    )


def _show_needed(count: float) -> str:
    return f">{fixed(_MOST_TRIALS_SHOWN, 0)}" if count > _MOST_TRIALS_SHOWN else fixed(count, 0)


def best_criteria_table(settings: Factor, outcome: Outcome, measure: Measure) -> Table:
    """For each setting, the best criterion, and how it stands to least misfit."""
    contests = outcome.within | {OVERALL: outcome.overall}
    frame = pd.DataFrame([{"within": name} | _best_row(each) for name, each in contests.items()])
    show = same_decimals(frame["mean"])
    columns = [
        _settings_column(settings),
        Column("best", tr("Best criterion", "Лучший критерий"), criterion_label),
        Column("mean", measure.heading, show),
    ]
    caption = tr("The best criterion in each setting.", "Лучший критерий при каждой настройке.")
    if BASELINE in frame:
        columns += [
            Column(BASELINE, criterion_label(BASELINE), show),
            Column("difference", tr("Difference", "Разность"), show, _ENDS),
            Column("p_holm", "p", show_p),
            Column(
                "beat_least_misfit", tr("Criteria that beat it", "Сколько лучше неё"), decimals(0)
            ),
        ]
        level = percent(CONFIDENCE)
        caption += tr(
            f" Its paired difference from least misfit has a {level} confidence interval, which "
            "does not allow for its being chosen as the best; Wilcoxon's p, with Holm's "
            "correction, does.",
            f" Для парной разности с наименьшей невязкой дан {level}-й доверительный интервал; "
            "выбор лучшего учтён только в p (по Уилкоксону, с поправкой Холма).",
        )
    return Table("best_criteria", caption, frame, columns)


def _best_row(contest: Contest) -> dict[str, Any]:
    best, baseline = contest.best, contest.standing(BASELINE)
    row: dict[str, Any] = {"best": best.contender, "mean": best.mean.value}
    if baseline is None:
        return row
    row[BASELINE] = baseline.mean.value
    row["beat_least_misfit"] = len(contest.winners_over(BASELINE))
    gap = {} if best is baseline else _duel_row(contest.duel(best.contender, BASELINE))
    return row | {key: gap.get(key, np.nan) for key in ("difference", "low", "high", "p_holm")}


def _duel_row(duel: Duel) -> dict[str, Any]:
    return {
        "first": duel.first,
        "second": duel.second,
        "paired": duel.paired,
        "trials": duel.trials,
        **dict(zip(("difference", "low", "high"), duel.difference, strict=True)),
        "win_rate": duel.win_rate,
        "tie_rate": duel.tie_rate,
        "p": duel.p,
        "p_holm": duel.p_holm,
        "winner": duel.winner,
    }


def _settings_column(settings: Factor) -> Column:
    labels = settings.labels | {OVERALL: tr("All", "Все")}
    return Column("within", settings.heading, labels.__getitem__)


def _bold(flags: Iterable[bool], key: str) -> list[tuple[int, str]]:
    return [(row, key) for row, flag in enumerate(flags) if flag]
