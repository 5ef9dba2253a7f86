"""The outcome of a comparison in plain words."""

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.captions import continued, listed, sentences
from gravexp.report.comparison.contest import SIGNIFICANCE, Contest
from gravexp.report.comparison.evidence import evidence, gap_text, state_p, trials_to_settle
from gravexp.report.comparison.keys import RUN, Key
from gravexp.report.comparison.measures import Measure, criterion_label
from gravexp.report.comparison.study import BASELINE, Outcome, Study
from gravexp.report.comparison.unranked import about_unranked
from gravexp.report.language import number, tr

_MOST_CHOICES = 3


def findings(analysis: Analysis) -> list[str]:
    """A short paragraph for each key that varies, then those on the criteria.

    Keys that are shown to matter come first.
    """
    keys = sorted(
        analysis.study.design.keys,
        key=lambda key: not any(duel.winner for duel in analysis.by_key[key.name].overall.duels),
    )
    paragraphs = [
        about_unranked(analysis, key)
        if key.name in analysis.unranked
        else _about_key(analysis, key)
        for key in keys
    ]
    if (outcome := analysis.criteria) and (measure := analysis.criteria_measure):
        paragraphs.append(
            sentences(
                _best_criterion(outcome.overall, measure),
                _trials_for_criteria(analysis, outcome.overall, measure),
                _best_by_setting(outcome),
            )
        )
        paragraphs.append(_against_baseline(outcome))
        paragraphs += [_best_by_choice(analysis.study, key, measure) for key in keys]
    return [paragraph for paragraph in paragraphs if paragraph]


def _about_key(analysis: Analysis, key: Key) -> str:
    outcome, measure = analysis.by_key[key.name], analysis.lead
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
    extreme = tr("best", "лучшее") if measure.entry.better else tr("highest", "наибольшее")
    claim = tr(
        f"The mean {label} is {extreme} with {first}: {ours}, against {theirs} with {second}.",
        f"Показатель «{label}»: {extreme} среднее даёт {first} ({ours}), а {second} — {theirs}.",
    )
    duel = contest.duel(best.contender, rival.contender)
    return sentences(
        f"{only} {continued(claim)}" if (only := _only_with(outcome)) else claim,
        _matters(key, contest) if not duel.winner else "",
        evidence(contest, duel, best.contender),
        trials_to_settle(contest, duel, analysis.difference, analysis.study.runs),
        *_exceptions(key, outcome),
    )


def _only_with(outcome: Outcome) -> str:
    if not outcome.common.settings_left_out:
        return ""
    settings = listed(outcome.common.settings)
    return tr(f"For {settings} only:", f"Только при {settings}:")


def _matters(key: Key, contest: Contest) -> str:
    """The test of all values at once needs fewer trials than those of each pair."""
    if not contest.friedman_p < SIGNIFICANCE or key.name == RUN:
        return ""
    p = state_p(contest.friedman_p)
    return tr(
        f"Friedman's test shows that {key.name} matters ({p}).",
        f"По критерию Фридмана влияние {key.name} значимо ({p}).",
    )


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
    names = listed(upsets)
    text = tr(f"In places it is beaten: {names}.", f"Местами лучше другое: {names}.")
    return [text] if upsets else []


def _best_criterion(contest: Contest, measure: Measure) -> str:
    best, *rest = contest.standings
    name, mean, label = criterion_label(best.contender), number(best.mean.value), measure.label
    if measure.entry.against_truth:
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
    close = [criterion_label(duel.second) for duel in duels if duel.winner != best.contender]
    if not close:
        return claim + tr(" It beats every other.", " Он значимо лучше всех остальных.")
    if len(close) == len(rest) > 1:
        return claim + tr(
            " These trials cannot tell it from any other.",
            " По этим опытам его не отличить ни от одного другого.",
        )
    return claim + tr(
        f" These trials cannot tell it from {listed(close)}.",
        f" По этим опытам от него не отличить: {listed(close)}.",
    )


def _trials_for_criteria(analysis: Analysis, contest: Contest, measure: Measure) -> str:
    """What it takes to tell the best from the worst that it is not yet shown to beat."""
    best = contest.best.contender
    duels = [contest.duel(best, other.contender) for other in contest.standings[1:]]
    undecided = [duel for duel in duels if not duel.winner]
    if not undecided:
        return ""
    difference, rival = analysis.difference_in(measure), criterion_label(undecided[-1].second)
    advice = trials_to_settle(contest, undecided[-1], difference, analysis.study.runs)
    return advice and tr(f"Against {rival}: ", f"Против критерия «{rival}»: ") + continued(advice)


def _best_by_choice(study: Study, key: Key, measure: Measure) -> str:
    """The answer at each of a few choices, since a mean over them may hold for none."""
    if key.numbers or key.name == "seed" or len(key.levels) > _MOST_CHOICES:
        return ""
    cross, answers = study.cross_criteria(key, measure.key), []
    for level in key.levels:
        contest = measure.contest(cross.at(level))
        if not contest.duels:
            continue
        best, where = contest.best, _naming(key, level)
        name, mean = criterion_label(best.contender), number(best.mean.value)
        answer = tr(
            f"With {where} the best criterion is {name} ({mean})",
            f"При {where} лучший критерий — «{name}» ({mean})",
        )
        if best.contender != BASELINE and contest.standing(BASELINE) and best.trials > 1:
            gap = gap_text(contest.duel(best.contender, BASELINE).difference)
            answer += tr(
                f", ahead of least misfit by {gap}", f", он лучше наименьшей невязки на {gap}"
            )
        answers.append(f"{answer}.")
    return sentences(*answers) if len(answers) > 1 else ""


def _best_by_setting(outcome: Outcome) -> str:
    """The settings in which the best of all is shown to lose."""
    others = [
        criterion_label(winners[0]) + tr(" with ", " при ") + setting
        for setting, contest in outcome.within.items()
        if (winners := contest.winners_over(outcome.overall.best.contender))
    ]
    names = listed(others)
    return names and tr(f"In places it is beaten: {names}.", f"Местами лучше другой: {names}.")


def _against_baseline(outcome: Outcome) -> str:
    contest = outcome.overall
    baseline = contest.standing(BASELINE)
    if baseline is None:
        return ""
    winners, mean = contest.winners_over(BASELINE), number(baseline.mean.value)
    if winners:
        share = f"{len(winners)} {tr('of', 'из')} {len(contest.standings) - 1}"
        names = listed([criterion_label(name) for name in winners])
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
    names = listed(lost)
    return [
        tr(
            f"Setting by setting, it is shown to lose only with {names}.",
            f"По отдельным настройкам она значимо проигрывает лишь при {names}.",
        )
    ]
