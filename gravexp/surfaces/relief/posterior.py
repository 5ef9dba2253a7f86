"""The posterior of a surface, and the Gaussian that approximates it near a reference."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from gravexp.arrays import Floats
from gravexp.surfaces.relief.fields import FieldTable, field_slopes
from gravexp.surfaces.relief.ground import Ground
from gravexp.surfaces.relief.hamiltonian import (
    Landscape,
    residual_of,
    solve_lower,
    solve_upper,
    stretches_of,
)
from gravexp.surfaces.relief.roughness import Roughness
from gravexp.surfaces.relief.springs import Rows, Springs, add_curvature, add_to_nodes


class Conditions(NamedTuple):
    """What the parameters and the prior's weights make of the data and of the springs."""

    precisions: Floats
    stiffness: Floats
    energy: float
    """The part of the negative log posterior that does not depend on the nodes."""


class Reference(NamedTuple):
    """Means over some surfaces. The sampler is exact for any, and fastest for typical ones."""

    nodes: Floats
    residual: Floats
    jacobian: Floats
    """(nodes, modes)"""
    stretches: Floats
    engaged: Floats
    """The share of the surfaces that stretch each spring."""


class Gaussian(NamedTuple):
    mean: Floats
    root: Floats
    """The lower Cholesky factor of its precision."""


@dataclass(frozen=True)
class Posterior:
    """Of the nodes, the prior's weights, and **parameters**: the roughness, then the `Ground`'s."""

    table: FieldTable
    blend: sparse.csr_array
    offsets: Floats
    data: Floats
    roughness: Roughness
    limits: Springs
    ground: Ground

    @cached_property
    def landscape(self) -> Landscape:
        springs = Springs.joined(
            [Springs.between(self.roughness.differences, 0, 0, 1), self.limits]
        )
        rows = Rows.of(self.blend), Rows.of(springs.matrix)
        return Landscape(
            self.table, rows[0], self.offsets, self.data, rows[1], springs.low, springs.high
        )

    def conditions(self, parameters: Floats, weights: Floats) -> Conditions:
        variances = self.ground.variances(parameters[1:])
        stiffness = np.concatenate(
            [weights / self.roughness.scale(parameters[0]) ** 2, self.limits.stiffness]
        )
        priors = self.roughness.energy(parameters[0]) + self.ground.energy(parameters[1:])
        return Conditions(1 / variances, stiffness, priors + np.log(variances).sum() / 2)

    def deviations(self, nodes: Floats) -> tuple[Floats, Floats]:
        """The residual of each mode, and the stretch of each spring; the prior's come first."""
        return residual_of(self.landscape, nodes), stretches_of(self.landscape, nodes)

    def reference(self, surfaces: Floats) -> Reference:
        land, nodes = self.landscape, surfaces.mean(axis=0)
        residuals, stretches = map(np.array, zip(*map(self.deviations, surfaces), strict=True))
        depths = surfaces @ self.blend.T + self.offsets
        buried = np.sqrt((depths > 0).mean(axis=0).clip(0.03))  # an outcrop has no field to change
        slopes = field_slopes(self.table, depths.clip(0).mean(axis=0)) * buried[:, None]
        jacobian = self.blend.T @ slopes
        engaged = ((stretches != 0) | (land.low == land.high)).mean(axis=0)
        return Reference(nodes, residuals.mean(axis=0), jacobian, stretches.mean(axis=0), engaged)

    def approximate(self, reference: Reference, conditions: Conditions) -> Gaussian:
        """One Gauss–Newton step from the reference, and the curvature that it assumes."""
        springs = self.landscape.springs
        curvature = blas.dsyrk(
            1.0, (reference.jacobian * np.sqrt(conditions.precisions)).T, trans=1
        )
        add_curvature(springs, conditions.stiffness * reference.engaged, curvature.T)
        curvature.flat[:: len(curvature) + 1] += self.table.deepest**-2  # a level may be free
        root = lapack.dpotrf(curvature, overwrite_a=True)[0].T
        downhill = reference.jacobian @ (conditions.precisions * reference.residual)
        add_to_nodes(springs, -conditions.stiffness * reference.stretches, downhill)
        return Gaussian(reference.nodes + solve_upper(root, solve_lower(root, downhill)), root)


def total_energy(conditions: Conditions, residual: Floats, stretches: Floats) -> float:
    """The negative log posterior, for fixed weights of the prior."""
    squares = conditions.precisions @ residual**2 + conditions.stiffness @ stretches**2
    return conditions.energy + float(squares) / 2
