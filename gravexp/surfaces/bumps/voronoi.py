"""The three-stage search of Kishman-Lavanova (2015), after Kozlovskaya and Sambridge.

A model's membership is the least grade of its parameters, so a trial point is tested against
epsilon one parameter at a time. That never stalls, however many parameters there are.
"""

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.jit import kernel, vector_kernel
from gravexp.surfaces.bumps.population import Member, Population, Stage
from gravexp.surfaces.bumps.space import Space

_SCATTER = 0.15
"""The standard deviation of a perturbation in the first stage, in sides of the cube."""
_FOUNDERS = 0.25
"""The share of the initial population that is drawn afresh rather than perturbed."""


def search_front(
    population: Population, rng: np.random.Generator, size: int, runs: int, resolution: float
) -> bool:
    """Fill an empty population with `size` initial models, then walk until `runs` are spent.

    The walk ends sooner, and True is returned, once every Pareto point has had a new point fall
    within `resolution` of it: the RMS distance along the axes, in sides of the cube.
    """
    for point in initial_points(population.problem.space, rng, size):
        population.evaluate(point, Stage.INITIAL)
    return _walk_front(population, rng, runs, resolution)


def initial_points(space: Space, rng: np.random.Generator, size: int) -> Floats:
    """Points with a membership above epsilon, found with no forward run."""
    cuts = space.cuts(space.epsilon)
    points = [_founder(space, rng) for _ in range(max(1, round(_FOUNDERS * size)))]
    while len(points) < size:
        parent = points[rng.integers(len(points))]
        child = rng.normal(parent, _SCATTER)
        allowed = [_within(cut, value) for cut, value in zip(cuts, child, strict=True)]
        points.append(np.where(allowed, child, parent))
    return np.array(points)


def _founder(space: Space, rng: np.random.Generator) -> Floats:
    """A point about the parameters' starts, and anywhere along the axes that have none."""
    starts = np.array([space.parameters[index].start for index in space.free], dtype=float)
    wanted = rng.normal(space.locate(starts), _SCATTER)
    wanted = np.where(np.isnan(wanted), rng.random(len(space)), wanted)
    low, high = space.box(space.epsilon, wanted)
    return np.where((low <= wanted) & (wanted <= high), wanted, rng.uniform(low, high))


def _walk_front(
    population: Population, rng: np.random.Generator, runs: int, resolution: float
) -> bool:
    space = population.problem.space
    cuts = space.cuts(space.epsilon)
    sites = np.empty((len(space), max(runs, population.runs)))
    sites[:, : population.runs] = np.transpose([member.point for member in population.members])
    explored: set[Member] = set()
    while unexplored := [member for member in population.front if member not in explored]:
        if population.runs >= runs:
            return False
        parent = unexplored[rng.integers(len(unexplored))]
        order, draws = rng.permutation(len(space)), rng.random(len(space))
        point = walk_in_cell(sites, population.runs, parent.point, cuts, order, draws)
        sites[:, population.runs] = point
        population.evaluate(point, Stage.VORONOI)
        if np.sqrt(np.mean((point - parent.point) ** 2)) < resolution:
            explored.add(parent)
    return True


@vector_kernel
def walk_in_cell(
    sites: Floats, count: int, site: Floats, cuts: Floats, order: Ints, draws: Floats
) -> Floats:
    """A random point in the Voronoi cell of `site`, one of the first `count` columns of `sites`.

    It takes one uniform step along each axis in `order`, between the walls of the cell
    (Sambridge, 1999). A step that leaves the `cuts` is not taken.
    """
    # How much further each site is than the cell's own, in squared distance from the walker.
    margins = np.zeros(count)
    for axis in order:
        for other in range(count):
            margins[other] += (sites[axis, other] - site[axis]) ** 2
    point = site.copy()
    for axis in order:
        back, forth = _room(sites[axis], site[axis], margins)
        step = back + draws[axis] * (forth - back)
        if _within(cuts[axis], site[axis] + step):
            point[axis] += step
            for other in range(count):
                margins[other] -= 2 * step * (sites[axis, other] - site[axis])
    return point


@kernel
def _room(coordinates: Floats, own: float, margins: Floats) -> tuple[float, float]:
    """How far the walker may go each way along one axis, within its cell and the cube."""
    back, forth = -own, 1 - own
    for other in range(len(margins)):
        pull = 2 * (coordinates[other] - own)
        if pull * forth > margins[other] and pull > 0:
            forth = margins[other] / pull
        if pull * back > margins[other] and pull < 0:
            back = margins[other] / pull
    return back, forth


@kernel
def _within(cut: Floats, value: float) -> bool:
    return bool(((cut[:, 0] <= value) & (value <= cut[:, 1])).any())
