import numpy as np
import pytest
from scipy.signal import lfilter

from gravexp.bodies.diagnostics import (
    effective_samples,
    localization_error,
    split_r_hat,
    watched_quantities,
)
from gravexp.bodies.ensemble import pack


@pytest.mark.parametrize("memory", [0.0, 0.5, 0.9])
def test_effective_samples_of_an_autoregression(memory):
    shocks = np.random.default_rng(0).normal(size=(4, 20_000, 1))
    series = lfilter([1], [1, -memory], shocks, axis=1)
    expected = 80_000 * (1 - memory) / (1 + memory)
    assert effective_samples(series)[0] == pytest.approx(expected, rel=0.15)
    assert split_r_hat(series)[0] == pytest.approx(1, abs=0.01)


def test_r_hat_sees_separate_chains_and_a_shared_drift():
    series = np.random.default_rng(0).normal(size=(4, 500, 3))
    series[0, :, 0] += 3
    series[:, :, 1] += np.linspace(0, 5, 500)
    series[:, :, 2] = 7
    apart, drifting, constant = split_r_hat(series)
    assert min(apart, drifting) > 1.3
    assert constant == 1


def test_localization_error_predicts_the_difference_of_two_runs():
    runs = np.random.default_rng(0).random((2, 4, 300, 1, 800)) < 0.3
    difference = np.abs(runs[0].mean(axis=(0, 1)) - runs[1].mean(axis=(0, 1))).mean()
    assert localization_error(list(pack(runs[0]))) == pytest.approx(difference, rel=0.1)


def test_watched_quantities_are_size_centre_and_covariance():
    masks = np.random.default_rng(0).random((3, 1, 30)) < 0.5
    index = np.indices((6, 5), np.int32).reshape(2, -1).T
    for mask, found in zip(masks[:, 0], watched_quantities(pack(masks), index), strict=True):
        spread = np.cov(index[mask].T, bias=True)[np.triu_indices(2)]
        np.testing.assert_allclose(found, [mask.sum(), *index[mask].mean(axis=0), *spread])
