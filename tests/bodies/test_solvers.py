"""What montage and the sampler both promise."""

from dataclasses import replace

import numpy as np
import pytest

from gravexp.bodies.fields import predict
from gravexp.bodies.montage import MontageOptions, montage
from gravexp.bodies.sampler import SamplerOptions, sample
from gravexp.bodies.search import best_fit
from tests.bodies.problems import NORMS, SMALL, Scene, all_supports, as_set, keeps_priors, region

SOLVERS = {
    "montage": lambda p, seed=0, threads=1: montage(
        p, np.random.default_rng(seed), MontageOptions(16, 60), threads
    ),
    "sampler": lambda p, seed=0, threads=1: sample(
        p, np.random.default_rng(seed), SamplerOptions(samples=60, budget=400_000), threads
    ),
}


@pytest.fixture(params=SOLVERS)
def solve(request):
    return SOLVERS[request.param]


@pytest.mark.parametrize("name", SMALL)
def test_montage_finds_admissible_supports_only(name):
    labels = SOLVERS["montage"](SMALL[name][1]).supports.labels()
    assert len(as_set(labels)) == len(labels) >= 3
    assert as_set(labels) <= as_set(all_supports(name))


@pytest.mark.parametrize("seed", range(6))
def test_shape_rules_hold_on_random_problems(solve, seed):
    rng = np.random.default_rng(seed)
    shape = (16, 9) if seed % 2 else (8, 7, 6)
    corner = [rng.integers(0, n - 4) for n in shape]
    box = tuple(slice(low, low + rng.integers(3, 5)) for low in corner)
    scene = Scene(shape, [box], (rng.choice([-0.3, 0.2]),), 0.05, seed, background=seed % 3)
    problem = scene.problem(1.8, min_neighbours=int(rng.integers(1, len(shape) + 1)))
    ensemble = solve(problem, seed)
    assert len(ensemble) > 3
    assert scene.admits(problem, ensemble.supports.labels()).all()
    assert ensemble.weights.sum() == pytest.approx(1)


def test_misfit_and_background_rebuild_the_data(solve):
    scene, problem = SMALL["background"]
    supports = solve(problem).supports
    body_field = 0.3 * supports.labels() @ scene.rows
    residuals = scene.observed - body_field - supports.background @ problem.fit.basis
    np.testing.assert_allclose(residuals, scene.residuals(problem, supports.labels()), atol=1e-12)
    np.testing.assert_allclose(residuals, problem.fit.observed - predict(problem, supports))
    np.testing.assert_allclose(supports.misfit, NORMS["rms"](residuals))


def test_results_do_not_depend_on_threads(solve):
    problem = Scene((16, 8), [np.s_[5:10, 3:6]], noise=0.04).problem()
    one, three = solve(problem, threads=1), solve(problem, threads=3)
    np.testing.assert_array_equal(one.supports.bits, three.supports.bits)
    np.testing.assert_array_equal(one.weights, three.weights)


def test_an_unreachable_tolerance_leaves_the_closest_support(solve):
    scene = SMALL["plain"][0]
    problem, lenient = scene.problem(0.01), scene.problem(2)
    least = NORMS["rms"](scene.residuals(lenient, all_supports("plain"))).min()
    ensemble = solve(problem)
    assert len(ensemble) == 0
    assert ensemble.closest.misfit[0] == pytest.approx(least)
    assert best_fit(problem, np.random.default_rng(0)).misfit[0] == pytest.approx(least)


def test_a_far_borehole_is_reached(solve):
    shape = (20, 10)
    scene = Scene(shape, [np.s_[6:13, 2:7]], noise=0.08)
    hole = {"required": region(shape, np.s_[15, 1:4]), "allowed": ~region(shape, np.s_[15, 4:])}
    problem = scene.problem(1.8, priors=[hole])
    labels = solve(problem).supports.labels()
    assert len(labels) > 3
    assert all(keeps_priors(problem, row.reshape(shape)) for row in labels)


def test_a_guess_is_a_start_and_no_prior(solve):
    scene = Scene((20, 10), [np.s_[3:8, 4:8]], noise=0.03)
    wrong = region((20, 10), np.s_[14:18, 1:5])
    ensemble = solve(scene.problem(priors=[{"guess": wrong}]))
    assert ensemble.weights @ ensemble.supports.labels()[:, wrong].mean(axis=1) < 0.1


def test_a_dense_and_a_light_body_are_both_found(solve):
    boxes = [np.s_[2:6, 3:6], np.s_[12:16, 3:6]]
    scene = Scene((18, 7), boxes, contrasts=(0.4, -0.3), noise=0.02)
    ensemble = solve(scene.problem(1.6))
    for label in (1, 2):
        share = ensemble.weights @ (ensemble.supports.labels() == label)
        assert share[scene.truth.ravel() == label].mean() > 0.55


def test_like_bodies_are_numbered_along_x(solve):
    scene = Scene((18, 6), [np.s_[2:5, 2:5], np.s_[12:15, 2:5]], contrasts=(0.3, 0.3), noise=0.03)
    labels = solve(scene.problem(1.7)).supports.labels()
    assert len(labels) > 3
    assert all(np.flatnonzero(row == 1).mean() < np.flatnonzero(row == 2).mean() for row in labels)


def test_a_contrast_range_is_explored_and_each_support_fits_at_its_own(solve):
    scene = Scene((18, 10), [np.s_[6:12, 3:7]], noise=0.04)
    problem = scene.problem(1.7, priors=[{"contrast": (0.2, 0.4)}])
    ensemble = solve(problem)
    contrast, labels = ensemble.supports.contrast[:, 0], ensemble.supports.labels()
    assert (contrast.min(), contrast.max()) == (0.2, 0.4)
    assert 0.25 < ensemble.weights @ contrast < 0.35
    assert len(as_set(labels)) == len(labels)
    for value in np.unique(contrast):
        known = replace(problem, bodies=(replace(problem.bodies[0], contrast=(value, value)),))
        assert scene.admits(known, labels[contrast == value]).all()
