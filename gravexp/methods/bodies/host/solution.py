"""An ensemble in uneven host rock, with all that was inferred beside it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats
from gravexp.bodies.ensemble import Supports
from gravexp.bodies.fit import Fit, prepare_fit
from gravexp.bodies.problem import Tolerance
from gravexp.bodies.shapes.kernels.sweep import Trace
from gravexp.bodies.shapes.surroundings import Surroundings
from gravexp.methods.bodies.ensemble.solution import Solution
from gravexp.methods.bodies.host.pooling import Pools
from gravexp.methods.bodies.survey.materials import materials


@dataclass(frozen=True, eq=False)
class HostSolution(Solution):
    """Its problem holds no sensitivities, and its supports' backgrounds hold the host's field."""

    shapes: Floats
    """Of which the supports' backgrounds are made."""
    residuals: Floats
    directions: Floats
    """(supports, bodies, 3): unit vectors, for the bodies of `scene.sampled_directions`."""
    true_support: Supports | None
    surroundings: Surroundings
    pools: Pools
    trace: Trace
    """Every draw of the chains."""

    @cached_property
    def truth(self) -> Supports | None:
        return self.true_support

    @property
    def background_basis(self) -> Floats:
        return self.shapes

    def residual(self, row: int | None) -> Floats:
        return self.residuals[row or 0]

    def bounding_problem(self) -> tuple[Fit, Tolerance]:
        """Mass is bounded beside the draws' mean neighbours and blunders, and the tolerance grows
        until it covers the host too."""
        scene, fit, tolerance = self.scene, self.problem.fit, self.problem.tolerance
        forward = scene.observations.forward
        known = self.pools.spread((self.trace.neighbours + self.trace.blunders).mean(axis=0)[None])
        rest = self.ensemble.supports.background @ self.shapes - known + self.residuals
        rest -= rest @ fit.basis.T @ fit.basis
        upper = float(np.max(tolerance.misfit(rest), initial=tolerance.upper))
        matrices = forward.sensitivity(scene.space.grid, materials(scene.settings))
        data = scene.observations.weighted_values - known[0]
        return prepare_fit(matrices, data, fit.basis), replace(tolerance, upper=upper)
