"""The decision criteria, applied to the rock that covers each admissible surface."""

import numpy as np

from gravexp.appraisal.decision import decide
from gravexp.appraisal.game import Game
from gravexp.bodies.ensemble import pack
from gravexp.methods.surfaces.solve import Setup, Solution
from gravexp.store.records import Pick

_LAYERS = 1024
"""The criteria count cells, so the cover is cut into this many layers."""


def choose_surfaces(setup: Setup, solution: Solution) -> list[Pick]:
    """The candidates are the admissible draws and points of the front.

    The draws share the weight equally, since they already follow the likelihood. The front has
    weight only when there are no draws.
    """
    members = [*solution.draws, *filter(solution.admits, solution.front)]
    if not members:
        return []
    weights = np.arange(len(members)) < (len(solution.draws) or len(members))
    depths = np.array([setup.problem.depths(member.point) for member in members])
    layer = max(float(depths.max()), 1.0) / _LAYERS
    middles = (np.arange(_LAYERS) + 0.5) * layer
    wanted = setup.settings.criteria
    game = Game(
        np.array([pack(middles < depth[:, :, None]).ravel() for depth in depths]),
        np.array([solution.misfit(member) for member in members]),
        weights / weights.sum(),
        cell_measure=layer * setup.problem.model.columns.window_measure,
        gain=wanted.gain,
        alpha=wanted.alpha,
        confidence=wanted.confidence,
        group_alphas=wanted.group_alphas,
    )
    decision = decide(game, None if wanted.names is None else ["laplace", *wanted.names])
    return [
        Pick(
            name,
            solution.population.members.index(members[row]),
            decision.claimed(name),
            judged={judge: float(scores[row]) for judge, scores in decision.scores.items()},
        )
        for name, row in decision.picks.items()
    ]
