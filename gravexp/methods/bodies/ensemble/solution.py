"""A scene with its ensemble, and where that meets the edges of the grid."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.appraisal.maps import localization
from gravexp.arrays import Ints
from gravexp.bodies.collect import in_order
from gravexp.bodies.ensemble import Ensemble, Supports, pack
from gravexp.bodies.fields import evaluate
from gravexp.bodies.problem import Problem
from gravexp.methods.bodies.problem.error_model import ErrorModel
from gravexp.methods.bodies.space.gridding import Side
from gravexp.methods.bodies.space.scene import Scene

_ARM, _ARM_CELLS = 1 / 3, 3
"""An arm has at most this share of the body's cross-section, over at least so many cells."""
_PRESSING = 0.5
"""A body presses on a side of the grid if it touches it with this probability."""


@dataclass(frozen=True, eq=False)
class Solution:
    scene: Scene
    problem: Problem
    errors: ErrorModel
    ensemble: Ensemble

    @cached_property
    def truth(self) -> Supports | None:
        """The true bodies at the middle of their contrasts, numbered as the solvers would."""
        if self.scene.truth is None:
            return None
        numbers = np.arange(1, len(self.problem.bodies) + 1)[:, None]
        bits = in_order(self.problem, pack(self.scene.truth == numbers)[None])
        middles = [replace(b, contrast=(sum(b.contrast) / 2,) * 2) for b in self.problem.bodies]
        return evaluate(replace(self.problem, bodies=tuple(middles)), bits)

    @cached_property
    def drawn(self) -> Ints:
        """The rows of the supports that carry weight. The others only stretch D1 and D2."""
        return np.flatnonzero(self.ensemble.weights > 0)

    @cached_property
    def contacts(self) -> dict[Side, float]:
        """The probability that a body touches each side of the grid, and its bottom."""
        axes = range(len(self.problem.shape))
        sides = [(axis, end) for axis in axes for end in (0, 1)][:-1]
        return {side: self.probability_of_touching([side]) for side in sides}

    def probability_of_touching(self, sides: list[Side]) -> float:
        """If nothing is admissible, the closest support stands in for the ensemble."""
        walls = np.zeros(self.problem.shape, bool)
        for axis, end in sides:
            np.moveaxis(walls, axis, 0)[-end] = True
        ensemble = self.ensemble
        bits = (ensemble.supports if ensemble else ensemble.closest).union_bits()
        touches = (bits & pack(walls.ravel())).any(axis=1)
        return float(ensemble.weights @ touches if ensemble else touches.any())

    @property
    def pressed_sides(self) -> list[Side]:
        return [side for side, chance in self.contacts.items() if chance >= _PRESSING]

    @cached_property
    def sides_met_by_arms(self) -> list[Side]:
        """The pressed sides that only a thin arm reaches, on its way to some other anomaly."""
        if not (self.scene.is_cluttered and self.ensemble):
            return []
        ensemble, shape = self.ensemble, self.problem.shape
        shares = localization(ensemble.supports.union_bits(), ensemble.weights, self.problem.cells)
        sections = [
            np.moveaxis(shares.reshape(shape), axis, 0).reshape(count, -1).sum(axis=1)
            for axis, count in enumerate(shape)
        ]
        inwards = {(a, e): sections[a][:: -1 if e else 1] for a, e in self.pressed_sides}
        return [
            side for side, cuts in inwards.items() if cuts[:_ARM_CELLS].max() < _ARM * cuts.max()
        ]
