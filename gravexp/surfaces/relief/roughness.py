"""The prior on relief: small slopes and bends nearly everywhere, and a few that are far larger.

At each node, the slope and the bend each have the density (1 + (size / roughness)²)^(−power). Its
heavy tail lets a fault or a sharp edge cost little more than a gentle one, so a surface need not
ring to draw it. The density is a mixture of Gaussians: given a random **weight** for each term, the
prior is a set of springs.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse

from gravexp.arrays import Floats, Ints

_ANYWHERE, _WHERE_STEEP = 0.15, 0.5
"""What is added to the relief at a node to give its usual slope, as shares of the greatest."""
_MAP_TAILS = 0.82
"""A factor on the powers. On a map a fault is a whole line of large slopes, each with its price."""


class Texture(NamedTuple):
    """The constants of the prior for one kind of surface."""

    slope_power: float
    bend_power: float
    bend_weight: float
    least: float
    excess: float
    """The roughness is `least` plus a log-normal excess with this median."""


BASIN = Texture(1.1, 0.4, 0.5, 7.0, 4.0)
"""Never very smooth, or level flanks would talk the prior into a deep floor as smooth as they."""
CONTACT = Texture(0.3, 1.7, 4.0, 0.2, 8.0)
"""Smooth if need be, or a smooth anomaly would be put down to a rougher surface far deeper."""


@dataclass(frozen=True)
class Roughness:
    """`differences @ nodes` are slopes and bends, in units of what is usual at their place."""

    differences: sparse.csr_array
    terms: Ints
    """The term of each row. On a map, the rows along x and y at one node share a term."""
    powers: Floats
    """Of each term."""
    texture: Texture

    @classmethod
    def on(cls, shape: tuple[int, ...], relief: Floats, texture: Texture = BASIN) -> "Roughness":
        """For a mesh of this shape, whose nodes are expected to stand out by about `relief` m."""
        usual = _usual_steps(relief.reshape(shape)).ravel()
        index, axes = np.arange(len(relief)).reshape(shape), range(len(shape))
        slopes = [_differences(index, (axis,)) for axis in axes]
        bends = [_differences(index, pair) for pair in combinations_with_replacement(axes, 2)]
        bends = [(matrix * texture.bend_weight, owners + index.size) for matrix, owners in bends]
        matrices, owners = zip(*slopes, *bends, strict=True)
        matrix = sparse.vstack(matrices, format="csr")
        scales = abs(matrix).sign() @ usual / np.diff(matrix.indptr)
        used, terms = np.unique(np.concatenate(owners), return_inverse=True)
        powers = np.where(used < index.size, texture.slope_power, texture.bend_power)
        powers *= _MAP_TAILS ** (len(shape) - 1)
        return cls(
            sparse.csr_array(sparse.diags_array(1 / scales) @ matrix), terms, powers, texture
        )

    def draw_weights(self, sizes: Floats, roughness: float, rng: np.random.Generator) -> Floats:
        """The weight of each row, given the `sizes` of the differences."""
        squares = np.bincount(self.terms, np.square(sizes / roughness))
        return (2 * rng.standard_gamma(self.powers) / (1 + squares))[self.terms]

    def energy(self, log_excess: float) -> float:
        """The negative log prior of a roughness, with what makes the springs a density."""
        freedom = self.differences.shape[1] - 1
        surprise = (log_excess - np.log(self.texture.excess)) ** 2 / 2
        return float(freedom * np.log(self.scale(log_excess)) + surprise)

    def scale(self, log_excess: float) -> float:
        """The roughness for a value of its parameter."""
        return self.texture.least + float(np.exp(log_excess))


def _usual_steps(relief: Floats) -> Floats:
    """The scale of the step from each node to the next: greater where it is deep, or steep."""
    length = max(relief.shape)
    steepness = ndimage.gaussian_gradient_magnitude(relief, 0.015 * length + 0.1, mode="nearest")
    steepness = ndimage.gaussian_filter(steepness, 0.03 * length, mode="nearest")
    shares = _ANYWHERE + _WHERE_STEEP * steepness / max(steepness.max(), 1e-6)
    return (relief + shares * relief.max()) / length


def _differences(index: Ints, axes: tuple[int, ...]) -> tuple[sparse.csr_array, Ints]:
    """The differences along each of `axes` in turn, and the node to which each belongs."""
    matrix, owners = sparse.eye_array(index.size, format="csr"), index
    for turn, axis in enumerate(axes):
        rows = np.arange(owners.size).reshape(owners.shape)
        matrix = (
            matrix[np.delete(rows, 0, axis).ravel()] - matrix[np.delete(rows, -1, axis).ravel()]
        )
        owners = np.delete(owners, 0 if turn else -1, axis)
    return matrix * np.sqrt(len(set(axes))), owners.ravel()
