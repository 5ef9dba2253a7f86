"""A scene solved, after short runs have shown whether its automatic grid will do."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.appraisal.maps import localization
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
from gravexp.experiment.settings.solver import SolverSettings

_MOST_SCOUTS = 2
_SCOUT_STEPS_PER_CELL, _SCOUT_CELLS = 10_000, 100
"""A short run takes so many steps for each cell of the bodies, counting at least so many cells."""
_CLUTTERED_SCOUTS, _CLUTTERED_WORK, _DATA_PER_WORK = 25, 2.5e8, 200
"""Amid other anomalies the full run takes at most so many short ones, and so much work in the
sampler's measure: a minute of one core. The geology left out outweighs what more would gain."""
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

    @property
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


def solve_scene(scene: Scene, rng: np.random.Generator, threads: int = 1) -> Solution:
    """Solve it, on another automatic grid if a short run finds its own too small or too coarse."""
    for _ in range(_MOST_SCOUTS if scene.layout else 0):
        brief = _brief(scene)
        scout = _solve_once(scene, brief, rng, threads)
        if better := _on_better_grid(scout):
            scene = better
            del scout  # two matrices might not fit in memory
            continue
        state = scout.ensemble.convergence
        if brief == scene.settings.solver or (state and state.converged):
            return scout
        return replace(scout, ensemble=solve(scout.problem, _full(scene), rng, threads))
    return _solve_once(scene, _full(scene), rng, threads)


def _brief(scene: Scene) -> SolverSettings:
    """The solver with just enough steps to show where the bodies lie."""
    solver = scene.settings.solver
    if solver.kind != "sampler" or not (scene.layout and scene.layout.body_measure):
        return solver
    cells = max(scene.layout.body_measure / scene.space.grid.cell_measure, _SCOUT_CELLS)
    steps = int(_SCOUT_STEPS_PER_CELL * cells)
    return solver.model_copy(update={"budget": min(steps, solver.budget or steps)})


def _full(scene: Scene) -> SolverSettings:
    solver, brief = scene.settings.solver, _brief(scene).budget
    if solver.budget or not brief or not scene.is_cluttered:
        return solver
    affordable = _CLUTTERED_WORK / (1 + len(scene.observations.values) / _DATA_PER_WORK)
    return solver.model_copy(update={"budget": int(min(_CLUTTERED_SCOUTS * brief, affordable))})


def _on_better_grid(solution: Solution) -> Scene | None:
    """Larger if the bodies press on its sides; else finer, if nothing was admissible."""
    scene, ensemble = solution.scene, solution.ensemble
    arms = solution.sides_met_by_arms
    larger = scene.with_room_at([side for side in solution.pressed_sides if side not in arms])
    if larger or ensemble or not ensemble.closest:
        return larger
    return scene.finer_around(ensemble.closest.labels(0) > 0)


def _solve_once(
    scene: Scene, solver: SolverSettings, rng: np.random.Generator, threads: int
) -> Solution:
    problem, errors = pose(scene, threads)
    return Solution(scene, problem, errors, solve(problem, solver, rng, threads))
