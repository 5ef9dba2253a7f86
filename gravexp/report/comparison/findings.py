"""The outcome of a comparison in plain words."""

from collections.abc import Sequence

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.contest import Contest, Duel
from gravexp.report.comparison.keys import RUN, Key
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.statistics import CONFIDENCE, Estimate
from gravexp.report.comparison.study import BASELINE, Outcome
from gravexp.report.comparison.unranked import about_unranked
from gravexp.report.language import fixed, number, percent, tr
from gravexp.report.names import criterion_name

_FEWEST_TO_DECIDE = 6  # below this, the signed-rank test cannot reach p < 0.05
_SMALLEST_P = 0.001
_MOST_NAMED = 4


def show_p(p: float) -> str:
    return f"<{fixed(_SMALLEST_P, 3)}" if p < _SMALLEST_P else fixed(p, 3)


def state_p(p: float) -> str:
    return f"p = {show_p(p)}".replace("= <", "< ")


def findings(analysis: Analysis) -> list[str]:
    """A short paragraph for each key that varies, and two about the criteria.

    Keys that are shown to matter come first.
    """
    keys = sorted(
        analysis.study.design.keys,
        key=lambda key: not any(duel.winner for duel in analysis.by_key[key.name].overall.duels),
    )
    paragraphs = [
        about_unranked(analysis, key)
        if key.name in analysis.unranked
        else _about_key(key, analysis.by_key[key.name], analysis.lead)
        for key in keys
    ]
    if analysis.criteria and analysis.criteria_measure:
        best = _best_criterion(analysis.criteria.overall, analysis.criteria_measure)
        paragraphs.append(f"{best} {_best_by_setting(analysis.criteria)}".rstrip())
        paragraphs.append(_against_baseline(analysis.criteria))
    return [paragraph for paragraph in paragraphs if paragraph]


def _about_key(key: Key, outcome: Outcome, measure: Measure) -> str:
    contest, label = outcome.overall, measure.label
    if not contest.duels:
        return tr(
            f"Too few runs have a value of {label} to show the effect of {key.name}.",
            f"Показатель «{label}» есть не у всех запусков; влияние {key.name} оценить нельзя.",
        )
    best, worst = contest.best, contest.standings[-1]
    if best.mean.value == worst.mean.value:
        mean = number(best.mean.value)
        return tr(
            f"Every {key.name} gives the same mean {label}: {mean}.",
            f"Показатель «{label}» не зависит от {key.name}: в среднем {mean}.",
        )
    # Along a curve the question is whether the key matters; among choices, which is best.
    rival = worst if key.numbers else contest.standings[1]
    first, second = _naming(key, best.contender), _naming(key, rival.contender)
    ours, theirs = number(best.mean.value), number(rival.mean.value)
    extreme = tr("best", "лучшее") if measure.better else tr("highest", "наибольшее")
    claim = tr(
        f"The mean {label} is {extreme} with {first}: {ours}, against {theirs} with {second}.",
        f"Показатель «{label}»: {extreme} среднее даёт {first} ({ours}), а {second} — {theirs}.",
    )
    evidence = _evidence(contest.duel(best.contender, rival.contender), best.contender)
    return " ".join([claim, evidence, *_exceptions(key, outcome)])


def _naming(key: Key, level: str) -> str:
    return f"{tr('run', 'запуск')} {level}" if key.name == RUN else key.assignment(level)


def _exceptions(key: Key, outcome: Outcome) -> list[str]:
    """The settings in which the overall winner is shown to lose."""
    best = outcome.overall.best.contender
    upsets = [
        f"{_naming(key, winners[0])} ({setting})"
        for setting, contest in outcome.within.items()
        if (winners := contest.winners_over(best))
    ]
    listed = _listed(upsets)
    text = tr(f"In places it is beaten: {listed}.", f"Местами лучше другое: {listed}.")
    return [text] if upsets else []


def _evidence(duel: Duel, leader: str) -> str:
    """How firmly `leader` is ahead of the other side of the duel."""
    if duel.trials < 2:
        return tr(
            "One trial cannot show whether that is chance.",
            "По одному опыту нельзя сказать, случайно ли это.",
        )
    count, wins, ties = fixed(duel.trials, 0), percent(duel.win_rate), percent(duel.tie_rate)
    if duel.paired:
        record = tr(
            f"ahead in {wins} of {count} paired trials",
            f"впереди в {wins} из {count} парных опытов",
        )
        record += tr(f", tied in {ties}", f", ничья в {ties}") if duel.tie_rate else ""
    else:
        record = tr(f"unpaired, {count} trials", f"без пар, опытов: {count}")
    gap, facts = _gap(duel.difference), f"{record}; {state_p(duel.p_holm)}"
    if duel.winner == leader:
        return tr(
            f"The gap, {gap}, is more than chance ({facts}).",
            f"Разность {gap} не случайна ({facts}).",
        )
    if duel.trials < _FEWEST_TO_DECIDE:
        return tr(
            f"With {count} trials, a gap of {gap} cannot be told from chance.",
            f"Опытов слишком мало ({count}), чтобы отличить разность {gap} от случайной.",
        )
    return tr(
        f"The gap, {gap}, could be chance ({facts}).",
        f"Разность {gap} может быть случайной ({facts}).",
    )


def _gap(difference: Estimate) -> str:
    """As a size, whichever way is better."""
    sign = -1 if difference.value < 0 else 1
    digits = 2 if difference.high - difference.low > abs(difference.value) / 5 else 3
    low, high = (
        number(end, digits) for end in sorted([sign * difference.low, sign * difference.high])
    )
    value, level = number(abs(difference.value), digits), percent(CONFIDENCE)
    return tr(
        f"{value} ({level} interval {low} to {high})",
        f"{value} ({level}-й интервал от {low} до {high})",
    )


def _best_criterion(contest: Contest, measure: Measure) -> str:
    best, *rest = contest.standings
    name, mean, label = criterion_name(best.contender), number(best.mean.value), measure.label
    if measure.against_truth:
        claim = tr(
            f"Of the criteria, {name} comes closest to the truth, with a mean {label} of {mean}.",
            f"Ближе всех к истине критерий «{name}»: {label} в среднем {mean}.",
        )
    else:
        claim = tr(
            f"Of the criteria, {name} leads in {label}, with a mean of {mean}.",
            f"По показателю «{label}» первым идёт критерий «{name}»: в среднем {mean}.",
        )
    duels = (contest.duel(best.contender, other.contender) for other in rest)
    close = [criterion_name(duel.second) for duel in duels if duel.winner != best.contender]
    if not close:
        return claim + tr(" It beats every other.", " Он значимо лучше всех остальных.")
    if len(close) == len(rest) > 1:
        return claim + tr(
            " These trials cannot tell it from any other.",
            " По этим опытам его не отличить ни от одного другого.",
        )
    return claim + tr(
        f" These trials cannot tell it from {_listed(close)}.",
        f" По этим опытам от него не отличить: {_listed(close)}.",
    )


def _best_by_setting(outcome: Outcome) -> str:
    """The settings in which another criterion leads than over all."""
    others = [
        criterion_name(contest.best.contender) + tr(" with ", " при ") + setting
        for setting, contest in outcome.within.items()
        if contest.best.contender != outcome.overall.best.contender
    ]
    if not others:
        return ""
    listed = _listed(others)
    return tr(f"In places another leads: {listed}.", f"Местами впереди другой критерий: {listed}.")


def _against_baseline(outcome: Outcome) -> str:
    contest = outcome.overall
    baseline = contest.standing(BASELINE)
    if baseline is None:
        return ""
    winners, mean = contest.winners_over(BASELINE), number(baseline.mean.value)
    if winners:
        share = f"{len(winners)} {tr('of', 'из')} {len(contest.standings) - 1}"
        names = _listed([criterion_name(name) for name in winners])
        claim = tr(
            f"Least misfit ({mean}) is beaten by {share} criteria: {names}.",
            f"Наименьшую невязку ({mean}) превосходят {share} критериев: {names}.",
        )
    else:
        claim = tr(
            f"No criterion is shown to beat least misfit ({mean}).",
            f"Ни один критерий значимо не превосходит наименьшую невязку ({mean}).",
        )
    return " ".join([claim, *_where_baseline_loses(outcome)])


def _where_baseline_loses(outcome: Outcome) -> list[str]:
    lost = [name for name, contest in outcome.within.items() if contest.winners_over(BASELINE)]
    if not lost:
        return []
    if len(lost) == len(outcome.within):
        return [tr("It loses in every setting.", "Она проигрывает при всех настройках.")]
    listed = _listed(lost)
    return [
        tr(
            f"Setting by setting, it is shown to lose only with {listed}.",
            f"По отдельным настройкам она значимо проигрывает лишь при {listed}.",
        )
    ]


def _listed(items: Sequence[str]) -> str:
    separator = "; " if any("," in item for item in items) else ", "
    more = len(items) - _MOST_NAMED
    if more > 1:
        return separator.join(items[:_MOST_NAMED]) + tr(f" and {more} more", f" и ещё {more}")
    return separator.join(items)
