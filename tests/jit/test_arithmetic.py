import numpy as np
import pytest

from gravexp.bodies.engine.residual import add_scaled, dot, squares_after
from gravexp.jit import kernel
from gravexp.jit.elementary import arctan, log


@kernel
def elementary(first, second, out):
    for i in range(len(first)):
        out[0, i], out[1, i] = log(first[i]), arctan(first[i], second[i])


@kernel
def on_lanes(values, row):
    before = dot(values, row), squares_after(values, 2.0, row, -0.5, values)
    add_scaled(values, 3.0, row)
    return before


def test_the_logarithm_and_the_arctangent_are_numpys_to_rounding():
    rng = np.random.default_rng(0)
    first, second = np.exp(rng.normal(size=(2, 30_000)) * np.tile([1e-6, 1, 60], 10_000))
    first[:3], second[:3] = (1, 0, 0), (0, 1, 0)
    out = np.empty((2, len(first)))
    elementary(first, second, out)
    np.testing.assert_allclose(out[0, 3:], np.log(first[3:]), rtol=1e-15)
    np.testing.assert_allclose(out[1], np.arctan2(first, second), rtol=1e-15)
    assert np.isfinite(out).all()


@pytest.mark.parametrize("length", [0, 1, 15, 16, 17, 35, 64])
def test_lanes_reach_the_end_of_a_row_and_no_further(length):
    values, row = np.random.default_rng(length).integers(-9, 9, (2, 100)).astype(np.float32)
    expected, a, b = values.copy(), values[:length].copy(), row[:length]
    expected[:length] += 3 * b
    assert on_lanes(values[:length], b) == (a @ b, np.square(a / 2 + 2 * b).sum())
    np.testing.assert_array_equal(values, expected)
