"""Models to start from."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.blocks.layout import DEPTH, VALUE, Layout
from gravexp.blocks.maps import FieldMap
from gravexp.blocks.steps import Options, take_step

_DEPTH_FACTOR = 1.6
_VALUE_SHARE = 0.5


def typical_depths(layout: Layout) -> Floats:
    """One for each layer, half a block's width apart: tops much deeper would blur the blocks.

    They are moved into the allowed range with room for a shallower and a deeper start.
    """
    least, greatest = layout.depth_range
    numbers = np.arange(1.0, layout.layers + 1)
    depths = least + numbers * min(layout.plan.spacing) / 2
    return least + (depths - least) * min((greatest - least) / (_DEPTH_FACTOR * depths[-1]), 1)


def starting_model(
    field: FieldMap, rank: float, depths: Floats | None = None, values: Floats | None = None
) -> Floats:
    """Flat tops, with `depths` and `values` for each layer unless they are left to `rank`.

    That runs from −1, a shallow start whose values explain half of the field, through 0, to 1,
    a deep one whose values explain half as much again as there is.
    """
    layout = field.forward.layout
    if depths is None:
        least = layout.depth_range[0]
        depths = least + (typical_depths(layout) - least) * _DEPTH_FACTOR**rank
    model = np.zeros(layout.shape)
    model[DEPTH] = layout.order_depths(np.broadcast_to(depths[:, None], model[DEPTH].shape))
    if values is None:
        unlimited = replace(field, value_range=(-np.inf, np.inf)).fit(model)
        [first] = take_step([unlimited], Options(), iteration=0).fits
        model[VALUE] = (1 + _VALUE_SHARE * rank) * first.model[VALUE]
    else:
        model[VALUE] = values[:, None]
    return field.confine(model)
