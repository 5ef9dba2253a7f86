import numpy as np
import pytest

from gravexp.bodies import convergence
from gravexp.bodies.chain import Chain
from gravexp.bodies.consensus import consensus
from gravexp.bodies.ensemble import unpack
from gravexp.bodies.exhaustive import enumerate_supports
from gravexp.bodies.fields import evaluate
from gravexp.bodies.sampler import SamplerOptions, sample
from gravexp.bodies.search import Search
from gravexp.errors import InputError
from tests.bodies.problems import SMALL, Scene, all_supports, as_set, faces, localization

TARGETS = [("flat", 0.0), ("gaussian", 0.4)]


def assert_samples_the_target(name, likelihood, compactness):
    scene, problem = SMALL[name]
    labels = all_supports(name)
    weights = scene.probabilities(problem, labels, compactness, likelihood == "gaussian")
    options = SamplerOptions(likelihood, compactness, samples=10_000)
    ensemble = sample(problem, np.random.default_rng(0), options)
    found = ensemble.supports.labels()
    assert as_set(found) <= as_set(labels)
    np.testing.assert_allclose(localization(ensemble), weights @ (labels > 0), atol=0.025)
    mean_faces = [
        share @ [faces(row.reshape(scene.shape)) for row in rows]
        for share, rows in ((ensemble.weights, found), (weights, labels))
    ]
    assert mean_faces[0] == pytest.approx(mean_faces[1], abs=0.15)
    np.testing.assert_array_equal((found > 0).any(axis=0), (labels > 0).any(axis=0))
    np.testing.assert_array_equal((found > 0).all(axis=0), (labels > 0).all(axis=0))


@pytest.mark.parametrize("target", TARGETS, ids=str)
@pytest.mark.parametrize("name", SMALL)
def test_matches_brute_force(name, target):
    assert_samples_the_target(name, *target)


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_tempering_keeps_the_target(monkeypatch, target):
    monkeypatch.setattr(convergence, "_STIFF", 0.0)
    assert_samples_the_target("plain", *target)


@pytest.mark.parametrize("seed", range(4))
def test_matches_enumeration_on_random_problems(seed):
    rng = np.random.default_rng(seed)
    x, z = rng.integers(0, 4), rng.integers(0, 2)
    problem = Scene((7, 4), [np.s_[x : x + 3, z : z + 3]], noise=0.05, seed=seed).problem(2.5)
    target = ("flat", "gaussian")[seed % 2], rng.uniform(0, 1)
    ensemble = sample(problem, rng, SamplerOptions(*target))
    assert ensemble.convergence.converged
    exact = localization(enumerate_supports(problem, *target))
    np.testing.assert_allclose(localization(ensemble), exact, atol=0.025)


def test_tempering_finds_the_one_body_that_precise_data_allow():
    scene = Scene((14, 7), [np.s_[4:10, 2:5]], noise=0.001)
    ensemble = sample(scene.problem(1.5), np.random.default_rng(0))
    np.testing.assert_array_equal(
        ensemble.supports.labels(int(ensemble.weights.argmax())), scene.truth.ravel()
    )


@pytest.fixture(scope="module")
def wide():
    scene = Scene((24, 12), [np.s_[8:16, 4:9]], noise=0.03)
    problem = scene.problem(1.6)
    return scene, problem, sample(problem, np.random.default_rng(0), SamplerOptions(samples=500))


def test_two_seeds_agree_as_well_as_promised(wide):
    _, problem, first = wide
    second = sample(problem, np.random.default_rng(1))
    one, other = localization(first), localization(second)
    assert first.convergence.converged
    assert np.abs(one - other)[one > 0.05].mean() < 0.04


def test_limit_searches_widen_the_envelope_and_carry_no_weight(wide):
    scene, problem, ensemble = wide
    labels, drawn = ensemble.supports.labels(), ensemble.weights > 0
    assert drawn.sum() <= 500
    assert labels.any(axis=0).sum() > 1.1 * labels[drawn].any(axis=0).sum()
    assert scene.admits(problem, labels[~drawn]).all()


def test_the_consensus_agrees_with_the_draws_better_than_any_draw(wide):
    _, problem, ensemble = wide
    draws, misfit = ensemble.supports.bits[:300:10], ensemble.supports.misfit[:300:10].max()
    best = consensus(Search(problem, np.random.default_rng(0)), draws, misfit)
    assert evaluate(problem, best).misfit[0] <= 1.0001 * misfit
    cells = unpack(np.concatenate([draws, best])[:, 0], problem.cells)
    phi = cells[:-1].mean(axis=0)
    agreement = cells @ phi / (cells.sum(axis=1) + phi.sum())
    assert agreement[-1] > agreement[:-1].max()


def test_chains_that_outgrow_their_penalties_are_tuned_again(wide, monkeypatch):
    warm_up, tuned = Chain.warm_up, set()

    def first_too_mildly(chain, steps):
        warm_up(chain, steps)
        if id(chain) not in tuned:
            chain.energy = chain.energy._replace(spur_penalty=-2.0)
        tuned.add(id(chain))

    monkeypatch.setattr(Chain, "warm_up", first_too_mildly)
    ensemble = sample(wide[1], np.random.default_rng(0), SamplerOptions(budget=20_000_000))
    assert ensemble.convergence.converged
    assert np.abs(localization(ensemble) - localization(wide[2])).max() < 0.2


def test_a_spent_budget_is_reported(wide):
    report = sample(wide[1], np.random.default_rng(0), SamplerOptions(budget=20_000)).convergence
    assert not report.converged
    assert report.steps <= 21_000


def test_the_gaussian_likelihood_needs_a_noise_level():
    with pytest.raises(InputError, match=r"noise\.level"):
        sample(SMALL["plain"][0].problem(noise=None), np.random.default_rng(0))
