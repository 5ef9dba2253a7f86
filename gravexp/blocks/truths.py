"""Random models, to test the methods on."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import Layout
from gravexp.blocks.starts import typical_depths

_SHARES_OF_RANGE = (0.04, 0.8)
_LEVEL_FACTOR = 1.5


def smooth_pattern(layout: Layout, length: float, rng: np.random.Generator) -> Floats:
    """(layers, columns) of unit variance; columns `length` m apart correlate by 1/e."""
    pattern = rng.standard_normal((layout.layers, *layout.plan.shape))
    for axis, (count, width) in enumerate(zip(layout.plan.shape, layout.plan.spacing, strict=True)):
        offsets = width * np.subtract.outer(np.arange(count), np.arange(count))
        weights = np.exp(-2 * (offsets / length) ** 2)
        weights /= np.linalg.norm(weights, axis=1, keepdims=True)
        pattern = np.moveaxis(np.tensordot(weights, pattern, (1, axis + 1)), 0, axis + 1)
    return pattern.reshape(layout.layers, -1)


def random_levels(layout: Layout, rng: np.random.Generator) -> Floats:
    """A typical depth for each layer, log-uniform over most of the range that a top may have."""
    least, greatest = layout.depth_range
    low, high = np.log(_SHARES_OF_RANGE)
    shares = np.exp(rng.uniform(low, high, layout.layers))
    return least + (greatest - least) * np.sort(shares)


def levels_near_starts(layout: Layout, rng: np.random.Generator) -> Floats:
    """Up to half as much again as the middle start's, or as less: a very good first guess."""
    return np.sort(typical_depths(layout) * _LEVEL_FACTOR ** rng.uniform(-1, 1, layout.layers))
