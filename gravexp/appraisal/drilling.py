"""Where to drill: vertical holes in the order that finds the body soonest."""

from typing import NamedTuple

import numpy as np

from gravexp.appraisal.soundings import Soundings
from gravexp.arrays import Floats
from gravexp.physics.ground import column_centres

_NEGLIGIBLE = 1e-9
_OVERSHOOT = 1.5
"""In cells. A roof is known only to a cell, and a hole must get into the body."""


class Hole(NamedTuple):
    """Lengths are in metres. What is expected assumes that this hole is the first to hit."""

    x: float
    y: float | None
    collar: float
    """The elevation of the ground."""
    depth: float
    """Where to give up: a cell and a half below the deepest roof that it may meet."""
    expected_top: float
    expected_thickness: float
    probability: float
    """Of a hit, given that the earlier holes missed."""
    cumulative: float
    """Of a hit by this hole or an earlier one."""


def drilling_plan(soundings: Soundings, holes: int = 5, reach: float | None = None) -> list[Hole]:
    """Each next hole is the likeliest to hit, given that the earlier ones missed.

    Among equally likely ones it is the one that finds the most thickness for each metre drilled to
    the roof. No hole is deeper than `reach`. The plan ends early when
    a hit is certain, or no further one is possible.
    """
    reach = np.inf if reach is None else reach
    top, layer = soundings.top, soundings.grid.spacing[-1]
    thickness = soundings.cells * layer
    merit = thickness / (top + layer)
    places = column_centres(soundings.grid).tolist()
    unfound = soundings.weights.copy()
    plan: list[Hole] = []
    while len(plan) < holes:
        chances = unfound[soundings.support] * (top < reach)
        if chances.sum() < _NEGLIGIBLE:
            break
        column = _best_column(soundings, chances, merit)
        met = np.flatnonzero((soundings.column == column) & (chances > 0))
        before = unfound.sum()
        unfound[soundings.support[met]] = 0
        plan.append(
            Hole(
                x=places[column][0],
                y=places[column][1] if soundings.grid.ndim == 3 else None,
                collar=float(soundings.ground[column]),
                depth=float(min(top[met].max() + _OVERSHOOT * layer, reach)),
                expected_top=float(np.average(top[met], weights=chances[met])),
                expected_thickness=float(np.average(thickness[met], weights=chances[met])),
                probability=float(1 - unfound.sum() / before),
                cumulative=float(1 - unfound.sum()),
            )
        )
    return plan


def _best_column(soundings: Soundings, chances: Floats, merit: Floats) -> int:
    chance = np.bincount(soundings.column, chances)
    likeliest = chance >= chance.max() * (1 - _NEGLIGIBLE)
    return int(np.argmax(np.bincount(soundings.column, chances * merit) * likeliest))
