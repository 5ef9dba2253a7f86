"""The tables of a comparison. Their CSV files hold more columns than the page shows."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.contest import Contest, Duel
from gravexp.report.comparison.findings import show_p, state_p
from gravexp.report.comparison.keys import RUN
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.statistics import CONFIDENCE
from gravexp.report.comparison.study import BASELINE, Outcome
from gravexp.report.language import number, percent, tr
from gravexp.report.names import criterion_name
from gravexp.report.page import Column, Table, aligned, decimals

Namer = Callable[[str], str]
OVERALL = "all"


def runs_table(analysis: Analysis) -> Table:
    """A row for each run: what sets it apart, and the mean of every metric."""
    study = analysis.study
    keys = [key for key in study.design.keys + study.design.tangled if key.name != RUN]
    means = study.metrics.where(np.isfinite(study.metrics)).groupby("run").mean()
    counts = study.cases.groupby("run").size()
    rows = [
        {"run": run.id, "name": run.name, "trials_done": counts[run.id]}
        | {key.name: key.values[run.id] for key in keys}
        | means.loc[run.id].add_prefix("mean_").to_dict()
        for run in study.runs
    ]
    named = [Column("name", tr("Name", "Имя"))] if any(run.name for run in study.runs) else []
    columns = [
        Column("run", tr("Run", "Запуск")),
        *named,
        *(Column(key.name, key.name) for key in keys),
        Column("trials_done", tr("Trials", "Опытов")),
        *(Column(f"mean_{each.key}", each.heading) for each in analysis.measures),
    ]
    caption = tr(
        "Means over the trials of each run. The CSV file has every metric.",
        "Средние по опытам каждого запуска. В файле CSV есть все метрики.",
    )
    return Table("runs", caption, pd.DataFrame(rows), columns)


def standings_table(name: str, who: Column, contest: Contest, measure: Measure) -> Table:
    rows = [
        {who.key: each.contender, "trials": each.trials, "mean": each.mean.value}
        | {"low": each.mean.low, "high": each.mean.high, "rank": each.rank}
        for each in contest.standings
    ]
    frame = pd.DataFrame(rows)
    show = _aligned(frame["mean"])
    columns = [
        who,
        Column("trials", tr("Trials", "Опытов")),
        Column("mean", measure.heading, show),
    ]
    columns += _interval_columns(show)
    caption = tr(
        f"Mean {measure.label}, with its {percent(CONFIDENCE)} bootstrap interval.",
        f"Показатель «{measure.label}»: среднее и {percent(CONFIDENCE)}-й бутстреп-интервал.",
    )
    if measure.key.endswith("iou"):
        caption += tr(
            " IoU is a pick's overlap with the truth, over their union.",
            " IoU — пересечение выбранного тела с истинным, делённое на их объединение.",
        )
    if frame["rank"].notna().all():
        columns.append(Column("rank", tr("Mean rank", "Средний ранг"), decimals(2)))
        caption += tr(
            " In each trial the first place has rank 1.", " Ранг 1 — первое место в опыте."
        )
    if not np.isnan(contest.friedman_p):
        p = state_p(contest.friedman_p)
        caption += tr(f" Friedman's test of no difference: {p}.", f" Критерий Фридмана: {p}.")
    return Table(name, caption, frame, columns, strong=[(0, "mean")] if measure.better else [])


def pairs_table(name: str, outcome: Outcome, measure: Measure, namer: Namer = str) -> Table:
    contests = {OVERALL: outcome.overall} | outcome.within
    rows = [
        {"within": setting} | _duel_row(duel)
        for setting, contest in contests.items()
        for duel in contest.duels
    ]
    frame = pd.DataFrame(rows)
    show = _aligned(frame["difference"])
    where = [Column("within", tr("Within", "Настройки"), _setting)] if len(contests) > 1 else []
    columns = [
        *where,
        Column("first", "A", namer),
        Column("second", "B", namer),
        Column("paired", tr("Paired", "Парные")),
        Column("difference", "A − B", show),
        *_interval_columns(show),
        Column("win_rate", tr("A ahead", "A впереди"), percent),
        Column("tie_rate", tr("Tied", "Ничьи"), percent),
        Column("p_holm", "p", show_p),
    ]
    caption = tr(
        f"Mean difference in {measure.label} for each pair. The p is Wilcoxon's if paired and "
        "Mann–Whitney's if not, with Holm's correction. Bold: more than chance.",
        f"Показатель «{measure.label}»: средняя разность в каждой паре. Значение p — по Уилкоксону "
        "для парных опытов, иначе по Манну — Уитни, с поправкой Холма. Значимое выделено.",
    )
    return Table(name, caption, frame, columns, _bold(frame["winner"].notna(), "difference"))


def best_criteria_table(outcome: Outcome, measure: Measure) -> Table:
    """For each setting, the best criterion, and how it stands to least misfit."""
    contests = outcome.within | {OVERALL: outcome.overall}
    frame = pd.DataFrame([{"within": name} | _best_row(each) for name, each in contests.items()])
    show = _aligned(frame["mean"])
    columns = [
        Column("within", tr("Within", "Настройки"), _setting),
        Column("best", tr("Best criterion", "Лучший критерий"), criterion_name),
        Column("mean", measure.heading, show),
    ]
    caption = tr("The best criterion in each setting.", "Лучший критерий при каждой настройке.")
    if BASELINE in frame:
        columns += [
            Column(BASELINE, criterion_name(BASELINE), show),
            Column("difference", tr("Gap", "Разность"), show),
            *_interval_columns(show),
            Column("p_holm", "p", show_p),
            Column("beat_least_misfit", tr("Criteria that beat it", "Сколько лучше неё")),
        ]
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


def _interval_columns(show: Callable[[Any], str]) -> list[Column]:
    return [Column("low", tr("From", "От"), show), Column("high", tr("To", "До"), show)]


def _aligned(values: pd.Series) -> Callable[[Any], str]:
    """The same decimals down a column, unless its values need an exponent."""
    return aligned(values) if 1e-4 < values.abs().max() < 1e9 else number


def _setting(name: str) -> str:
    return tr("all", "все") if name == OVERALL else name


def _bold(flags: Iterable[bool], key: str) -> list[tuple[int, str]]:
    return [(row, key) for row, flag in enumerate(flags) if flag]
