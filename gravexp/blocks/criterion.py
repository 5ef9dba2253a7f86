"""What a chain of models minimises together, and the system that gives its step lengths."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import apart
from gravexp.blocks.maps import Fit

_LEAST_EIGENVALUE = 1e-10


@dataclass(frozen=True)
class Criterion:
    """Σ‖residual‖² + Σ λ‖difference between neighbouring models‖²."""

    weights: Floats
    """(links, 2): the Lagrange weights λ of each link, for the values and for the depths."""

    def __call__(self, fits: Sequence[Fit]) -> float:
        gaps = np.diff(models_of(fits), axis=0)
        disagreement = np.sum(self.weights[:, :, None, None] * gaps**2)
        return float(sum(fit.residual @ fit.residual for fit in fits) + disagreement)

    def pull(self, fits: Sequence[Fit]) -> Floats:
        """Half the gradient of the second sum, for each model."""
        models = models_of(fits)
        return np.einsum("mnk,nklc->mklc", self._stiffness, models - models[0])

    def step_system(self, fits: Sequence[Fit], directions: Floats) -> tuple[Floats, Floats]:
        """The matrix and right side for the lengths s that minimise it at model − Σ s·direction.

        `directions` is (models, directions of each, *shape of a model). The field is linearised.
        """
        count, each = directions.shape[:2]
        flat = directions.reshape(count, each, 2, -1)
        matrix = np.einsum("mnk,mdki,neki->mdne", self._stiffness, flat, flat)
        right = np.einsum("mdklc,mklc->md", directions, self.pull(fits))
        for index, fit in enumerate(fits):
            responses = fit.response(directions[index])
            matrix[index, :, index] += responses @ responses.T
            right[index] += responses @ fit.residual
        return matrix.reshape(count * each, -1), right.ravel()

    @cached_property
    def _stiffness(self) -> Floats:
        """(models, models, 2): half the second derivatives of the second sum."""
        links = np.diff(np.eye(len(self.weights) + 1), axis=0)
        return np.einsum("im,in,ik->mnk", links, links, self.weights)


def models_of(fits: Sequence[Fit]) -> Floats:
    return np.array([fit.model for fit in fits])


def balanced_weights(fits: Sequence[Fit], corrections: Floats) -> Floats:
    """The weights at which a link adds as much to the step system's diagonal as the data do.

    Of its two models a link follows the one nearer an end of the chain; a middle link, both.
    """
    quotients = np.zeros((len(fits), 2))
    for quotient, fit, correction in zip(quotients, fits, corrections, strict=True):
        squares = np.sum(correction**2, axis=(1, 2))
        responses = np.sum(fit.response(apart(correction)) ** 2, axis=1)
        np.divide(responses, squares, out=quotient, where=squares > 0)
    side = np.sign(np.arange(len(fits) - 1) - (len(fits) - 2) / 2)[:, None]
    return (quotients[:-1] * (1 - side) + quotients[1:] * (1 + side)) / 2


def solve_symmetric(matrix: Floats, right: Floats) -> Floats:
    """Solve normal equations. If they are singular, what they leave open is set to zero."""
    diagonal = np.diag(matrix)
    scale = np.divide(1, np.sqrt(diagonal), out=np.zeros(len(right)), where=diagonal > 0)
    balanced = matrix * scale * scale[:, None]
    return scale * (np.linalg.pinv(balanced, _LEAST_EIGENVALUE, hermitian=True) @ (scale * right))
