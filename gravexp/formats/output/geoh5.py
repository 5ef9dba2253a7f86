"""A geoh5 workspace, for Geoscience ANALYST and geoh5py.

It is an HDF5 file in which each object and each of its data is a group named by a UUID, linked to
its type and from its parent. h5py writes it, since geoh5py does not install beside NumPy 2.
"""

import io
import uuid
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.formats.output.position import on_map, position_files
from gravexp.formats.output.product import Field, Files, Lattice, Points, Product
from gravexp.formats.output.shells import hole_traces, map_sheet, probability_shells, solid_edges
from gravexp.formats.survey import Placement

_TYPES = {
    "Workspace": "{dd99b610-be92-48c0-873c-5b5946ea2840}",
    "Points": "{202c5db1-a56d-4004-9cad-baafd8899406}",
    "Curve": "{6a057fdc-b355-11e3-95be-fd84a7ffcb88}",
    "Surface": "{f26feba3-aded-494b-b9e9-b2bbcbe298e1}",
    "Block model": "{b020a277-90e2-4cd7-84d6-612ee3f25051}",
}
_XYZ = np.dtype([(axis, "<f8") for axis in "xyz"])
_NO_DATA = 1.17549435e-38
_FLAGS = ("Allow delete", "Allow move", "Allow rename", "Public")


def geoh5_files(product: Product, path: Path) -> Files:
    """The cells as a block model, with the probability surfaces, maps, stations and holes."""
    if not (product.cells or product.maps or product.stations):
        raise InputError("This run has only tables; export it to .csv, .xlsx or .npz.")
    files: Files = {path: partial(_write, product)}
    return files | position_files(path, product.placement, along_line=False)


def _write(product: Product, stream: BinaryIO) -> None:
    try:
        import h5py
    except ImportError:
        raise InputError('A geoh5 file needs h5py: pip install "gravexp[geoh5]".') from None
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        workspace = _Workspace(file)
        if product.cells:
            _add_blocks(workspace, product.cells, product.strike, product.placement)
        for name, (vertices, corners) in (
            probability_shells(product) | hole_traces(product)
        ).items():
            workspace.add_shape(name, vertices, corners)
        for name, (vertices, corners) in map_sheet(product).items():
            assert product.maps is not None
            workspace.add_data(
                workspace.add_shape(name, vertices, corners), product.maps.fields, "Vertex"
            )
        if product.stations:
            _add_stations(workspace, product.stations, product.placement)
    stream.write(content.getbuffer())


def _add_blocks(
    workspace: "_Workspace",
    cells: Lattice,
    strike: tuple[float, float] | None,
    placement: Placement,
) -> None:
    x, y, z = solid_edges(cells, strike)
    corner, along, across = on_map(x[[0, -1, 0]], y[[0, 0, -1]], placement)
    blocks = workspace.add_object("cells", "Block model")
    blocks.attrs["Origin"] = np.array((*corner, z[0]), _XYZ)
    blocks.attrs["Rotation"] = np.degrees(np.arctan2(*(along - corner)[::-1]))
    for name, walls, end in (("U", x, along), ("V", y, across)):
        shares = (walls - walls[0]) / np.ptp(walls)
        blocks[f"{name} cell delimiters"] = shares * np.linalg.norm(end - corner)
    blocks["Z cell delimiters"] = z - z[0]
    # Cells run fastest along z, then along u.
    order = np.arange(np.prod(cells.shape)).reshape(len(x) - 1, len(y) - 1, -1).swapaxes(0, 1)
    fields = {name: f._replace(values=f.values[order.ravel()]) for name, f in cells.fields.items()}
    workspace.add_data(blocks, fields, "Cell")


def _add_stations(workspace: "_Workspace", stations: Points, placement: Placement) -> None:
    x, y, z = (stations.coordinates.get(axis) for axis in "xyz")
    assert x is not None
    places = np.column_stack([on_map(x, y, placement), np.zeros(len(x)) if z is None else z])
    workspace.add_data(workspace.add_shape("stations", places), stations.fields, "Vertex")


class _Workspace:
    def __init__(self, file: Any) -> None:
        self._top = file.create_group("GEOSCIENCE")
        self._top.attrs.update(
            {
                "Contributors": ["gravexp"],
                "Distance unit": "meter",
                "GA Version": "1",
                "Version": 2.1,
            }
        )
        for name in ("Data", "Objects", "Types/Data types", "Types/Object types"):
            self._top.create_group(name)
        self._root = self._entity("Groups", "Workspace", self._type("Group", "Workspace"))
        for name in ("Data", "Groups", "Objects"):
            self._root.create_group(name)
        self._top["Root"] = self._root

    def add_object(self, name: str, kind: str) -> Any:
        entity = self._entity("Objects", name, self._type("Object", kind), self._root)
        entity.create_group("Data")
        return entity

    def add_shape(self, name: str, vertices: Floats, corners: NDArray[Any] | None = None) -> Any:
        """Points, lines or triangles."""
        kind = "Points" if corners is None else "Curve" if corners.shape[1] == 2 else "Surface"
        entity = self.add_object(name, kind)
        entity["Vertices"] = np.ascontiguousarray(vertices, "<f8").view(_XYZ).ravel()
        if corners is not None:
            entity["Cells"] = corners.astype("<i4")
        return entity

    def add_data(self, parent: Any, fields: Mapping[str, Field], association: str) -> None:
        for number, (name, field) in enumerate(fields.items()):
            kind = self._type("Data", name)
            kind.attrs.update({"Primitive type": "Float", "Description": field.description})
            kind.attrs.update({"Mapping": "linear", "Units": field.unit})
            data = self._entity("Data", name, kind, parent)
            data.attrs.update({"Association": association, "Visible": np.int8(number == 0)})
            data["Data"] = np.nan_to_num(np.ravel(field.values).astype("<f8"), nan=_NO_DATA)

    def _type(self, family: str, name: str) -> Any:
        key = _new_id() if family == "Data" else _TYPES[name]
        kind = self._top.require_group(f"Types/{family} types/{key}")
        kind.attrs.update({"ID": key, "Name": name, "Description": name})
        return kind

    def _entity(self, family: str, name: str, kind: Any, parent: Any = None) -> Any:
        key = _new_id()
        entity = self._top.create_group(f"{family}/{key}")
        flags = dict.fromkeys((*_FLAGS, "Visible"), np.int8(1))
        entity.attrs.update({"ID": key, "Name": name, **flags})
        entity["Type"] = kind
        if parent is not None:
            parent[f"{family}/{key}"] = entity
        return entity


def _new_id() -> str:
    return f"{{{uuid.uuid4()}}}"
