"""Levenberg–Marquardt steps inside a box, sparing with Jacobians."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from gravexp.arrays import Floats
from gravexp.surfaces.bumps.population import Member, Population, Stage
from gravexp.surfaces.bumps.problem import SurfaceProblem

_FIRST_DAMPING = 1e-3
"""As a share of the mean curvature."""
_MOST_DAMPING = 1e3
_WORTH_REPEATING = 0.9
"""A Jacobian serves for further steps while each cuts the cost to less than this share."""


@dataclass(frozen=True)
class Goal:
    """The least |weighted residual + shift|² + |stiffness · (point − anchor)|² within a box."""

    low: Floats
    high: Floats
    shift: Floats | float = 0.0
    anchor: Floats | float = 0.0
    stiffness: Floats | float = 0.0

    def terms(self, problem: SurfaceProblem, member: Member) -> Floats:
        """The sum of their squares is the member's cost."""
        misfits = problem.weigh(member.residual) + self.shift
        return np.concatenate([misfits, self.stiffness * (member.point - self.anchor)])


def descend(
    population: Population, goal: Goal, start: Floats, stage: Stage, until: int, gain: float
) -> Member:
    """The best member on the way down from `start`, which is evaluated whatever the budget.

    It stops before the population has spent more than `until` forward runs, or once a fresh
    Jacobian lowers the cost by less than the share `gain`.
    """
    descent = _Descent(population, goal, start, stage)
    while population.runs + len(start) < until:
        before = descent.cost
        descent.use_jacobian(until)
        if descent.cost >= (1 - gain) * before:
            break
    return descent.best


class _Descent:
    def __init__(self, population: Population, goal: Goal, start: Floats, stage: Stage) -> None:
        self.population, self.goal, self.stage = population, goal, stage
        self.damping = _FIRST_DAMPING
        self.best, self.terms = self._try(start)

    @property
    def cost(self) -> float:
        return float(self.terms @ self.terms)

    def use_jacobian(self, until: int) -> None:
        """Take a Jacobian, and step with it for as long as Broyden's updates keep it useful."""
        springs = self.goal.stiffness * np.eye(len(self.best.point))
        jacobian = np.vstack([self.population.jacobian(self.best.point), springs])
        moved = False
        while self.population.runs < until and self.damping < _MOST_DAMPING:
            step = self._step(jacobian)
            if not step.any():
                return
            member, terms = self._try(self.best.point + step)
            before = self.cost
            if terms @ terms < before:
                jacobian += np.outer(terms - self.terms - jacobian @ step, step / (step @ step))
                self.best, self.terms, moved = member, terms, True
                self.damping /= 5
            elif not moved:
                self.damping *= 8
            if moved and self.cost > _WORTH_REPEATING * before:
                return

    def _step(self, jacobian: Floats) -> Floats:
        curvature = jacobian.T @ jacobian
        scale = np.trace(curvature) / len(curvature) + 1e-12
        return boxed_minimum(
            curvature / scale + (self.damping + 1e-10) * np.eye(len(curvature)),
            jacobian.T @ self.terms / scale,
            self.goal.low - self.best.point,
            self.goal.high - self.best.point,
        )

    def _try(self, point: Floats) -> tuple[Member, Floats]:
        """The member nearest to a point within the box, and the terms of its cost."""
        goal = self.goal
        member = self.population.evaluate(np.clip(point, goal.low, goal.high), self.stage)
        return member, goal.terms(self.population.problem, member)


def boxed_minimum(curvature: Floats, gradient: Floats, low: Floats, high: Floats) -> Floats:
    """The x between `low` and `high` with the least ½ xᵀ curvature x + gradientᵀ x.

    It is posed as Lawson and Hanson's least-distance problem, whose solver is compiled;
    scipy's own bounded least squares would cost more than the forward runs.
    """
    unmixing = np.linalg.inv(np.linalg.cholesky(curvature))
    free = -unmixing.T @ (unmixing @ gradient)
    walls = np.block([[unmixing, -unmixing], [low - free, free - high]])
    target = np.eye(len(walls))[-1]
    rest = walls @ nnls(walls, target, maxiter=50 * len(walls))[0] - target
    return np.clip(free - unmixing.T @ rest[:-1] / rest[-1], low, high)
