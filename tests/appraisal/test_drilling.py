import numpy as np
import pytest

from gravexp.appraisal.drilling import Prices, Sites, drilling_plan, expected_cost
from gravexp.bodies.ensemble import pack
from gravexp.physics.grid import Grid
from gravexp.physics.ground import column_centres
from gravexp.physics.holes import heading

SECTION = Grid((0.0, -30.0), (10.0, 10.0), (4, 3))


def supports(*pictures):
    """Each is drawn as seen in a section, top row first."""
    cells = [[[cell == "#" for cell in row] for row in rows.split()] for rows in pictures]
    return pack(np.array([np.array(each)[::-1].T.ravel() for each in cells]))


def vertical(grid, reach=np.inf):
    collars = np.pad(column_centres(grid), [(0, 0), (0, 1)])
    down = np.tile(-np.eye(grid.ndim)[-1], (len(collars), 1))
    return Sites(collars, down, np.full(len(collars), reach))


def test_the_second_hole_goes_where_the_first_tells_least():
    bits = supports("##.. .#.. ....", ".... ##.. ##..", ".... .... ...#")
    weights = np.array([0.5, 0.3, 0.2])
    first, second = drilling_plan(bits, weights, SECTION, vertical(SECTION))
    assert first == pytest.approx((1, 25, 3.75, 20, 0.8, 0.8, 25))  # thicker than at site 0
    assert second == pytest.approx((3, 35, 20, 10, 1, 1, 35))
    assert expected_cost([first, second]) == pytest.approx(25 + 0.2 * 35)
    [short] = drilling_plan(bits, weights, SECTION, vertical(SECTION, reach=8))
    assert (short.depth, short.cumulative) == (8, 0.5)


def test_each_inclined_hole_is_the_likeliest_given_the_misses():
    rng, grid = np.random.default_rng(0), Grid((0, 5.0, -50.0), (20, 30, 10.0), (4, 3, 5))
    masks, weights = rng.random((150, grid.size)) < 0.06, rng.random(150)
    collars = np.pad(rng.uniform(5, 80, (40, 2)), [(0, 0), (0, 1)])
    steps = heading(rng.uniform(0, 360, 40), rng.uniform(40, 90, 40))
    points = collars[:, None] + np.arange(0.005, 80, 0.01)[:, None] * steps[:, None]
    index = ((points - grid.origin) // grid.spacing).astype(int)
    inside = ((index >= 0) & (index < grid.shape)).all(axis=2)
    cells = [np.ravel_multi_index(i[ok].T, grid.shape) for i, ok in zip(index, inside, strict=True)]
    hits = np.column_stack([masks[:, np.unique(own)].any(axis=1) for own in cells])
    plan = drilling_plan(pack(masks), weights, grid, Sites(collars, steps, np.full(40, np.inf)), 4)
    assert len(plan) == 4
    for hole in plan:
        chances = weights @ hits / weights.sum()
        assert (hole.site, hole.probability) == (chances.argmax(), pytest.approx(chances.max()))
        weights = weights * ~hits[:, hole.site]


def test_a_budget_buys_two_short_holes_rather_than_one_long():
    bits = supports("#... .... ....", ".#.. .... ....", ".... .... ...#")
    weights, sites = np.array([0.3, 0.3, 0.4]), vertical(SECTION)

    def plan(**prices):
        return drilling_plan(bits, weights, SECTION, sites, 5, Prices(**prices))

    assert drilling_plan(bits, weights, SECTION, sites)[0].site == 3
    assert [hole.site for hole in plan(per_metre=2, budget=70)] == [0, 1]
    assert [hole.site for hole in plan(per_metre=2)] == [0, 1, 3]
    assert [hole.site for hole in plan(per_hole=100, budget=140)] == [3]
    assert plan(per_hole=100, budget=90) == []
    for budget in (5, 31, 52, 200):
        assert 0 < sum(hole.cost for hole in plan(budget=budget)) <= budget
