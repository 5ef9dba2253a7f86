import numpy as np
import pandas as pd
import pytest

from gravexp.report.comparison.contest import hold_contest

RNG = np.random.default_rng(0)
HARDNESS = pd.Series(RNG.normal(size=30))
SLIGHTLY_MORE = HARDNESS + RNG.uniform(0.05, 0.15, size=30)


def test_pairing_reveals_a_gap_that_unpaired_trials_hide():
    [paired] = hold_contest({"a": HARDNESS, "b": SLIGHTLY_MORE[::-1]}, sign=1).duels
    assert (paired.paired, paired.first, paired.winner, paired.win_rate) == (True, "b", "b", 1)
    assert 0.08 < paired.difference.low < paired.difference.high < 0.12

    elsewhere = SLIGHTLY_MORE.set_axis(range(100, 130))
    contest = hold_contest({"a": HARDNESS, "b": elsewhere}, sign=1)
    [unpaired] = contest.duels
    assert (unpaired.paired, unpaired.winner) == (False, None)
    assert unpaired.win_rate == pytest.approx(
        np.greater.outer(elsewhere.array, HARDNESS.array).mean()
    )
    assert np.isnan(contest.best.rank)


def test_less_can_be_better():
    contest = hold_contest({"a": SLIGHTLY_MORE, "b": HARDNESS, "c": HARDNESS + 1}, sign=-1)
    assert [(each.contender, each.rank) for each in contest.standings] == [
        ("b", 1),
        ("a", 2),
        ("c", 3),
    ]
    assert contest.winners_over("c") == ["b", "a"]
    assert contest.duel("a", "b").difference.high < 0
    assert contest.friedman_p < 1e-6


def test_an_unfinished_run_is_paired_on_the_trials_it_has():
    [duel] = hold_contest({"a": HARDNESS, "b": SLIGHTLY_MORE[:8], "c": HARDNESS[:0]}, 1).duels
    assert (duel.paired, duel.trials, duel.winner) == (True, 8, "b")


def test_differences_of_rounding_are_ties():
    [duel] = hold_contest({"a": HARDNESS, "b": HARDNESS * (1 + 1e-15)}, sign=1).duels
    assert (duel.tie_rate, duel.win_rate, duel.p_holm) == (1, 0, 1)


def test_equal_contenders_seldom_yield_a_winner_however_many_pairs_there_are():
    rng = np.random.default_rng(1)
    contests = (
        hold_contest({name: pd.Series(rng.normal(size=12)) for name in "abcde"}, sign=1)
        for _ in range(30)
    )
    assert sum(any(duel.winner for duel in contest.duels) for contest in contests) <= 4
