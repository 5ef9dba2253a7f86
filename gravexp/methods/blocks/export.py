"""The export of layers of blocks: a map for each column of their table."""

from dataclasses import replace

import numpy as np

from gravexp.experiment.exporting import station_points, tables_product
from gravexp.formats.output.product import Field, Product
from gravexp.methods.shared.depth_maps import depth_maps
from gravexp.physics.grid import Grid
from gravexp.store.records import TrialResult


def blocks_product(result: TrialResult, title: str) -> Product:
    """Each column of the table of blocks, as one map for each layer."""
    product, plan = tables_product(result, title), Grid.from_array(result.arrays["plan"])
    blocks = product.tables["blocks"]
    names = [name for name in blocks if name not in ("layer", "x", "y", "ground")]
    stacks = {
        name: Field(np.reshape(blocks[name], (-1, plan.size)), _unit(name), name.replace("_", " "))
        for name in sorted(names, key=lambda name: not name.endswith("depth"))
    }
    edges = {axis: plan.edges(number) for number, axis in enumerate("xy"[: plan.ndim])}
    units = {str(survey["unit"]) for survey in result.tables["surveys"]}
    return replace(
        product,
        maps=depth_maps(edges, stacks, result.arrays["ground"]),
        stations=station_points(result.arrays, units),
    )


def _unit(name: str) -> str:
    units = {"depth": "m", "density": "g cm-3"}
    return next((unit for word, unit in units.items() if word in name), "1")
