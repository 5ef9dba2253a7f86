"""The energy of a surface under fixed springs and variances, and a Hamiltonian path through it."""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats
from gravexp.jit import kernel, vector_kernel
from gravexp.surfaces.relief.fields import FieldTable, total_field, weighted_slopes
from gravexp.surfaces.relief.springs import Rows, add_to_nodes, row_sums


class Landscape(NamedTuple):
    """What never changes: the depth of each group is `blend @ nodes + offsets`."""

    table: FieldTable
    blend: Rows
    offsets: Floats
    data: Floats
    """The modes that the field of the groups must explain."""
    springs: Rows
    low: Floats
    high: Floats


@kernel
def residual_of(land: Landscape, nodes: Floats) -> Floats:
    return land.data - total_field(land.table, row_sums(land.blend, nodes) + land.offsets)


@kernel
def stretches_of(land: Landscape, nodes: Floats) -> Floats:
    """How far the sum of each spring lies beyond its limits."""
    sums = row_sums(land.springs, nodes)
    for row in range(len(sums)):
        sums[row] -= min(max(sums[row], land.low[row]), land.high[row])
    return sums


@kernel
def energy_and_gradient(
    land: Landscape, precisions: Floats, stiffness: Floats, nodes: Floats
) -> tuple[float, Floats]:
    depths = row_sums(land.blend, nodes) + land.offsets
    residual, stretches = land.data - total_field(land.table, depths), stretches_of(land, nodes)
    weighted, forces = residual * precisions, stretches * stiffness
    gradient = np.zeros(len(nodes))
    add_to_nodes(land.blend, -weighted_slopes(land.table, depths, weighted), gradient)
    add_to_nodes(land.springs, forces, gradient)
    return (_dot(residual, weighted) + _dot(stretches, forces)) / 2, gradient


@kernel
def leapfrog(
    land: Landscape,
    precisions: Floats,
    stiffness: Floats,
    root: Floats,
    start: Floats,
    momentum: Floats,
    step: float,
    steps: int,
) -> tuple[Floats, float]:
    """The end of a path, and the rise in total energy along it.

    The mass is `root @ root.T`, and the momentum is in units in which that is the identity.
    """
    nodes, momentum = start.copy(), momentum.copy()
    energy, gradient = energy_and_gradient(land, precisions, stiffness, nodes)
    before = energy + _dot(momentum, momentum) / 2
    for turn in range(steps):
        _add(momentum, -step if turn else -step / 2, solve_lower(root, gradient))
        _add(nodes, step, solve_upper(root, momentum))
        energy, gradient = energy_and_gradient(land, precisions, stiffness, nodes)
    _add(momentum, -step / 2, solve_lower(root, gradient))
    return nodes, energy + _dot(momentum, momentum) / 2 - before


@vector_kernel
def solve_lower(root: Floats, values: Floats) -> Floats:
    """x such that `root @ x = values`. Kernels cannot call LAPACK's triangular solver."""
    x = values.copy()
    for row in range(len(x)):
        x[row] = (x[row] - _dot(root[row, :row], x[:row])) / root[row, row]
    return x


@vector_kernel
def solve_upper(root: Floats, values: Floats) -> Floats:
    """x such that `root.T @ x = values`."""
    x = values.copy()
    for row in range(len(x) - 1, -1, -1):
        x[row] /= root[row, row]
        _add(x[:row], -x[row], root[row, :row])
    return x


@vector_kernel
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@vector_kernel
def _add(target: Floats, factor: float, values: Floats) -> None:
    for i in range(len(target)):
        target[i] += factor * values[i]
