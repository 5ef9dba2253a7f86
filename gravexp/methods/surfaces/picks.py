"""The decision criteria, applied to the rock that covers each admissible surface."""

from collections.abc import Sequence

import numpy as np

from gravexp.appraisal.decision import decide
from gravexp.appraisal.game import Game
from gravexp.arrays import Floats
from gravexp.bodies.ensemble import pack
from gravexp.methods.shared.settings.criteria import CriteriaSettings
from gravexp.store.records import Pick

_LAYERS = 1024
"""The criteria count cells, so the cover is cut into this many layers."""


def choose_surfaces(
    rows: Sequence[int],
    depths: Floats,
    misfits: Floats,
    draws: int,
    column_measure: float,
    wanted: CriteriaSettings,
) -> list[Pick]:
    """Picks among some `rows` of a population, whose `depths` are (rows, surfaces, columns).

    The first `draws` of them share the weight equally, since they already follow the likelihood.
    The others have weight only when there are no draws.
    """
    if not len(rows):
        return []
    weights = np.arange(len(rows)) < (draws or len(rows))
    layer = max(float(depths.max()), 1.0) / _LAYERS
    middles = (np.arange(_LAYERS) + 0.5) * layer
    game = Game(
        np.array([pack(middles < depth[:, :, None]).ravel() for depth in depths]),
        misfits,
        weights / weights.sum(),
        cell_measure=layer * column_measure,
        gain=wanted.gain,
        alpha=wanted.alpha,
        confidence=wanted.confidence,
        group_alphas=wanted.group_alphas,
    )
    decision = decide(game, None if wanted.names is None else ["laplace", *wanted.names])
    return [
        Pick(
            name,
            rows[row],
            decision.claimed(name),
            judged={judge: float(scores[row]) for judge, scores in decision.scores.items()},
        )
        for name, row in decision.picks.items()
    ]
