import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.physics.background import background_shapes
from gravexp.physics.noise import draw_noise, noise_covariance
from gravexp.plugins.registry import NOISE_MODELS

STATIONS = np.column_stack([100.0 * np.arange(6), np.zeros(6)])


@pytest.mark.parametrize("kind", NOISE_MODELS.built_in())
def test_draws_have_the_stated_covariance(kind):
    rng, levels = np.random.default_rng(0), np.linspace(1, 2, 6)
    draws = np.array([draw_noise(kind, STATIONS, levels, rng) for _ in range(4000)])
    stated = noise_covariance(kind, STATIONS, levels)
    stated = np.diag(levels**2) if stated is None else stated
    assert np.abs((draws.T @ draws / len(draws) - stated) / np.outer(levels, levels)).max() < 0.12


def test_averaged_noise_is_a_running_mean_of_three():
    mean = sum(np.eye(6, 8, shift) for shift in range(3)) / np.sqrt(3)
    np.testing.assert_allclose(noise_covariance("averaged", STATIONS, 1.0), mean @ mean.T)


def test_correlation_falls_to_one_over_e_at_its_length_even_with_repeated_stations():
    stations = np.vstack([STATIONS, STATIONS[:1]])
    assert noise_covariance("correlated", stations, 1.0, 300)[0, 3] == pytest.approx(1 / np.e)
    errors = draw_noise("correlated", stations, 1.0, np.random.default_rng(0))
    assert errors[0] == pytest.approx(errors[-1], abs=1e-3)


def test_uniform_noise_is_bounded_and_outliers_are_not():
    rng, stations = np.random.default_rng(0), np.zeros((5000, 2))
    assert np.abs(draw_noise("uniform", stations, 1.0, rng)).max() < np.sqrt(3)
    assert np.abs(draw_noise("outliers", stations, 1.0, rng)).max() > 6


def test_a_linear_background_spans_every_plane():
    stations = np.random.default_rng(0).uniform(6e6, 6.001e6, (9, 3))
    shapes, plane = background_shapes(stations, "linear"), stations @ [1e-3, 2e-3, 0]
    np.testing.assert_allclose(np.linalg.lstsq(shapes.T, plane)[0] @ shapes, plane)
    assert [len(background_shapes(stations, kind)) for kind in ("none", "constant")] == [0, 1]


def test_unknown_names_are_answered_with_the_known_ones():
    with pytest.raises(InputError, match="uniform"):
        noise_covariance("pink", STATIONS, 1.0)
    with pytest.raises(InputError, match="linear"):
        background_shapes(STATIONS, "cubic")
