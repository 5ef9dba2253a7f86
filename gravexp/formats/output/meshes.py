"""Surfaces as OBJ, STL, PLY and DXF. All are text, which keeps the digits of map coordinates."""

from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from gravexp.errors import InputError
from gravexp.formats.output.position import position_files
from gravexp.formats.output.product import Files, Product, companion
from gravexp.formats.output.shells import (
    PERCENTS,
    Wireframe,
    hole_traces,
    map_sheet,
    probability_shells,
)

_POINT = "%.4f %.4f %.4f"


def mesh_files(product: Product, path: Path) -> Files:
    """The surface of 50% in the named file, and the others in its companions.

    A DXF file holds them all as layers, with the ground and the holes.
    """
    shells, sheet = probability_shells(product), map_sheet(product)
    surfaces = shells or {name: each for name, each in sheet.items() if name != "ground"}
    if not surfaces:
        raise InputError(
            f"This run has no surface: no cell is a body with a probability of {min(PERCENTS)}%, "
            "and there is no map of a contact. Export it to .csv, .vtk or .npz."
        )
    files: Files
    if (suffix := path.suffix.lower()) == ".dxf":
        files = {path: partial(_write_dxf, shells | sheet | hole_traces(product))}
    else:
        write = {".obj": _write_obj, ".stl": _write_stl, ".ply": _write_ply}[suffix]
        files = {
            companion(path, name) if number else path: partial(write, name, surface)
            for number, (name, surface) in enumerate(surfaces.items())
        }
    return files | position_files(path, product.placement, along_line=False)


def _write_obj(name: str, surface: Wireframe, stream: BinaryIO) -> None:
    stream.write(f"o {name}\n".encode())
    np.savetxt(stream, surface.vertices, f"v {_POINT}")
    np.savetxt(stream, surface.corners + 1, "f %d %d %d")


def _write_ply(name: str, surface: Wireframe, stream: BinaryIO) -> None:
    stream.write(
        f"ply\nformat ascii 1.0\ncomment {name}\nelement vertex {len(surface.vertices)}\n"
        "property double x\nproperty double y\nproperty double z\n"
        f"element face {len(surface.corners)}\nproperty list uchar int vertex_indices\n"
        "end_header\n".encode()
    )
    np.savetxt(stream, surface.vertices, _POINT)
    np.savetxt(stream, surface.corners, "3 %d %d %d")


def _write_stl(name: str, surface: Wireframe, stream: BinaryIO) -> None:
    first, second, third = surface.vertices[surface.corners.T]
    normals = np.cross(second - first, third - first)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    facet = f"facet normal {_POINT}\nouter loop\n" + f"vertex {_POINT}\n" * 3 + "endloop\nendfacet"
    stream.write(f"solid {name}\n".encode())
    np.savetxt(stream, np.hstack([normals, first, second, third]), facet)
    stream.write(f"endsolid {name}\n".encode())


def _write_dxf(layers: dict[str, Wireframe], stream: BinaryIO) -> None:
    """Release 12, which needs only its entities: pairs of a code and a value, each on a line."""
    stream.write(b"0\nSECTION\n2\nENTITIES\n")
    for colour, (name, (vertices, corners)) in enumerate(layers.items(), 1):
        # A face has four corners, and a triangle repeats its last.
        kind, order = ("LINE", [0, 1]) if corners.shape[1] == 2 else ("3DFACE", [0, 1, 2, 2])
        codes = [
            f"{10 * axis + corner}\n%.4f" for corner in range(len(order)) for axis in (1, 2, 3)
        ]
        entity = "\n".join([f"0\n{kind}\n8\n{name}\n62\n{colour}", *codes])
        np.savetxt(stream, vertices[corners[:, order]].reshape(len(corners), -1), entity)
    stream.write(b"0\nENDSEC\n0\nEOF\n")
