"""Independent surfaces that fit the data, from which a band of depths can be read.

The members of a search crowd around its optimum, and a front may be a single point, so neither
says how much the data leave open. Each draw here fits the data plus fresh noise while it is
pulled towards a random model of the priors. For a linear model with Gaussian priors that samples
the posterior exactly (randomised maximum likelihood); here it is an approximation.
"""

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.descent import Goal, descend
from gravexp.surfaces.population import Member, Population, Stage

_MOST_JACOBIANS = 12


def draw_surfaces(
    population: Population, best: Floats, rng: np.random.Generator, count: int, scale: float = 1.0
) -> list[Member]:
    """Add `count` draws from the box of the priors, cut at epsilon, that holds the point `best`.

    The errors of the data are taken to be `scale` times the problem's noise.
    """
    space = population.problem.space
    low, high = space.box(space.epsilon, best)
    stiffness = np.sqrt(12) / (high - low)  # one over the deviation of a uniform prior
    draws = []
    for anchor in space.draw(rng, best, count):
        shift = rng.standard_normal(len(population.problem.observed))
        goal = Goal(low, high, scale * shift, anchor, scale * stiffness)
        # From the best fit a draw would keep its ripples; from the anchor it often gets stuck.
        start = (best + anchor) / 2
        until = population.runs + _MOST_JACOBIANS * (len(space) + 3)
        draws.append(descend(population, goal, start, Stage.SPREAD, until, gain=0.03))
    return draws
