import numpy as np
import pytest

from gravexp.bodies.engine.tally import cell_counts
from gravexp.bodies.ensemble import pack


@pytest.mark.parametrize("rows", [1, 255, 256, 1000])
def test_cell_counts_are_column_sums(rows):
    held = np.random.default_rng(rows).random((rows, 40)) < np.linspace(0, 1, 40)
    np.testing.assert_array_equal(cell_counts(pack(held)), held.sum(axis=0))
