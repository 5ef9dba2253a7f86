import numpy as np
import pytest
from scipy.optimize import least_squares

from gravexp.blocks.corrections import Scaling
from gravexp.blocks.joint import solve_jointly
from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.blocks.mixing import mix
from gravexp.blocks.starts import starting_model
from gravexp.blocks.steps import Options

each_criterion = pytest.mark.parametrize("criterion", ["residual", "correction"])


def mixed(own, partner, kind, weights):
    model = own.copy()
    model[kind] = weights[0] * own[kind] + weights[1] * partner[kind] + weights[2]
    return model


def starts_of(*maps):
    return tuple(survey.fit(starting_model(survey, 0)) for survey in maps)


@each_criterion
def test_the_weights_of_properties_minimise_their_criterion(ground, criterion):
    site = ground()
    survey, own, partner = site.map(), site.model(), site.model()
    fit = survey.fit(own)

    def terms(weights):
        residual = survey.fit(mixed(own, partner, VALUE, weights)).residual
        corrections = Scaling.of(fit, (2, 0)).corrections(residual)
        return residual if criterion == "residual" else corrections[VALUE].ravel()

    after, weights = mix(fit, partner, VALUE, criterion, (2, 0))
    np.testing.assert_allclose(weights, least_squares(terms, [1, 0, 0]).x, atol=1e-5)
    np.testing.assert_allclose(after.model, mixed(own, partner, VALUE, weights))


@each_criterion
@pytest.mark.parametrize("field", ["gravity", "magnetic"])
def test_mixing_depths_finds_a_truth_that_lies_in_their_span(ground, criterion, field):
    site = ground()
    own, partner = site.model(), site.model()
    truth = mixed(own, partner, DEPTH, [0.4, 0.7, -12])
    fit = site.map(truth, field, noise=0).fit(own)
    for _ in range(6):
        fit, _ = mix(fit, partner, DEPTH, criterion, (0, 2))
    np.testing.assert_allclose(fit.model, truth, rtol=1e-6)


@each_criterion
def test_a_partner_that_repeats_the_model_makes_no_trouble(ground, criterion):
    site = ground()
    flat = np.array([[0.1, 0.1], [100, 300]])[:, :, None] * np.ones(8)
    fit = site.map().fit(flat)
    after, weights = mix(fit, flat, VALUE, criterion, (0, 0))
    assert np.isfinite(weights).all()
    assert after.misfit < fit.misfit


@each_criterion
def test_both_fields_reach_their_noise(ground, criterion):
    site = ground()
    truth = site.model()
    starts = starts_of(site.map(truth), site.map(truth, "magnetic"))
    solution = solve_jointly(starts, Options(), criterion)
    assert solution.misfits[-1].max() < 1.1
    assert solution.weights[..., 1].any(axis=0).all()


def test_with_nothing_shared_a_field_ignores_the_other(ground):
    site = ground()
    gravity, options = site.map(), Options(iterations=15)
    others = [starts_of(gravity, site.map(field="magnetic")) for _ in range(2)]
    alone, joint = (
        [solve_jointly(starts, options, shared=shared).models[0] for starts in others]
        for shared in ((), (VALUE, DEPTH))
    )
    np.testing.assert_array_equal(*alone)
    assert not np.allclose(*joint)
