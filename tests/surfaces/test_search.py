import itertools

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from gravexp.surfaces.bumps.descent import boxed_minimum
from gravexp.surfaces.bumps.draws import draw_surfaces
from gravexp.surfaces.bumps.model import Surface, SurfaceModel
from gravexp.surfaces.bumps.population import Population, Stage
from gravexp.surfaces.bumps.problem import SurfaceProblem
from gravexp.surfaces.bumps.refinement import refine_front
from gravexp.surfaces.bumps.space import Parameter, Space
from gravexp.surfaces.bumps.voronoi import initial_points, search_front, walk_in_cell
from gravexp.surfaces.columns import Columns
from gravexp.surfaces.front import hypervolume, knee
from gravexp.surfaces.fuzzy import And, Not, Or, Trapezoid

TRUTH = np.array([1000.0, 500.0, 1500.0])
X = np.linspace(-5000, 5000, 21)


def interval(low, high):
    return Trapezoid(low, low, high, high)


def one_bump(level, noise=0.05, background=None, epsilon=0.1):
    """Exact data of a bump whose level and amplitude are sought."""
    columns = Columns.over(np.array([[-5000.0, 5000.0]]), 250)
    model = SurfaceModel(
        (Surface(0.5, np.zeros((1, 1))),),
        np.column_stack([X, 0 * X]),
        columns,
        np.zeros(len(columns.bounds)),
    )
    priors = {"level": level, "amplitude": interval(100, 900), "width": TRUTH[2]}
    space = Space([Parameter(*item) for item in priors.items()], epsilon)
    return SurfaceProblem(model, space, model.field(TRUTH), noise, background)


def searched(problem, runs=200, resolution=1e-4):
    population = Population(problem)
    search_front(population, np.random.default_rng(0), 20, runs, resolution)
    return population


def aims(members):
    return np.array([(member.misfit, member.membership) for member in members]).T


def test_the_walk_stays_in_its_cell_and_its_cuts():
    rng = np.random.default_rng(1)
    sites = rng.random((4, 40))
    sites[0, 7] = 0.2
    cuts = np.tile([[0.0, 1.0], [0.0, 1.0]], (4, 1, 1))
    cuts[0] = [[0.1, 0.25], [0.3, 1.0]]
    points = np.array(
        [
            walk_in_cell(sites, 40, sites[:, 7].copy(), cuts, rng.permutation(4), rng.random(4))
            for _ in range(300)
        ]
    )
    distances = np.sort(np.linalg.norm(points[:, :, None] - sites, axis=1), axis=1)
    assert distances[:, 0] == pytest.approx(np.linalg.norm(points - sites[:, 7], axis=1))
    assert (distances[:, 1] - distances[:, 0]).min() < 0.005, "it never came near a wall"
    assert not ((points[:, 0] > 0.25) & (points[:, 0] < 0.3)).any()


def test_the_initial_population_keeps_above_epsilon_however_many_priors_have_gaps():
    gapped = And((interval(0, 10), Not(Trapezoid(1, 2, 8, 9))))
    space = Space([Parameter("p", gapped)] * 60 + [Parameter("q", interval(0, 1), start=0.9)], 0.5)
    points = initial_points(space, np.random.default_rng(0), 50)
    assert len(np.unique(points, axis=0)) == 50
    assert min(map(space.membership, points)) > 0.5
    assert points[:, -1].mean() > 0.65


def test_the_front_is_the_non_dominated_part_of_the_population():
    population = searched(one_bump(Trapezoid(800, 1600, 1600, 2000)))
    misfit, membership = aims(population.members)
    no_worse = (misfit[:, None] <= misfit) & (membership[:, None] >= membership)
    dominated = (no_worse & ~no_worse.T).any(axis=0)
    assert set(population.front) == set(itertools.compress(population.members, ~dominated))
    assert membership.min() > 0.1
    assert len(population.front) > 5


def test_the_search_stops_once_its_cells_are_small():
    population = searched(one_bump(interval(500, 2000)), runs=5000, resolution=1e-3)
    assert population.runs < 500
    found = population.problem.space.values(population.front[0].point)
    assert found == pytest.approx(TRUTH, rel=0.1)


def test_every_forward_run_is_counted_and_a_jacobian_costs_one_for_each_parameter(monkeypatch):
    problem = one_bump(Trapezoid(800, 1600, 1600, 2000))
    calls = []
    for name in ("field", "jacobian"):
        real = getattr(SurfaceModel, name)
        monkeypatch.setattr(
            SurfaceModel,
            name,
            lambda *args, name=name, real=real: calls.append(name) or real(*args),
        )
    population = searched(problem, runs=50)
    assert population.runs == len(calls) == 50
    refine_front(population, 90)
    assert population.runs == calls.count("field") + 2 * calls.count("jacobian") <= 140
    assert "jacobian" in calls


def test_the_refined_front_matches_that_of_a_fine_grid():
    problem = one_bump(Trapezoid(800, 1600, 1600, 2000))
    population, grid = searched(problem, runs=30), Population(problem)
    refine_front(population, 1000)
    for point in itertools.product(np.linspace(0, 0.7, 30), np.linspace(0.4, 0.8, 60)):
        grid.evaluate(np.array(point), Stage.INITIAL)
    misfit, membership = aims(population.front)
    for member in grid.front:
        ours = np.interp(member.membership, membership, misfit)
        assert ours - 0.05 <= member.misfit <= ours + 0.6


def test_refinement_crosses_the_gap_of_an_or():
    problem = one_bump(Or((interval(990, 1010), interval(1500, 4000))))
    population = Population(problem)
    population.evaluate(np.array([0.9, 0.5]), Stage.INITIAL)
    refine_front(population, 500)
    assert problem.space.values(population.front[-1].point) == pytest.approx(TRUTH, rel=1e-3)


def test_draws_have_the_spread_of_the_linearised_posterior():
    problem = one_bump(interval(500, 2000))
    best = problem.space.locate(TRUTH[:2])
    draws = draw_surfaces(Population(problem), best, np.random.default_rng(0), 150)
    jacobian = problem.jacobian(best)
    expected = np.sqrt(np.diag(np.linalg.inv(jacobian.T @ jacobian)))
    assert np.std([draw.point for draw in draws], axis=0) == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(("noise", "share"), [(100.0, 0.75), (0.05, 0.0)])
def test_draws_take_each_side_of_an_or_unless_the_data_exclude_one(noise, share):
    problem = one_bump(Or((interval(900, 1100), interval(2000, 2600))), noise)
    best = problem.space.locate(TRUTH[:2])
    draws = draw_surfaces(Population(problem), best, np.random.default_rng(0), 80)
    levels = problem.space.values(np.array([draw.point for draw in draws]))[:, 0]
    assert np.mean(levels > 1500) == pytest.approx(share, rel=0.2)


def test_the_misfit_is_generalised_least_squares_with_a_free_background():
    covariance = 0.01 * np.exp(-np.abs(X[:, None] - X) / 800)
    shapes = np.array([np.ones_like(X), X])
    problem = one_bump(interval(500, 2000), covariance, shapes)
    point = np.array([0.3, 0.3])
    raw = problem.observed - problem.model.field(problem.space.values(point))
    weights = np.linalg.inv(covariance)
    rest = raw - np.linalg.solve(shapes @ weights @ shapes.T, shapes @ weights @ raw) @ shapes
    assert problem.residual(point) == pytest.approx(rest)
    assert problem.misfit(rest) == pytest.approx(np.sqrt(rest @ weights @ rest / len(X)))


@pytest.mark.parametrize("seed", range(5))
def test_boxed_minimum_matches_scipy(seed):
    rng = np.random.default_rng(seed)
    matrix, target = rng.normal(size=(15, 12)), 3 * rng.normal(size=15)
    low, high = -rng.random(12), rng.random(12)
    expected = lsq_linear(matrix, target, (low, high), method="bvls").x
    found = boxed_minimum(matrix.T @ matrix, -matrix.T @ target, low, high)
    assert found == pytest.approx(expected, abs=1e-8)


def test_knee_and_hypervolume_of_a_front_worked_by_hand():
    misfit, membership = np.array([1.0, 2, 6, 12]), np.array([0.3, 0.8, 0.9, 1.0])
    assert knee(misfit, membership) == 1
    assert knee(misfit, membership, negligible=11) == 3
    assert knee(misfit[:1], membership[:1]) == 0
    assert hypervolume(misfit, membership, 10, 0.2) == pytest.approx((0.1 + 2.4 + 2.8) / 8)
