import numpy as np
import pytest

from gravexp.bodies import modes, sampler
from gravexp.bodies.exhaustive import enumerate_supports
from gravexp.bodies.likelihood import build_likelihood
from gravexp.bodies.sampler import SamplerOptions, sample
from tests.bodies.problems import Scene, localization

STATIONS = 150
UNEVEN = np.linspace(0.8, 1.6, STATIONS)


@pytest.fixture(scope="module")
def scene():
    return Scene((7, 4), [np.s_[2:5, 1:4]], noise=0.25, background=2, count=STATIONS)


@pytest.fixture
def found(monkeypatch):
    """Collects the modes that the sampler runs on."""
    found = []

    def find_modes(*arguments):
        found.append(modes.find_modes(*arguments))
        return found[-1]

    monkeypatch.setattr(sampler, "find_modes", find_modes)
    return found


def assert_samples_the_target(problem, likelihood):
    ensemble = sample(problem, np.random.default_rng(0), SamplerOptions(likelihood, 0.4, 20_000))
    assert ensemble.convergence.converged
    exact = localization(enumerate_supports(problem, likelihood, 0.4))
    np.testing.assert_allclose(localization(ensemble), exact, atol=0.03)


@pytest.mark.parametrize(
    ("likelihood", "factor"), [("flat", 1), ("gaussian", 1), ("gaussian", UNEVEN)]
)
def test_chains_on_modes_keep_the_target(scene, found, likelihood, factor):
    assert_samples_the_target(scene.problem(1.02, noise=scene.noise * factor), likelihood)
    assert [len(one.problem.fit.observed) for one in found] == [16]


@pytest.fixture
def poor_modes(monkeypatch):
    """Only the first four directions are kept."""
    basis, kept = modes._basis, (np.arange(16)[:, None] < 4).astype(np.float32)
    monkeypatch.setattr(modes, "_basis", lambda *given: basis(*given)[:16] * kept)


def test_weights_make_up_for_poor_modes(scene, found, poor_modes, monkeypatch):
    monkeypatch.setattr(modes, "_LEAST_WEIGHT", 0.0)
    problem = scene.problem(1.02)
    assert_samples_the_target(problem, "gaussian")
    weights = found[0].weights(enumerate_supports(problem).supports)
    assert weights.max() <= 1 + 1e-4
    assert weights.min() < 0.1


def test_chains_give_up_modes_that_miss_too_much(scene, found, poor_modes, monkeypatch):
    monkeypatch.setattr(modes, "_LEAST_WEIGHT", 0.99)
    assert_samples_the_target(scene.problem(1.02), "gaussian")
    assert [one is None for one in found] == [False, False, True]


@pytest.mark.parametrize("bounds", [{"norm": "max"}, {"lower": 0.5}])
def test_only_an_upper_bound_on_the_rms_survives_a_projection(scene, bounds):
    problem = scene.problem(**bounds)
    near = np.packbits(scene.truth.ravel(), bitorder="little")[None, None]
    assert modes.find_modes(problem, build_likelihood(problem, "flat"), near) is None


def test_threads_change_nothing(scene):
    options = SamplerOptions(budget=100_000)
    one, two = (sample(scene.problem(1.1), np.random.default_rng(0), options, n) for n in (1, 2))
    np.testing.assert_array_equal(one.supports.bits, two.supports.bits)
    np.testing.assert_array_equal(one.weights, two.weights)
