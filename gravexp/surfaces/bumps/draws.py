"""Independent surfaces that fit the data, from which a band of depths can be read.

The members of a search crowd around its optimum, and a front may be a single point, so neither
says how much the data leave open. Each draw here fits the data plus fresh noise while it is
pulled towards a random model of the priors. For a linear model with Gaussian priors that samples
the posterior exactly (randomised maximum likelihood); here it is an approximation.
"""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.bumps.descent import Goal, descend
from gravexp.surfaces.bumps.population import Member, Population, Stage

_MOST_JACOBIANS = 12


def draw_surfaces(
    population: Population, best: Floats, rng: np.random.Generator, count: int, scale: float = 1.0
) -> list[Member]:
    """Add `count` draws from the priors, cut at epsilon. `best` is the point of the best fit.

    The errors of the data are taken to be `scale` times the problem's noise.
    """
    space = population.problem.space
    cuts = space.cuts(space.epsilon)
    stiffness = np.sqrt(12) / np.ptp(cuts, axis=(1, 2))  # one over a uniform prior's deviation
    low, high = space.box(space.epsilon, best)
    draws = []
    for anchor in space.draw(rng, count):
        shift = rng.standard_normal(len(population.problem.observed))
        goal = Goal(low, high, scale * shift, anchor, scale * stiffness)
        # From the best fit a draw would keep its ripples; from the anchor it often gets stuck.
        draws.append(_fit_draw(population, goal, anchor, start=(best + anchor) / 2))
    return draws


def _fit_draw(population: Population, goal: Goal, anchor: Floats, start: Floats) -> Member:
    """No descent crosses the gap of an `or` or a `not`, so the anchor's own box is tried too."""
    problem, space = population.problem, population.problem.space
    low, high = space.box(space.epsilon, anchor)
    goals = [goal] if np.array_equal(low, goal.low) else [goal, replace(goal, low=low, high=high)]
    runs = _MOST_JACOBIANS * (len(space) + 3)
    fits = [
        descend(population, each, start, Stage.SPREAD, population.runs + runs, gain=0.03)
        for each in goals
    ]
    return min(fits, key=lambda fit: np.linalg.norm(goal.terms(problem, fit)))
