"""Every model that a search has tried, its Pareto front, and the count of forward runs."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from gravexp.arrays import Floats
from gravexp.surfaces.bumps.problem import SurfaceProblem
from gravexp.threads import stop_if_asked


class Stage(IntEnum):
    """What made a member."""

    INITIAL = 0
    VORONOI = 1
    REFINEMENT = 2
    SPREAD = 3


@dataclass(frozen=True, eq=False)
class Member:
    """One evaluated model."""

    point: Floats
    residual: Floats
    misfit: float
    membership: float
    stage: Stage
    runs: int
    """The forward runs spent up to and including it."""

    def covers(self, other: "Member") -> bool:
        """Whether it is at least as good in both aims."""
        return self.misfit <= other.misfit and self.membership >= other.membership


class Population:
    """The only door to the forward model, so that no run goes uncounted."""

    def __init__(self, problem: SurfaceProblem) -> None:
        self.problem = problem
        self.members: list[Member] = []
        self.front: list[Member] = []
        """The members that no other dominates, by rising misfit and so rising membership."""
        self.runs = 0

    def evaluate(self, point: Floats, stage: Stage) -> Member:
        """Add a model at the cost of one forward run, and update the front."""
        stop_if_asked()
        self.runs += 1
        residual = self.problem.residual(point)
        # Grades are rounded so that the last digits of a prior's peak do not split the front.
        grade = round(self.problem.space.membership(point), 6)
        member = Member(
            np.array(point), residual, self.problem.misfit(residual), grade, stage, self.runs
        )
        self.members.append(member)
        if not any(other.covers(member) for other in self.front):
            kept = [other for other in self.front if not member.covers(other)]
            self.front = sorted([*kept, member], key=lambda other: other.misfit)
        return member

    def jacobian(self, point: Floats) -> Floats:
        """Charged one run for each free parameter, which is what finite differences would take."""
        self.runs += len(point)
        return self.problem.jacobian(point)
