import numpy as np
import pytest

from gravexp.physics.background import background_shapes
from gravexp.physics.gravity import prism_gravity
from gravexp.physics.host import host_modes, layer_shares
from gravexp.physics.magnetics import prism_magnetics
from gravexp.physics.point_sources import fitted_response, point_fields
from gravexp.physics.rough_rock import ROCKS, rough_field


def scattered(axes, count, relief=0.0):
    rng = np.random.default_rng(axes)
    return rng.uniform(0, 1, (count, axes)) * [*[3000] * (axes - 1), relief]


def unit_cubes(points):
    return (points[:, :, None] + [-0.5, 0.5]).reshape(len(points), -1)


@pytest.mark.parametrize("axes", [2, 3])
def test_a_point_attracts_like_a_small_prism(axes):
    stations, points = scattered(axes, 30, 50), scattered(axes, 4) - 300 * np.eye(axes)[-1]
    expected = prism_gravity(unit_cubes(points), stations)
    np.testing.assert_allclose(point_fields(points, stations), expected, rtol=1e-3)


@pytest.mark.parametrize("axes", [2, 3])
def test_a_response_fitted_to_one_source_predicts_the_magnetic_field_of_others(axes):
    stations, points = scattered(axes, 30, 50), scattered(axes, 4) - 300 * np.eye(axes)[-1]
    fields = prism_magnetics(unit_cubes(points), stations, (35.0, 20.0, 50_000.0))
    response = fitted_response(stations, points[:1], fields[:1])
    predicted = point_fields(points, stations, response)
    np.testing.assert_allclose(predicted, fields, atol=1e-3 * np.abs(fields).max())


@pytest.mark.parametrize("correlated", [False, True])
def test_modes_drop_the_background_and_whiten_the_noise(correlated):
    stations = scattered(2, 40)
    errors = np.linspace(1, 3, 40)
    distances = np.abs(stations[:, :1] - stations[:, 0])
    covariance = np.outer(errors, errors) * (np.exp(-distances / 100) if correlated else np.eye(40))
    background = background_shapes(stations, "linear")
    modes = host_modes(stations, background, covariance if correlated else errors)
    assert np.abs(modes.analysis @ background.T).max() < 1e-6
    white = modes.analysis @ covariance @ modes.analysis.T / np.mean(errors**2)
    np.testing.assert_allclose(white, np.eye(38), atol=1e-8)
    np.testing.assert_allclose(modes.analysis @ modes.synthesis.T, np.eye(38), atol=1e-8)


@pytest.mark.parametrize("axes", [2, 3])
def test_a_layer_has_the_covariance_of_a_sheet_of_random_masses(axes):
    stations = scattered(axes, 150)
    modes = host_modes(stations, background_shapes(stations, "linear"))
    squares = np.square(stations[:, None] - stations).sum(axis=2)
    covariance = (1 + squares / (2 * modes.depths[1]) ** 2) ** (-axes / 2)
    variances = np.einsum("km,mn,kn->k", modes.analysis, covariance, modes.analysis)
    variances *= 150 / variances.sum()
    np.testing.assert_allclose(modes.layers[1, :12], variances[:12], rtol=0.1)


def test_a_rising_slope_moves_the_variance_to_deep_layers():
    shares = np.zeros(3)
    layer_shares(np.log(2), 0.0, shares)
    np.testing.assert_allclose(shares, np.array([1, 2, 4]) / 7)


@pytest.mark.parametrize("kind", ROCKS)
def test_a_rough_host_is_smooth_from_station_to_station_and_has_no_trend(kind):
    stations = np.column_stack([np.linspace(0, 3000, 200), np.zeros(200)])
    field = rough_field(kind, stations, np.random.default_rng(0))
    assert field.std() == pytest.approx(1)
    assert np.abs(np.polyfit(stations[:, 0], field, 1)).max() < 1e-9
    assert np.diff(field).std() < 0.3
