from itertools import product

import numpy as np
import pytest
from scipy import stats

from gravexp.report.comparison import statistics


@pytest.mark.parametrize("seed", range(6))
def test_wilcoxon_counts_every_pattern_of_signs_even_with_ties_and_zeros(seed):
    differences = np.random.default_rng(seed).integers(-2, 5, size=10).astype(float)
    untied = differences[differences != 0]
    ranks = stats.rankdata(np.abs(untied))
    sums = np.array(list(product([-1, 1], repeat=len(ranks)))) @ ranks
    expected = np.mean(np.abs(sums) >= abs(np.sign(untied) @ ranks))
    assert statistics.wilcoxon(differences) == pytest.approx(expected)


@pytest.mark.parametrize(("count", "tolerance"), [(50, 1e-9), (51, 0.1)])
def test_wilcoxon_agrees_with_scipy_on_both_sides_of_the_exact_limit(count, tolerance):
    differences = np.random.default_rng(1).normal(0.25, size=count)
    expected = stats.wilcoxon(differences, method="exact").pvalue
    assert statistics.wilcoxon(differences) == pytest.approx(expected, rel=tolerance)


def test_no_difference_at_all_is_no_evidence():
    same = np.ones((8, 3))
    assert statistics.wilcoxon(np.zeros(80)) == 1
    assert statistics.mann_whitney(same[0], same[1]) == 1
    ranks, p = statistics.friedman(same)
    assert (list(ranks), p) == ([2, 2, 2], 1)


def test_holm_by_hand():
    adjusted = statistics.holm(np.array([0.01, 0.04, 0.03, 0.005, 0.6]))
    assert adjusted == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.6])


def test_friedman_by_hand():
    ranks, p = statistics.friedman(np.array([[9.0, 5, 1], [8, 7, 2], [4, 6, 3], [7, 2, 1]]))
    assert list(ranks) == [1.25, 1.75, 3]
    chi_square = 12 * 4 / (3 * 4) * (0.75**2 + 0.25**2 + 1)
    assert p == pytest.approx(np.exp(-chi_square / 2))


@pytest.mark.parametrize("count", [2, 6, 200])
def test_intervals_are_students_and_welchs(count):
    first, second = np.random.default_rng(0).normal(size=(2, count + 3)) * [[1], [2]]
    one = stats.ttest_1samp(first[:count], 0).confidence_interval()
    assert statistics.estimate_mean(first[:count])[1:] == pytest.approx(one)
    two = stats.ttest_ind(first[:count], second, equal_var=False).confidence_interval()
    assert statistics.estimate_unpaired_difference(first[:count], second)[1:] == pytest.approx(two)


def test_an_interval_is_cut_to_what_the_measure_can_be():
    assert statistics.estimate_mean(np.array([0.2, 1.0])).within(0, 1) == pytest.approx((0.6, 0, 1))


@pytest.mark.parametrize(("gap", "pairs"), [(0.4, 1), (0.8, 1), (0.6, 6), (1.0, 120)])
def test_the_trials_needed_give_the_power_that_is_promised(gap, pairs):
    count = int(statistics.trials_needed(gap, 1.0, pairs))
    studies = np.random.default_rng(0).normal(gap, size=(1500, count))
    p = stats.wilcoxon(studies, axis=1, method="exact").pvalue
    assert np.mean(p * pairs < 0.05) == pytest.approx(statistics.POWER, abs=0.05)


@pytest.mark.parametrize("pairs", [1, 3, 6, 120])
def test_the_fewest_trials_are_the_fewest_whose_wins_pass_the_test(pairs):
    count = statistics.fewest_trials(pairs)
    enough, too_few = (statistics.wilcoxon(np.arange(1.0, n + 1)) for n in (count, count - 1))
    assert enough * pairs < 0.05 <= too_few * pairs
    assert statistics.trials_needed(100, 1, pairs) == count


def test_the_critical_difference_of_two_is_that_of_the_sign_test():
    assert statistics.critical_difference(2, 25) == pytest.approx(1.96 / 5, abs=1e-4)


def test_equal_contenders_exceed_the_critical_difference_one_time_in_twenty():
    ranks = stats.rankdata(np.random.default_rng(0).random((4000, 30, 5)), axis=2).mean(axis=1)
    beyond = np.ptp(ranks, axis=1) > statistics.critical_difference(5, 30)
    assert beyond.mean() == pytest.approx(0.05, abs=0.015)


def test_one_value_has_no_interval():
    assert np.isnan(statistics.estimate_mean(np.array([3.0])).low)
