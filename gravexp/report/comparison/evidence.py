"""How firm a difference is, and how many trials would settle it, in plain words."""

import math
from collections.abc import Sequence

from gravexp.report.comparison.contest import Contest, Duel
from gravexp.report.comparison.statistics import CONFIDENCE, POWER, Estimate, fewest_trials
from gravexp.report.language import fixed, number, percent, tr
from gravexp.report.status import count_trials
from gravexp.store.records import RunInfo

_SMALLEST_P = 0.001
_MOST_TRIALS_ADVISED = 10_000


def show_p(p: float) -> str:
    return f"<{fixed(_SMALLEST_P, 3)}" if p < _SMALLEST_P else fixed(p, 3)


def state_p(p: float) -> str:
    return f"p = {show_p(p)}".replace("= <", "< ")


def evidence(contest: Contest, duel: Duel, leader: str) -> str:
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
    gap, facts = gap_text(duel.difference), f"{record}; {state_p(duel.p_holm)}"
    if duel.winner == leader:
        return tr(
            f"The gap, {gap}, is more than chance ({facts}).",
            f"Разность {gap} не случайна ({facts}).",
        )
    if duel.paired and duel.trials < fewest_trials(len(contest.duels)):
        pairs = len(contest.duels)
        among = tr(f", corrected for {pairs} pairs,", f" с поправкой на число пар ({pairs})")
        among *= pairs > 1
        return tr(
            f"The gap is {gap}, but the rank test{among} can confirm no gap on so few trials "
            f"({facts}).",
            f"Разность равна {gap}, но опытов так мало, что ранговый критерий{among} не может "
            f"подтвердить никакую ({facts}).",
        )
    return tr(
        f"The gap, {gap}, could be chance ({facts}).",
        f"Разность {gap} может быть случайной ({facts}).",
    )


def gap_text(difference: Estimate) -> str:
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


def trials_to_settle(
    contest: Contest, duel: Duel, difference: float | None, runs: Sequence[RunInfo]
) -> str:
    """For the user's `difference`, or else for the gap that was seen; nothing if it is settled."""
    needed = contest.trials_needed(duel, difference)
    if math.isnan(needed):
        return ""
    gap = number(difference or abs(duel.difference.value), 3 if difference else 2)
    if difference and max(-duel.difference.low, duel.difference.high) < difference:
        return tr(
            f"The interval rules out a gap as large as {gap}.",
            f"Интервал исключает разность величиной {gap}.",
        )
    if needed > _MOST_TRIALS_ADVISED:
        most = fixed(_MOST_TRIALS_ADVISED, 0)
        return tr(
            f"To show a true gap of {gap} would take more than {most} trials.",
            f"Чтобы выявить истинную разность {gap}, нужно более {most} опытов.",
        )
    trials, power = count_trials(int(needed)), percent(POWER)
    advice = tr(
        f"To show a true gap of {gap} with a power of {power} takes about {trials}",
        f"Чтобы выявить истинную разность {gap} с мощностью {power}, нужно примерно {trials}",
    )
    command = _command(runs, int(needed))
    return f"{advice}: `{command}`." if command else f"{advice}."


def _command(runs: Sequence[RunInfo], trials: int) -> str | None:
    """The one that extends them all, if they are one run or one sweep. Seeds share the trials."""
    if len({run.sweep_id or -run.id for run in runs}) > 1:
        return None
    seeds = 1 if list(runs[0].swept) == ["seed"] else len({run.config.get("seed") for run in runs})
    each = math.ceil(trials / seeds)
    longer = each > max(run.trials_total for run in runs)
    return f"gravexp resume {runs[0].id} trials={each}" if longer else None
