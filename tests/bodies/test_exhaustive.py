import numpy as np
import pytest

from gravexp.bodies import exhaustive
from gravexp.bodies.exhaustive import enumerate_supports
from gravexp.errors import InputError
from tests.bodies.problems import SMALL, Scene, all_supports, as_set, is_well_shaped


@pytest.mark.parametrize("name", SMALL)
def test_finds_what_brute_force_finds_with_the_stated_weights(name):
    scene, problem = SMALL[name]
    ensemble = enumerate_supports(problem, "gaussian", 0.4)
    labels = ensemble.supports.labels()
    assert len(labels) == len(all_supports(name)) > 5
    assert as_set(labels) == as_set(all_supports(name))
    assert ensemble.complete
    np.testing.assert_allclose(ensemble.weights, scene.probabilities(problem, labels, 0.4, True))


def test_a_ring_is_a_hole_in_a_plane_and_no_hole_in_space():
    for shape, expected in (((3, 3), False), ((3, 3, 1), True)):
        scene = Scene(shape, [np.s_[:]])
        found = as_set(enumerate_supports(scene.problem(100)).supports.labels())
        ring = np.array([1, 1, 1, 1, 0, 1, 1, 1, 1], np.uint8)
        assert (ring.tobytes() in found) is expected


def test_takes_a_grid_at_its_limit():
    scene = Scene((16, 4), [np.s_[6:9, 2:4]], noise=0.02)
    labels = enumerate_supports(scene.problem(1.5)).supports.labels()
    assert scene.truth.tobytes() in as_set(labels)
    assert all(is_well_shaped(row.reshape(16, 4) > 0, 2) for row in labels)


def test_refuses_past_its_limits(monkeypatch):
    with pytest.raises(InputError, match=r"64 cells, and 65 .* solver=sampler"):
        enumerate_supports(Scene((13, 5), [np.s_[2:4, 2:4]]).problem())
    monkeypatch.setattr(exhaustive, "MAX_BRANCHES", 50)
    with pytest.raises(InputError, match="50 branches"):
        enumerate_supports(SMALL["plain"][1])
    monkeypatch.setattr(exhaustive, "MAX_BRANCHES", 10**9)
    monkeypatch.setattr(exhaustive, "MAX_SUPPORTS", 3)
    with pytest.raises(InputError, match="3 supports"):
        enumerate_supports(SMALL["plain"][1])
