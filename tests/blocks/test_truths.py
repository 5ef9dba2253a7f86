import numpy as np
import pytest

from gravexp.blocks.layout import Layout
from gravexp.blocks.truths import smooth_pattern
from gravexp.physics.grid import Grid


def test_a_pattern_has_its_variance_and_its_correlation_length():
    layout = Layout(Grid((0, 0), (100, 100), (20, 30)), np.zeros(600), 200, (1, 1000))
    pattern = smooth_pattern(layout, 300, np.random.default_rng(0)).reshape(200, 20, 30)
    assert pattern.var() == pytest.approx(1, abs=0.05)
    assert np.mean(pattern[:, 3:] * pattern[:, :-3]) == pytest.approx(1 / np.e, abs=0.04)
    assert np.mean(pattern[..., 3:] * pattern[..., :-3]) == pytest.approx(1 / np.e, abs=0.04)
