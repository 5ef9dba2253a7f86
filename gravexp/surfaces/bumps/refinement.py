"""An optional fourth stage: least squares on cuts of the priors.

Membership is the least grade of the parameters, so the models with a membership of at least α
fill a box (or a few boxes, under `or` and `not`). The best fit within it is the point of the front
at α. That turns the search for the front into a few bounded least-squares problems.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.bumps.descent import Goal, descend
from gravexp.surfaces.bumps.population import Member, Population, Stage

_STIFFNESSES = (0.035, 0.006)
"""Pulls to the middle of the box that keep early steps off its walls, as shares of the signal."""
_PULLED_STARTS = 3
"""Later starts go without the pull, which would lead them all to the same minimum."""
_INITIAL_STARTS = 5
_HALVINGS = 4
_FRONT_POINTS = 128


def refine_front(population: Population, runs: int) -> None:
    """Improve the front of a searched population, with at most `runs` more forward runs."""
    space = population.problem.space
    end = population.runs + runs
    until = end - min(_FRONT_POINTS, runs // 8)
    loosest = _fit_from_afar(population, population.runs + 2 * runs // 3)
    strictest = _fit_at(population, space.height, loosest.point, until)
    if strictest.misfit - loosest.misfit <= population.problem.negligible(loosest.misfit):
        return
    path = [loosest, strictest]
    for _ in range(_HALVINGS):
        for lower, upper in list(pairwise(path)):
            if population.runs + len(space) < until:
                level = (lower.membership + upper.membership) / 2
                path.append(_fit_at(population, level, (lower.point + upper.point) / 2, until))
        path.sort(key=lambda member: member.membership)
    _fill_between(population, path, min(_FRONT_POINTS, end - population.runs))


def _fit_from_afar(population: Population, until: int) -> Member:
    """The best fit at epsilon, from more starts for as long as it is above the noise."""
    problem, space = population.problem, population.problem.space
    signal = problem.signal * np.sqrt(len(problem.observed))
    for attempt, start in enumerate(_starts(population)):
        low, high = space.box(space.epsilon, start)
        for stiffness in _STIFFNESSES if attempt < _PULLED_STARTS else ():
            goal = Goal(low, high, anchor=(low + high) / 2, stiffness=stiffness * signal)
            if population.runs < until:
                start = descend(population, goal, start, Stage.REFINEMENT, until, gain=0.1).point
        if population.runs < until:
            _fit_at(population, space.epsilon, start, until)
        if population.front[0].misfit <= 1:
            break
    return population.front[0]


def _starts(population: Population) -> list[Floats]:
    """The best fit so far, then initial models.

    Most have their relief levelled, since the data cannot pull down what the ground has cut off.
    """
    model, space = population.problem.model, population.problem.space

    def levelled(point: Floats) -> Floats:
        return space.locate(model.levelled(space.values(point))[space.free])

    best = population.front[0].point
    first, *others = (member.point for member in population.members[:_INITIAL_STARTS])
    return [levelled(best), best, first, *map(levelled, others)]


def _fit_at(population: Population, level: float, start: Floats, until: int) -> Member:
    """The best fit with a membership of at least `level`, trying each interval of each axis."""
    space = population.problem.space

    def fit(point: Floats) -> Member:
        goal = Goal(*space.box(level, point))
        return descend(population, goal, point, Stage.REFINEMENT, until, gain=0.02)

    best = fit(start)
    for axis, middle in _other_intervals(space.cuts(level), best.point):
        if population.runs + len(space) < until:
            moved = np.where(np.arange(len(space)) == axis, middle, best.point)
            best = min(best, fit(moved), key=lambda member: member.misfit)
    return best


def _other_intervals(cuts: Floats, point: Floats) -> Iterator[tuple[int, float]]:
    """The axis and middle of each interval that does not hold the point."""
    for axis, cut in enumerate(cuts):
        for low, high in np.unique(cut, axis=0):
            if not low <= point[axis] <= high:
                yield axis, (low + high) / 2


def _fill_between(population: Population, path: list[Member], count: int) -> None:
    """Spend `count` runs on points along the path, more of them where the front has wider gaps."""
    space = population.problem.space
    aims = np.array([(member.misfit, member.membership) for member in path])
    gaps = np.sqrt(np.abs(np.diff(aims, axis=0).prod(axis=1))) + 1e-12
    for (lower, upper), gap in zip(pairwise(path), gaps, strict=True):
        for share in np.linspace(0, 1, int(count * gap / gaps.sum()) + 2)[1:-1]:
            point = lower.point + share * (upper.point - lower.point)
            if space.membership(point) > space.epsilon:
                population.evaluate(point, Stage.REFINEMENT)
