"""A scene solved, on a second automatic grid if the first proves too small or too coarse."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.arrays import Ints
from gravexp.bodies.collect import in_order
from gravexp.bodies.ensemble import Ensemble, Supports, pack
from gravexp.bodies.fields import evaluate
from gravexp.bodies.problem import Problem
from gravexp.experiment.bodies.error_model import ErrorModel
from gravexp.experiment.bodies.gridding import Side
from gravexp.experiment.bodies.problem import pose
from gravexp.experiment.bodies.scene import Scene
from gravexp.experiment.bodies.solve import solve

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


def solve_scene(scene: Scene, rng: np.random.Generator, threads: int = 1) -> Solution:
    """Solve it, and once more if a better automatic grid suggests itself."""
    solution = _solve_once(scene, rng, threads)
    better = _on_better_grid(solution) if scene.layout else None
    if better is None:
        return solution
    del solution  # two matrices might not fit in memory
    return _solve_once(better, rng, threads)


def _on_better_grid(solution: Solution) -> Scene | None:
    """Larger if the bodies press on its sides; else finer, if nothing was admissible."""
    scene, ensemble = solution.scene, solution.ensemble
    larger = scene.with_room_at(solution.pressed_sides)
    if larger or ensemble or not ensemble.closest:
        return larger
    return scene.finer_around(ensemble.closest.labels(0) > 0)


def _solve_once(scene: Scene, rng: np.random.Generator, threads: int) -> Solution:
    problem, errors = pose(scene, threads)
    return Solution(scene, problem, errors, solve(problem, scene.settings.solver, rng, threads))
