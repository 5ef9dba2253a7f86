"""The kernels are Choclo's, on the walls, edges and corners of cells as well as off them."""

import itertools

import numpy as np
import pytest
from choclo import prism

from gravexp.physics.corners import second_derivatives, upward_derivative

WALLS = np.array([-30.0, 0.0, 20.0, 70.0])
STATIONS = np.array(list(itertools.product([-45.0, 0.0, 8.0, 70.0], repeat=3)))
OFFSETS = [WALLS[:, None] - STATIONS[:, axis] for axis in range(3)]


def by_choclo(name):
    x, y, z = np.broadcast_arrays(OFFSETS[0][:, None, None], OFFSETS[1][:, None], OFFSETS[2])
    with np.errstate(invalid="ignore"):
        nodes = np.vectorize(getattr(prism, name))(x, y, z, np.sqrt(x * x + y * y + z * z))
    return np.diff(np.diff(np.diff(nodes, axis=0), axis=1), axis=2)


def test_the_upward_derivative():
    np.testing.assert_allclose(upward_derivative(*OFFSETS, 1.0), by_choclo("kernel_u"), atol=1e-11)


@pytest.mark.parametrize("name", ["ee", "nn", "uu", "en", "eu", "nu"])
def test_each_second_derivative(name):
    weights = np.zeros((3, 3))
    weights[tuple(map("enu".index, name))] = 0.5
    found = second_derivatives(*OFFSETS, weights + weights.T)
    np.testing.assert_allclose(found, by_choclo(f"kernel_{name}"), atol=1e-13)
