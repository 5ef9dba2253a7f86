import numpy as np
import pytest

from gravexp.appraisal.reliability import calibration_error, error_by_chance, tally


def test_a_hand_worked_tally():
    forecast = np.array([0.0, 0.05, 0.2, 0.22, 0.8, 0.95, 1.0])
    totals = tally(forecast, np.array([1, 1, 0, 1, 1, 0, 0], bool))
    assert totals[0].tolist() == [2, 0, 2, 0, 0, 0, 0, 0, 1, 0, 2]
    # The nearly certain forecasts are left out, however wrong.
    assert calibration_error(totals) == pytest.approx((abs(0.42 - 1) + abs(0.8 - 1)) / 3)


def test_certain_forecasts_have_no_error_to_measure():
    totals = tally(np.array([0.0, 1.0]), np.array([False, True]))
    assert np.isnan(calibration_error(totals))
    assert np.isnan(error_by_chance(totals[None], np.random.default_rng(0)))


def trials(rng, count, bias=0.0):
    """In each trial all cells are right or wrong together, as far as they can be."""
    forecasts = rng.uniform(0.1, 0.8, (count, 50))
    return np.array([tally(forecast, rng.random() < forecast + bias) for forecast in forecasts])


def test_a_bias_is_measured():
    totals = trials(np.random.default_rng(0), 3000, bias=0.15).sum(axis=0)
    assert calibration_error(totals) == pytest.approx(0.15, abs=0.02)


def test_the_error_by_chance_is_what_honest_forecasts_show():
    rng = np.random.default_rng(1)
    honest = np.mean([calibration_error(trials(rng, 50).sum(axis=0)) for _ in range(100)])
    assert error_by_chance(trials(rng, 50, bias=0.1), rng) == pytest.approx(honest, rel=0.2)
