from dataclasses import replace

import numpy as np
import pytest

from gravexp.blocks.consensus import solve_models
from gravexp.blocks.criterion import models_of
from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.blocks.starts import starting_model
from gravexp.blocks.steps import Options, take_step

PAPER = Options(memory=0, damping=0)


def three_starts(survey):
    return [survey.fit(starting_model(survey, rank)) for rank in (-1, 0, 1)]


@pytest.mark.parametrize(("axes", "options"), [(1, Options()), (2, Options()), (1, PAPER)])
def test_three_starts_reach_the_noise_and_cut_their_spread_tenfold(ground, axes, options):
    solution = solve_models(three_starts(ground(axes).map()), options)
    assert solution.misfits[0].min() > 3
    assert solution.misfits[-1].max() < 1.1
    assert (solution.spreads[-1] < solution.spreads[0] / 10).all()


@pytest.mark.parametrize("seed", range(6))
def test_no_step_raises_the_criterion_or_breaks_a_limit(ground, seed):
    """The maps contradict each other and no model within the limits fits, so the limits press."""
    site = ground(layers=1 + seed % 3, seed=seed)
    maps = [site.map(site.model() * [[[k]], [[1]]], value_range=(0.02, 0.12)) for k in (3, -1)]
    fits = [survey.fit(survey.confine(site.model())) for survey in maps * 2]
    options, earlier, pressed = replace(PAPER if seed % 2 else Options(), coupling=0.1), [], False
    for iteration in range(25):
        step = take_step(fits, options, iteration, earlier[-2:] if options.memory else [])
        criterion = step.criterion
        assert criterion([fit.map.fit(fit.model) for fit in step.fits]) <= criterion(fits)
        earlier.append(models_of(fits))
        fits = step.fits
        values, depths = models_of(fits)[:, VALUE], models_of(fits)[:, DEPTH]
        assert 0.02 <= values.min() <= values.max() <= 0.12
        assert np.diff(depths, axis=1, prepend=0).min() >= 15 - 1e-9
        assert depths.max() <= 700
        pressed |= np.isclose(depths, 15).any()
    assert pressed or options.damping


def test_singular_step_systems_do_no_harm(ground):
    """With no jumps a depth has no effect; with an exact fit there is nothing to correct."""
    site = ground()
    truth = site.model()
    survey = site.map(truth, noise=0)
    empty = solve_models([survey.fit(truth * [[[0]], [[1]]])] * 3, Options())
    assert empty.misfits[-1].max() <= 1
    exact = replace(survey, observed=0 * survey.observed).fit(truth * [[[0]], [[1]]])
    np.testing.assert_array_equal(take_step([exact] * 3, Options(), 0).fits[1].model, exact.model)


def test_with_the_density_known_the_depths_are_recovered(ground):
    site = ground(layers=1)
    truth = site.model()
    truth[VALUE] = 0.2
    survey = site.map(truth, noise=0, value_range=(0.2, 0.2), target=1e-4)
    np.testing.assert_allclose(solve_models(three_starts(survey), Options()).models[0], truth, 1e-3)


def test_uncoupled_models_are_those_of_separate_runs(ground):
    starts = three_starts(ground().map())
    together = solve_models(starts, Options(coupling=0))
    separate = [solve_models([start], Options()).models[0] for start in starts]
    np.testing.assert_array_equal(together.models, separate)
    assert together.spreads[-1, DEPTH] > together.spreads[0, DEPTH] / 2


def test_a_fit_that_is_out_of_reach_is_given_up(ground):
    solution = solve_models(
        three_starts(ground(layers=1).map(target=0.01)), Options(iterations=5000)
    )
    assert solution.iterations < 1000
    assert solution.misfits[-1].max() < 1.1
