"""Soft limits on weighted sums of the nodes: one form for the prior, the ground and the wells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from gravexp.arrays import Floats, Ints
from gravexp.jit import kernel


class Rows(NamedTuple):
    """A sparse matrix as kernels take it."""

    starts: Ints
    nodes: Ints
    weights: Floats

    @classmethod
    def of(cls, matrix: sparse.sparray) -> "Rows":
        rows = sparse.csr_array(matrix)
        return cls(rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data)


class Springs(NamedTuple):
    """Each has the energy ½ stiffness × (how far its sum lies outside low to high)²."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats
    stiffness: Floats

    @classmethod
    def between(
        cls, matrix: sparse.sparray, low: Floats | float, high: Floats | float, give: Floats | float
    ) -> "Springs":
        """Springs that yield by about `give`, all in metres."""
        ones = np.ones(matrix.shape[0])
        return cls(sparse.csr_array(matrix), low * ones, high * ones, ones / np.square(give))

    @classmethod
    def joined(cls, parts: Sequence["Springs"]) -> "Springs":
        matrices, *others = zip(*parts, strict=True)
        return cls(sparse.vstack(matrices, format="csr"), *map(np.concatenate, others))


@kernel
def row_sums(rows: Rows, nodes: Floats) -> Floats:
    """The matrix times `nodes`."""
    sums = np.zeros(len(rows.starts) - 1)
    for row in range(len(sums)):
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            sums[row] += rows.weights[entry] * nodes[rows.nodes[entry]]
    return sums


@kernel
def add_to_nodes(rows: Rows, values: Floats, nodes: Floats) -> None:
    """Add the transposed matrix times `values` to `nodes`."""
    for row in range(len(values)):
        for entry in range(rows.starts[row], rows.starts[row + 1]):
            nodes[rows.nodes[entry]] += rows.weights[entry] * values[row]


@kernel
def add_curvature(rows: Rows, stiffness: Floats, curvature: Floats) -> None:
    """Add the second derivatives of the energy of springs that are all stretched."""
    for row in range(len(stiffness)):
        if stiffness[row] > 0:
            for first in range(rows.starts[row], rows.starts[row + 1]):
                pull = stiffness[row] * rows.weights[first]
                for second in range(rows.starts[row], rows.starts[row + 1]):
                    curvature[rows.nodes[first], rows.nodes[second]] += pull * rows.weights[second]
