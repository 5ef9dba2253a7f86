"""The section through a block model."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from gravexp.methods.blocks.page.layers import _draw_section


def test_the_tops_stand_out_from_the_darkest_fill():
    canvas = FigureCanvasAgg(Figure(dpi=300))
    axes = canvas.figure.subplots()
    # Two models of one layer: the fill starts at 200 m, so the deeper top lies within it.
    models = np.array([[[[0.3]], [[depth]]] for depth in (300.0, 100.0)])
    colours = {"cmap": "RdBu_r", "vmin": -0.3, "vmax": 0.3}
    _draw_section(axes, np.array([0.0, 100.0]), np.zeros(1), -400.0, models, colours)
    canvas.draw()
    grey = np.asarray(canvas.buffer_rgba())[::-1, :, :3].mean(axis=2)
    column, row = axes.transData.transform((50, -300)).astype(int)
    assert grey[row - 20, column] < 60
    assert grey[row - 1 : row + 2, column].min() < 60
    assert grey[row - 4 : row + 5, column].max() > 240
