"""An oblique view of the chosen 3D model."""

import itertools
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from mpl_toolkits.mplot3d.proj3d import proj_transform

from gravexp.arrays import Bytes, Floats, Mask
from gravexp.methods.bodies.page.cuts import extent_of
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.physics.grid import Grid
from gravexp.physics.ground import column_centres
from gravexp.report.draw.cells import outlines, plane_of
from gravexp.report.draw.holes import proposed_label
from gravexp.report.draw.window import Window, label_lengths, map_axis_names
from gravexp.report.figures import (
    EARTH,
    GREEN,
    INK,
    ORANGE,
    PALE,
    PURPLE,
    SKY,
    VERMILION,
    add_legend,
    new_sheet,
)
from gravexp.report.language import tr

_BODY_COLOURS = (SKY, ORANGE, GREEN, PURPLE)
_LIGHT = (0.62, 0.8, 1.0)
"""The brightness of faces that look east, south and up: the three that the viewer sees."""
_TOWARDS_VIEWER = (1, -1, 1)
_MOST_VECTOR_FACES = 1500
_TALLEST_INCHES = 3.4


def oblique_view(inversion: Inversion, model: Bytes) -> Figure:
    """The bodies from the south-east at true scale, with their shadows on the floor and walls."""
    box = _box(inversion, model > 0)
    figure = new_sheet(1)
    axes: Any = figure.add_subplot(projection="3d", proj_type="ortho", computed_zorder=False)
    _draw_shadows(axes, inversion, model > 0, box)
    _draw_bodies(axes, inversion, model)
    _draw_ground(axes, inversion, box)
    for hole in inversion.holes("drilling").head(1).itertuples():
        line = {"color": VERMILION, "marker": "o", "markevery": [0], "label": proposed_label()}
        ends = [hole.x, hole.bottom_x], [hole.y, hole.bottom_y], [hole.collar, hole.bottom]
        axes.plot(*ends, zorder=5, **line)
    _frame(axes, box)
    _fill_the_sheet(figure, axes, box)
    add_legend(figure)
    return figure


def visible_faces(grid: Grid, labels: Bytes, axis: int) -> tuple[Floats, Bytes]:
    """The exposed faces across one axis that look at the viewer: (n, 4, 3) corners, and labels."""
    cells, way = labels.reshape(grid.shape), _TOWARDS_VIEWER[axis]
    beyond = np.roll(np.pad(cells, 1), -way, axis)[1:-1, 1:-1, 1:-1]
    exposed = (cells > 0) & (beyond == 0)
    square = np.insert([[0, 0], [1, 0], [1, 1], [0, 1]], axis, way > 0, axis=1)
    corners = np.argwhere(exposed)[:, None] + square
    return np.array(grid.origin) + corners * grid.spacing, cells[exposed]


def _draw_bodies(axes: Any, inversion: Inversion, model: Bytes) -> None:
    palette = np.array([to_rgb(colour) for colour in _BODY_COLOURS])
    corners, labels = zip(*(visible_faces(inversion.grid, model, i) for i in range(3)), strict=True)
    lit = [light * palette[(k - 1) % len(palette)] for light, k in zip(_LIGHT, labels, strict=True)]
    faces, colours = np.concatenate(corners), np.concatenate(lit)
    solid = Poly3DCollection(faces, facecolors=colours, edgecolors=0.8 * colours, linewidths=0.2)
    solid.set(zorder=3, rasterized=len(faces) > _MOST_VECTOR_FACES)
    axes.add_collection3d(solid)
    names = inversion.body_names
    for body, name in enumerate(names if len(names) > 1 else []):
        axes.plot([], [], [], "s", color=palette[body % len(palette)], markersize=5, label=name)


def _draw_shadows(axes: Any, inversion: Inversion, mask: Mask, box: Floats) -> None:
    """On the three far sides of the box, where they give the eye a measure of position."""
    for axis in range(3):
        wall = box[axis, int(_TOWARDS_VIEWER[axis] < 0)]
        if loops := _silhouette(inversion.grid, mask, axis, wall):
            axes.add_collection3d(Poly3DCollection(loops, facecolors=PALE, zorder=1))
        if inversion.truth is not None:
            for loop in _silhouette(inversion.grid, inversion.truth, axis, wall):
                label = tr("Shadow of the true body", "Проекция истинного тела")
                axes.plot(*loop.T, color=INK, linewidth=0.6, zorder=2, label=label)


def _silhouette(grid: Grid, mask: Mask, axis: int, wall: float) -> list[Floats]:
    plane = plane_of(grid, *(other for other in range(3) if other != axis))
    loops = outlines(plane, mask.reshape(grid.shape).max(axis=axis))
    return [np.insert(loop, axis, wall, axis=1) for loop in loops]


def _draw_ground(axes: Any, inversion: Inversion, box: Floats) -> None:
    """Only where it meets the sides of the box, so that it hides nothing."""
    grid = inversion.grid
    columns = np.column_stack([column_centres(grid), inversion.arrays["ground"]])
    x, y = (_columns_within(grid, box, axis) for axis in (0, 1))
    patch = columns.reshape(*grid.shape[:2], 3)[x][:, y]
    rim = np.vstack([patch[0], patch[:, -1], patch[-1, ::-1], patch[::-1, 0]])
    axes.plot(*rim.T, color=EARTH, linewidth=0.8, zorder=4, label=tr("Ground", "Рельеф"))


def _columns_within(grid: Grid, box: Floats, axis: int) -> Mask:
    centres = grid.edges(axis)[:-1] + grid.spacing[axis] / 2
    return (centres > box[axis, 0]) & (centres < box[axis, 1])


def _box(inversion: Inversion, mask: Mask) -> Floats:
    """(3, 2): the ranges shown, around the bodies and up to the ground."""
    shown = inversion.with_truth(mask)
    margins = (0.45, 0.45, 0.3)
    box = np.array([extent_of(inversion.grid, shown, i, margins[i]) for i in range(3)])
    x, y = (_columns_within(inversion.grid, box, axis) for axis in (0, 1))
    ground = inversion.arrays["ground"].reshape(inversion.grid.shape[:2])
    box[2, 1] = max(box[2, 1], ground[x][:, y].max())
    return box


def _frame(axes: Any, box: Floats) -> None:
    sides = np.ptp(box, axis=1)
    axes.set(xlim=box[0], ylim=box[1], zlim=box[2])
    axes.set_box_aspect(sides)
    axes.view_init(elev=22, azim=-58)
    unit = Window(tuple(box[0]), tuple(box[1])).unit
    names = (*map_axis_names(), tr("Elevation", "Высота"))
    for axis, name, side in zip((axes.xaxis, axes.yaxis, axes.zaxis), names, sides, strict=True):
        label_lengths(axis, name, unit)
        axis.get_major_locator().set_params(nbins=max(round(4 * side / sides.max()), 2))
        axis.set_pane_color((0.985, 0.985, 0.985))
        axis.set_tick_params(pad=3 if axis is axes.zaxis else 0)  # clear of the last northing


def _fill_the_sheet(figure: Figure, axes: Any, box: Floats) -> None:
    """Size the figure to the box as it is seen: 3D axes are square, and mostly blank."""
    x, y, _ = proj_transform(*np.transpose(list(itertools.product(*box))), axes.get_proj())
    corners = axes.transLimits.transform(np.column_stack([x, y]))  # as shares of the square
    low, (wide, tall) = corners.min(axis=0), np.ptp(corners, axis=0)
    left, right, below, above = 0.3, 0.85, 0.45, 0.15  # inches, for the labels
    room = figure.get_figwidth() - left - right
    side = min(room / wide, _TALLEST_INCHES / tall)
    figure.set_figheight(below + side * tall + above)
    origin = np.array([left + (room - side * wide) / 2, below]) - side * low
    axes.set_position(np.divide([origin, (side, side)], figure.get_size_inches()).ravel())
    axes.patch.set_visible(False)
