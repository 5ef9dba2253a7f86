"""VTK files for ParaView: the legacy format (.vtk) and the XML one (.vtu)."""

import base64
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats, Ints
from gravexp.errors import InputError
from gravexp.formats.output.position import on_map, position_files
from gravexp.formats.output.product import Files, Lattice, Product
from gravexp.formats.survey import Placement

_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
# By the number of axes: VTK's code for a line, quad or hexahedron, and the order of its corners.
_CELLS = {
    1: (3, [(0,), (1,)]),
    2: (9, _SQUARE),
    3: (12, [(*corner, level) for level in (0, 1) for corner in _SQUARE]),
}


class _Mesh(NamedTuple):
    points: Floats
    corners: Ints
    """For each cell, its rows of `points`."""
    types: Ints
    fields: dict[str, NDArray[Any]]


def vtk_files(product: Product, path: Path) -> Files:
    """The cells in map coordinates; a profile stands as a vertical curtain along its line."""
    lattice = product.cells or product.maps
    if lattice is None:
        raise InputError("This run has no cells or maps; export it to .csv, .xlsx or .npz.")
    write = _write_xml if path.suffix.lower() == ".vtu" else _write_legacy
    files: Files = {path: partial(write, _mesh(lattice, product.placement))}
    return files | position_files(path, product.placement, along_line=False)


def _mesh(lattice: Lattice, placement: Placement) -> _Mesh:
    walls = np.meshgrid(*lattice.edges.values(), indexing="ij")
    nodes = {axis: values.ravel() for axis, values in zip(lattice.edges, walls, strict=True)}
    elevation = nodes["z"] if "z" in nodes else _draped(lattice).ravel()
    points = np.column_stack([on_map(nodes["x"], nodes.get("y"), placement), elevation])
    code, offsets = _CELLS[len(walls)]
    lowest = np.indices(lattice.shape).reshape(len(walls), -1, 1)
    corners = np.ravel_multi_index(tuple(lowest + np.array(offsets).T[:, None]), walls[0].shape)
    fields = {name: field.values for name, field in lattice.fields.items()}
    return _Mesh(points, corners, np.full(len(corners), code), fields)


def _draped(lattice: Lattice) -> Floats:
    """The elevation of each corner of a map's cells: the mean of the cells that meet there."""
    flat = np.zeros(lattice.shape) if lattice.elevation is None else lattice.elevation
    padded = np.pad(flat.reshape(lattice.shape), 1, mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (2,) * padded.ndim)
    return windows.mean(axis=tuple(range(-padded.ndim, 0)))


def _write_legacy(mesh: _Mesh, stream: BinaryIO) -> None:
    def block(heading: str, values: NDArray[Any], dtype: str) -> None:
        stream.write(f"{heading}\n".encode() + values.astype(dtype).tobytes() + b"\n")

    count, size = mesh.corners.shape
    stream.write(b"# vtk DataFile Version 4.2\ngravexp\nBINARY\nDATASET UNSTRUCTURED_GRID\n")
    block(f"POINTS {len(mesh.points)} double", mesh.points, ">f8")
    block(f"CELLS {count} {count * (size + 1)}", np.insert(mesh.corners, 0, size, axis=1), ">i4")
    block(f"CELL_TYPES {count}", mesh.types, ">i4")
    stream.write(f"CELL_DATA {count}\nFIELD FieldData {len(mesh.fields)}\n".encode())
    for name, values in mesh.fields.items():
        block(f"{name} 1 {count} double", values, ">f8")


def _write_xml(mesh: _Mesh, stream: BinaryIO) -> None:
    count, size = mesh.corners.shape
    stream.write(
        '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
        'byte_order="LittleEndian" header_type="UInt64">\n<UnstructuredGrid>\n'
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{count}">\n'.encode()
    )
    ends = size * np.arange(1, count + 1)
    sections = {
        "Points": {"Points": mesh.points},
        "Cells": {"connectivity": mesh.corners.ravel(), "offsets": ends, "types": mesh.types},
        "CellData": mesh.fields,
    }
    for section, arrays in sections.items():
        stream.write(f"<{section}>\n".encode())
        stream.writelines(_xml_array(name, values) for name, values in arrays.items())
        stream.write(f"</{section}>\n".encode())
    stream.write(b"</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _xml_array(name: str, values: NDArray[Any]) -> bytes:
    kind, dtype = ("Float64", "<f8") if values.dtype.kind == "f" else ("Int32", "<i4")
    content = values.astype(dtype).tobytes()
    components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    opening = f'<DataArray type="{kind}" Name="{name}"{components} format="binary">'
    encoded = base64.b64encode(len(content).to_bytes(8, "little") + content)
    return opening.encode() + encoded + b"</DataArray>\n"
