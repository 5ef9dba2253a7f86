"""The data to be fitted, with a free background projected out once."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.physics.background import orthonormal

_ROWS_AT_ONCE = 4096


@dataclass(frozen=True)
class Fit:
    """Data and sensitivities from which any background in the span of `basis` was removed.

    Build one with `prepare_fit`. For k kinds of body, c cells, m data and q background terms:

    - `sensitivity` (k, c, m): the field of each cell at unit contrast, less its background;
    - `observed` (m): the data, less their background;
    - `basis` (q, m): orthonormal background shapes;
    - `cell_background` (k, c, q) and `observed_background` (q): what was removed, in `basis`.
    """

    sensitivity: Floats
    observed: Floats
    basis: Floats
    cell_background: Floats
    observed_background: Floats


def prepare_fit(sensitivity: Floats, observed: Floats, background: Floats | None = None) -> Fit:
    """Project the span of the rows of `background` (q, m) out of data and sensitivities.

    `sensitivity` is (c, m), or (k, c, m) when bodies differ by more than a factor, in float32 or
    float64. It is **overwritten**, because a 3D matrix may fill most of the memory.
    """
    matrices = np.ascontiguousarray(sensitivity if sensitivity.ndim == 3 else sensitivity[None])
    basis = orthonormal(np.empty((0, len(observed))) if background is None else background)
    removed = np.zeros((*matrices.shape[:2], len(basis)))
    if len(basis):
        for matrix, terms in zip(matrices, removed, strict=True):
            for start in range(0, len(matrix), _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                terms[rows] = matrix[rows] @ basis.T
                matrix[rows] -= terms[rows] @ basis
    terms = basis @ observed
    return Fit(matrices, observed - terms @ basis, basis, removed, terms)
