import numpy as np
import pytest

from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.physics.gravity import prism_gravity

SIZES = np.array([1e-6, 1e-3])[:, None, None]


@pytest.mark.parametrize("field", ["gravity", "magnetic"])
@pytest.mark.parametrize("axes", [1, 2])
def test_the_response_matches_finite_differences_and_has_its_transpose(ground, axes, field):
    site = ground(axes)
    survey, model = site.map(field=field, background="linear"), site.model()
    fit, change = survey.fit(model), SIZES * site.rng.standard_normal(model.shape)
    [response] = fit.response(change[None])
    expected = (survey.fit(model + change).residual - survey.fit(model - change).residual) / 2
    np.testing.assert_allclose(response, expected, atol=1e-6 * np.abs(expected).max())
    assert np.sum(fit.back_project(fit.residual) * change) == pytest.approx(fit.residual @ response)


def test_jumps_add_up_to_the_contrast_of_each_layer(ground):
    site = ground()
    layout, model = site.layout, site.model()
    tops = (layout.ground - model[DEPTH]).ravel()
    bottoms = np.r_[tops[layout.plan.size :], np.full(layout.plan.size, layout.floor)]
    prisms = prism_gravity(np.c_[layout.walls, bottoms, tops], site.stations)
    expected = model[VALUE].cumsum(axis=0).ravel() @ prisms
    np.testing.assert_allclose(site.map().forward.field(model), expected)


def test_a_regional_field_is_fitted_with_the_blocks(ground):
    site = ground()
    truth = site.model()
    survey = site.map(truth, noise=0, background="linear")
    survey.observed[:] += 7 - 0.01 * site.stations[:, 0]
    assert survey.fit(truth).misfit < 1e-9
    np.testing.assert_allclose(survey.fit(truth).predicted, survey.observed)


def test_any_depths_are_brought_below_ground_and_into_order(ground):
    site = ground(layers=4)
    ordered = site.layout.order_depths(site.rng.uniform(-500, 1500, (50, 4, 8)))
    assert ordered.min() >= 15
    assert ordered.max() <= 700
    assert np.diff(ordered, axis=1).min() >= 15 - 1e-9
    np.testing.assert_allclose(site.layout.order_depths(ordered), ordered)
