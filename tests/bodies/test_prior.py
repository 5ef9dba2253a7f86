import numpy as np
import pytest

from gravexp.bodies import prior
from gravexp.bodies.compactness import boundary_faces, compactness_for
from gravexp.bodies.prior import draw_from_prior
from gravexp.errors import InputError
from tests.bodies.problems import SMALL, faces


def test_draws_follow_the_prior(monkeypatch):
    monkeypatch.setattr(prior, "_STEPS_PER_CELL", 300)
    scene, rng = SMALL["plain"][0], np.random.default_rng(0)
    problem = scene.problem(1e6, priors=[{"size": (7, 10)}])
    labels = scene.brute_force(problem)
    weights = scene.probabilities(problem, labels, 0.5, gaussian=False)
    draws = np.array([draw_from_prior(problem, rng, 0.5) for _ in range(200)])
    np.testing.assert_allclose(draws.mean(axis=0), weights @ labels, atol=0.1)
    assert draws.sum(axis=1).mean() == pytest.approx(weights @ labels.sum(axis=1), abs=0.2)


def test_a_draw_needs_a_least_size():
    with pytest.raises(InputError, match="least size"):
        draw_from_prior(SMALL["plain"][1], np.random.default_rng(0), 1.0)


@pytest.mark.parametrize("axes", [2, 3])
def test_finer_cells_keep_the_energy_that_shapes_a_body(axes):
    floor = compactness_for(1e30, axes)
    coarse, fine = (compactness_for(200 * k**axes, axes) - floor for k in (1, 2))
    assert fine * 2 ** (axes - 1) == pytest.approx(coarse)


@pytest.mark.parametrize("shape", [(5, 4), (3, 3, 3)])
def test_the_faces_of_random_masks(shape):
    masks = np.random.default_rng(0).random((300, *shape)) < 0.85
    assert list(boundary_faces(masks, len(shape))) == [faces(mask.astype(int)) for mask in masks]
