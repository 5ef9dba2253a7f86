"""A scene with its ensemble, and where that meets the edges of the grid."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats, Ints, Mask
from gravexp.bodies.collect import in_order
from gravexp.bodies.ensemble import Ensemble, Supports, holding, pack, unpack
from gravexp.bodies.fields import evaluate, predict
from gravexp.bodies.fit import Fit
from gravexp.bodies.problem import Problem, Tolerance
from gravexp.methods.bodies.problem.error_model import ErrorModel
from gravexp.methods.bodies.space.gridding import Side
from gravexp.methods.bodies.space.scene import Scene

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

    @property
    def background_basis(self) -> Floats:
        """(q, m), weighted: a support's `background` times this is its background."""
        return self.problem.fit.basis

    def residual(self, row: int | None) -> Floats:
        """Weighted: of the support in a row of the ensemble, or of the closest if there is none."""
        support = self.ensemble.closest if row is None else self.ensemble.supports[row : row + 1]
        return self.problem.fit.observed - predict(self.problem, support)[0]

    def bounding_problem(self) -> tuple[Fit, Tolerance]:
        """What any distribution of density must fit, and how well."""
        return self.problem.fit, self.problem.tolerance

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
        bits = (ensemble.supports if ensemble else ensemble.closest).bits
        reached = np.flatnonzero(walls.ravel() & self._envelope)
        touches = holding(bits, reached).any(axis=(1, 2))
        return float(ensemble.weights @ touches if ensemble else touches.any())

    @cached_property
    def _envelope(self) -> Mask:
        bits = (self.ensemble.supports if self.ensemble else self.ensemble.closest).bits
        return unpack(np.bitwise_or.reduce(bits, axis=(0, 1)), self.problem.cells)

    @property
    def pressed_sides(self) -> list[Side]:
        return [side for side, chance in self.contacts.items() if chance >= _PRESSING]
