"""The prior's allowance for size and elongation."""

import numpy as np
import pytest

from gravexp.bodies import convergence
from gravexp.bodies.compactness import allowance_for, compactness_for
from gravexp.bodies.fit import prepare_fit
from gravexp.bodies.prior import draw_from_prior
from gravexp.bodies.problem import Body, Problem, Tolerance
from gravexp.bodies.sampler import SamplerOptions, sample
from gravexp.physics.background import background_shapes
from gravexp.physics.gravity import gravity_sensitivity
from gravexp.physics.grid import Grid
from tests.bodies.problems import SMALL, all_supports, localization


def allowance_of(body, rates):
    """From the principal axes, which the sampler never computes."""
    cells = np.argwhere(body)
    count, axes = cells.shape
    variances = np.linalg.eigvalsh(np.cov(cells.T, bias=True)) + 1 / 12
    stretch = np.sqrt(np.mean(1 / variances) * variances.prod() ** (1 / axes))
    return count ** (1 - 1 / axes) * (rates.size + rates.elongation * np.log(stretch))


@pytest.mark.parametrize(("name", "stiff"), [*((name, 60.0) for name in SMALL), ("plain", 0.0)])
def test_the_sampler_matches_brute_force(name, stiff, monkeypatch):
    monkeypatch.setattr(convergence, "_STIFF", stiff)
    (scene, problem), labels = SMALL[name], all_supports(name)
    compactness = {2: 1.3, 3: 0.9}[len(scene.shape)]
    rates, bodies = allowance_for(compactness, len(scene.shape)), range(1, labels.max() + 1)
    refunds = [
        sum(allowance_of(row.reshape(scene.shape) == body, rates) for body in bodies)
        for row in labels
    ]
    weights = scene.probabilities(problem, labels, compactness, False) * np.exp(refunds)
    options = SamplerOptions("flat", compactness, samples=10_000, allowance=True)
    ensemble = sample(problem, np.random.default_rng(0), options)
    expected = weights @ (labels > 0) / weights.sum()
    np.testing.assert_allclose(localization(ensemble), expected, atol=0.025)


def test_a_ball_under_a_noisy_map_keeps_its_size():
    grid = Grid((0.0, 0.0, -800.0), (50.0, 50.0, 50.0), (20, 20, 16))
    line = np.linspace(-500, 1500, 11)
    stations = np.array([(x, y, 1.0) for x in line for y in line])
    rows = gravity_sensitivity(grid, stations)
    ball = np.linalg.norm(grid.centres() - [500, 500, -400], axis=1) < 200
    field = 0.4 * rows[ball].sum(axis=0)
    noise = 0.05 * field.max()
    fit = prepare_fit(rows, field, background_shapes(stations, "constant"))
    problem = Problem(grid.shape, fit, (Body((0.4, 0.4)),), Tolerance(3 * noise), noise)

    def share_found(allowance):
        options = SamplerOptions(budget=3_000_000, limits=False, allowance=allowance)
        return localization(sample(problem, np.random.default_rng(0), options)).sum() / ball.sum()

    assert share_found(False) < 0.8
    assert share_found(None) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("least", [12, 40])
def test_no_body_grows_for_free_where_the_data_are_blind(least):
    shape = (24, 24, 24)
    fit = prepare_fit(np.ones((np.prod(shape), 1)), np.ones(1))
    problem = Problem(shape, fit, (Body((1.0, 1.0), size=(least, 1e9)),), Tolerance(1.0))
    body = draw_from_prior(problem, np.random.default_rng(0), compactness_for(least, 3), True)
    assert least <= body.sum() < 2 * least
