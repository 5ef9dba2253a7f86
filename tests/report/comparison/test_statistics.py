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


def test_intervals_approach_students_for_normal_data():
    first, second = np.random.default_rng(0).normal(size=(2, 200)) * [[1], [2]]
    one = stats.ttest_1samp(first, 0).confidence_interval()
    assert statistics.estimate_mean(first)[1:] == pytest.approx(one, abs=0.01)
    two = stats.ttest_ind(first, second[:120], equal_var=False).confidence_interval()
    difference = statistics.estimate_unpaired_difference(first, second[:120])
    assert difference[1:] == pytest.approx(two, abs=0.02)


def test_the_interval_of_ten_trials_holds_the_true_mean_as_often_as_it_claims():
    samples = np.random.default_rng(0).normal(size=(600, 10))
    held = [low < 0 < high for _, low, high in map(statistics.estimate_mean, samples)]
    assert np.mean(held) == pytest.approx(statistics.CONFIDENCE, abs=0.025)


def test_one_value_has_no_interval():
    assert np.isnan(statistics.estimate_mean(np.array([3.0])).low)
