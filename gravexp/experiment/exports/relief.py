"""Exports of contact surfaces and of layers of blocks: both are maps of depth."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.exports.common import station_points, tables_product
from gravexp.formats.output.product import Field, Lattice, Product
from gravexp.physics.grid import Grid
from gravexp.store.records import TrialResult


def surfaces_product(result: TrialResult, title: str) -> Product:
    """The depth of each surface for every pick and band limit; the median or the knee first."""
    arrays = result.arrays
    names = [name for name in arrays if name.startswith("depth_")]
    stacks = {
        name: Field(arrays[name], "m", f"depth below the ground ({name.removeprefix('depth_')})")
        for name in sorted(names, key=lambda name: (name != "depth_median", name != "depth_knee"))
    }
    edges = {axis: _edges(arrays[f"column_{axis}"]) for axis in "xy" if f"column_{axis}" in arrays}
    return replace(
        tables_product(result, title),
        maps=_maps(edges, stacks, arrays["ground"]),
        stations=station_points(arrays, {"mGal"}),
    )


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
        maps=_maps(edges, stacks, result.arrays["ground"]),
        stations=station_points(result.arrays, units),
    )


def _maps(edges: dict[str, Floats], stacks: dict[str, Field], ground: Floats) -> Lattice:
    """Number the rows of each stack from 1, if it has several. The first row is a depth."""
    fields = {
        f"{name}_{number}" if len(stack.values) > 1 else name: stack._replace(values=values)
        for name, stack in stacks.items()
        for number, values in enumerate(stack.values, start=1)
    }
    elevation = ground.ravel() - next(iter(fields.values())).values
    fields["ground"] = Field(ground.ravel(), "m", "elevation of the ground")
    return Lattice(edges, fields, elevation)


def _edges(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)


def _unit(name: str) -> str:
    units = {"depth": "m", "density": "g cm-3"}
    return next((unit for word, unit in units.items() if word in name), "1")
