import numpy as np
import pytest

from gravexp.physics.grid import Grid
from gravexp.physics.holes import cross_cells, desurvey, heading


def test_a_steady_turn_is_an_arc_of_a_circle_with_straight_ends():
    radius, quarter = 200.0, 100 * np.pi
    survey = np.array([[50, 0, 90], [50 + quarter / 3, 270, 60], [50 + quarter, 270, 0]])
    angles = np.linspace(0, np.pi / 2, 7)
    arc = np.column_stack([np.cos(angles) - 1, 0 * angles, -np.sin(angles)]) * radius - [0, 0, 50]
    np.testing.assert_allclose(desurvey(survey, 50 + radius * angles), arc, atol=1e-9)
    ends = desurvey(survey, np.array([20, 80 + quarter]))
    np.testing.assert_allclose(ends, [[0, 0, -20], [-230, 0, -250]], atol=1e-9)


def test_a_hole_that_swings_through_north_takes_the_short_way():
    [(east, north, _)] = desurvey(np.array([[0, 350, 45], [100, 10, 45]]), np.array([100.0]))
    assert (east, north) == pytest.approx((0, 70), abs=0.1)


@pytest.mark.parametrize("axes", [[0, 2], [0, 1, 2]])
def test_crossings_agree_with_small_steps(axes):
    rng = np.random.default_rng(0)
    grid = Grid(*(tuple(np.array(row)[axes]) for row in ([5e5, 7e6, -90], [20, 30, 10], [5, 4, 9])))
    starts = (rng.uniform(-20, 100, (30, 3)) + np.array([5e5, 7e6, -50]))[:, axes]
    steps = heading(rng.uniform(0, 360, 30), np.r_[90, 90, rng.uniform(30, 90, 28)])[:, axes]
    line, cell, entry, exit_ = cross_cells(grid, starts, steps, 120.0)
    along = np.arange(0.005, 120, 0.01)
    for number, (start, step) in enumerate(zip(starts, steps, strict=True)):
        index = ((start + along[:, None] * step - grid.origin) // grid.spacing).astype(int)
        inside = index[((index >= 0) & (index < grid.shape)).all(axis=1)]
        expected = 0.01 * np.bincount(np.ravel_multi_index(inside.T, grid.shape), None, grid.size)
        own = line == number
        found = np.bincount(cell[own], (exit_ - entry)[own], grid.size)
        np.testing.assert_allclose(found, expected, atol=0.011)
    assert len(set(line)) > 10
