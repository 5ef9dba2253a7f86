"""UBC meshes and models, and Surfer grids: formats that hold one field in a file."""

from functools import partial
from pathlib import Path

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.grids.surfer import write_surfer
from gravexp.formats.output.position import position_files
from gravexp.formats.output.product import Files, Product, companion
from gravexp.formats.ubc import Mesh, write_mesh, write_model

_ENDLESS = 100
"""An endless strike is written as this many lengths of the profile, on each side of it."""


def ubc_files(product: Product, path: Path) -> Files:
    """The mesh (.msh), the main field (.mod), and density (.den) or susceptibility (.sus)."""
    cells = product.cells
    if cells is None:
        raise InputError("This run has no cells to make a UBC model of; export it to .csv or .nc.")
    reach = _ENDLESS * np.ptp(cells.edges["x"])
    across = cells.edges.get("y", np.array(product.strike or (-reach, reach)))
    mesh = Mesh((cells.edges["x"], across, cells.edges["z"]))
    shape = [len(edges) - 1 for edges in mesh.edges]
    models = {".mod": next(iter(cells.fields)), ".den": "density", ".sus": "susceptibility"}
    files: Files = {_sibling(path, ".msh"): partial(write_mesh, mesh=mesh)}
    for suffix, name in models.items():
        if name in cells.fields:
            values = cells.array(name).reshape(shape)
            files[_sibling(path, suffix)] = partial(write_model, values=values)
    if path not in files:
        raise InputError(f"This run has no {models[path.suffix.lower()]}; export it to .msh.")
    return files | position_files(path, product.placement, along_line=True)


def surfer_files(product: Product, path: Path) -> Files:
    """A grid for each map, the first in the named file; for a profile, its main section."""
    planes = [each for each in (product.maps, product.cells) if each and len(each.shape) == 2]
    if not planes or min(planes[0].shape) < 2:
        raise InputError("This run has no map or section for Surfer; export it to .csv or .nc.")
    plane = planes[0]
    names = list(plane.fields)[: None if plane is product.maps else 1]
    x, y = plane.centres.values()
    files: Files = {
        companion(path, name) if number else path: partial(
            write_surfer, x=x, y=y, values=plane.array(name).astype(float)
        )
        for number, name in enumerate(names)
    }
    return files | position_files(path, product.placement, along_line=True)


def _sibling(path: Path, suffix: str) -> Path:
    return path if path.suffix.lower() == suffix else path.with_suffix(suffix)
