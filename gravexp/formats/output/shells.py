"""A result as surfaces and lines on the map: what mine planning programs work with."""

from typing import NamedTuple

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.formats.output.position import on_map
from gravexp.formats.output.product import Columns, Lattice, Product
from gravexp.formats.survey import Placement

PERCENTS = (50, 90, 10)
"""The probabilities that get a surface, the most telling first."""
_SKIN = 1e-3
"""In cells: how far outside the grid a surface is closed."""


class Wireframe(NamedTuple):
    vertices: Floats
    """Rows of easting, northing and elevation."""
    corners: Ints
    """For each triangle or line, its rows of `vertices`."""


def probability_shells(product: Product) -> dict[str, Wireframe]:
    """Closed surfaces, facing out, around the ground that is a body with some probability or more.

    They are named `p50` and so on; one that would be empty is left out.
    """
    from skimage.measure import marching_cubes

    if product.cells is None or "localization" not in product.cells.fields:
        return {}
    edges = solid_edges(product.cells, product.strike)
    values = product.cells.array("localization").reshape([len(each) - 1 for each in edges])
    padded, nodes = np.pad(np.pad(values, 1, mode="edge"), 1), [_nodes(each) for each in edges]
    shells = {}
    for percent in PERCENTS:
        level = percent / 100 - 1e-4  # a vertex on a cell's centre would make empty triangles
        if values.max() > level:
            index, triangles, *_ = marching_cubes(padded, level, gradient_direction="ascent")
            x, y, z = (np.interp(i, range(len(n)), n) for i, n in zip(index.T, nodes, strict=True))
            shells[f"p{percent}"] = Wireframe(_placed(x, y, z, product.placement), triangles)
    return shells


def map_sheet(product: Product) -> dict[str, Wireframe]:
    """The `surface` that a map is draped on, or else the `ground`, through the cells' centres."""
    maps = product.maps
    if maps is None or len(maps.shape) < 2 or min(maps.shape) < 2:
        return {}
    if maps.elevation is None and "ground" not in maps.fields:
        return {}
    name, z = (
        ("ground", maps.array("ground")) if maps.elevation is None else ("surface", maps.elevation)
    )
    x, y = np.reshape(np.meshgrid(*maps.centres.values(), indexing="ij"), (2, -1))
    first, row = np.arange(z.size).reshape(maps.shape)[:-1, :-1].reshape(-1, 1, 1), maps.shape[1]
    triangles = (first + np.array([[0, row, row + 1], [0, row + 1, 1]])).reshape(-1, 3)
    is_known = np.isfinite(z.ravel()[triangles]).all(axis=1)
    vertices = _placed(x, y, np.nan_to_num(z.ravel()), product.placement)
    return {name: Wireframe(vertices, triangles[is_known])}


def hole_traces(product: Product) -> dict[str, Wireframe]:
    """The `planned_holes`, and the `drilled_hits` and `drilled_misses`: a line for each row."""
    traces = {}
    if plan := product.tables.get("drilling"):
        traces["planned_holes"] = _lines(plan, "collar", product.placement)
    if logs := product.tables.get("boreholes"):
        vertices, lines = _lines(logs, "top", product.placement)
        is_hit = np.array(logs["hit"], dtype=bool)
        for name, rows in (("drilled_hits", is_hit), ("drilled_misses", ~is_hit)):
            if rows.any():
                traces[name] = Wireframe(vertices[rows.repeat(2)], lines[: rows.sum()])
    return traces


def solid_edges(cells: Lattice, strike: tuple[float, float] | None) -> list[Floats]:
    """The walls along x, y and z. The cells of an endless profile are as thick as they are wide."""
    x, z = cells.edges["x"], cells.edges["z"]
    across = np.array(strike) if strike else (x[1] - x[0]) * np.array([-0.5, 0.5])
    return [x, cells.edges.get("y", across), z]


def _nodes(edges: Floats) -> Floats:
    """The cells' centres, then the outer walls, then points just outside those."""
    skin = _SKIN * np.diff(edges).min()
    return np.r_[
        edges[0] - skin, edges[0], (edges[:-1] + edges[1:]) / 2, edges[-1], edges[-1] + skin
    ]


def _lines(table: Columns, upper: str, placement: Placement) -> Wireframe:
    """An end that has no place of its own is under the collar."""

    def end(name: str) -> Floats:
        x, y = (np.array(table.get(f"{name}_{axis}", table[axis]), dtype=float) for axis in "xy")
        return _placed(x, np.nan_to_num(y), np.array(table[name], dtype=float), placement)

    vertices = np.stack([end(upper), end("bottom")], axis=1).reshape(-1, 3)
    return Wireframe(vertices, np.arange(len(vertices)).reshape(-1, 2))


def _placed(x: Floats, y: Floats, z: Floats, placement: Placement) -> Floats:
    return np.column_stack([on_map(x, y, placement), z])
