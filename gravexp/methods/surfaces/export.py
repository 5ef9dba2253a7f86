"""The export of contact surfaces: maps of their depth."""

from dataclasses import replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.experiment.exporting import station_points, tables_product
from gravexp.formats.output.product import Field, Product
from gravexp.methods.shared.depth_maps import depth_maps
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
        maps=depth_maps(edges, stacks, arrays["ground"]),
        stations=station_points(arrays, {"mGal"}),
    )


def _edges(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.append(centres - half, centres[-1] + half)
