"""The nodes that carry a surface, and the columns whose depths they decide."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
from scipy import sparse

from gravexp.arrays import Floats, Ints, Mask
from gravexp.surfaces.columns import Columns, lattice

_RINGS = {1: 8, 2: 3}
"""How many columns beyond each side of the window are free; the last stands for all the rest."""
_PROFILE_STRIDE = 2.0
_MOST_NODES = {1: 240, 2: 900}


@dataclass(frozen=True)
class ReliefMesh:
    """Depth is linear between nodes, which are evenly spaced among the columns, in C order.

    Far from the survey the surface goes on level, so the columns there form **groups** of one
    depth. Any other column is a group of its own.
    """

    columns: Columns
    groups: Ints
    """The group of each column."""
    leaders: Ints
    """For each group, its column nearest to the survey."""
    blend: sparse.csr_array
    """(groups, nodes): `blend @ nodes` gives the depth of each group."""
    shape: tuple[int, ...]
    """The number of nodes along each axis."""

    @classmethod
    def on(cls, columns: Columns) -> "ReliefMesh":
        counts = [len(edges) - 1 for edges in columns.edges]
        inside = np.nonzero(columns.inside.reshape(counts))
        rings, axes = _RINGS[len(counts)], len(counts)
        kept = [
            np.arange(max(along.min() - rings, 0), min(along.max() + rings + 1, count))
            for along, count in zip(inside, counts, strict=True)
        ]
        sizes = [len(each) for each in kept]
        stride = float(np.prod(sizes) / _MOST_NODES[axes]) ** (1 / axes)
        stride = max(stride, _PROFILE_STRIDE if axes == 1 else 1.0)
        shape = tuple(1 + round((size - 1) / stride) for size in sizes)
        places = np.indices(counts).reshape(axes, -1) - [[each[0]] for each in kept]
        return cls(
            columns,
            np.ravel_multi_index(tuple(places), sizes, mode="clip"),
            np.ravel_multi_index(tuple(lattice(kept).T), counts),
            sparse.csr_array(reduce(sparse.kron, map(_interpolation, sizes, shape))),
            shape,
        )

    @property
    def size(self) -> int:
        return self.blend.shape[1]

    def at(self, columns: Ints | Mask) -> sparse.csr_array:
        """The rows that give the depth of some columns from the nodes."""
        return self.blend[self.groups[columns]]

    def to_nodes(self, values: Floats) -> Floats:
        """For each node, the mean of a value of the columns about it."""
        return self.blend.T @ values[self.leaders] / self.blend.sum(axis=0)


def _interpolation(points: int, nodes: int) -> sparse.csr_array:
    offsets = np.linspace(0, nodes - 1, points)[:, None] - np.arange(nodes)
    return sparse.csr_array((1 - np.abs(offsets)).clip(0).round(12))
