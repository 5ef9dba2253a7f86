from collections import Counter

import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.formats.output.geoh5 import geoh5_files
from gravexp.formats.output.meshes import mesh_files
from gravexp.formats.output.product import Field, Lattice, Points, Product
from gravexp.formats.output.saving import save
from gravexp.formats.survey import Placement

CENTRE = np.array([512_345.0, 7_123_456.0, -200.0])
LINE = Placement(origin=(1000.0, 2000.0), azimuth=30.0)


def ball():
    """The probability falls from 1 at 50 m from the centre to 0 at 150 m."""
    counts = {"x": 17, "y": 21, "z": 25}
    edges = {a: c + np.linspace(-160, 160, counts[a]) for a, c in zip("xyz", CENTRE, strict=True)}
    places = np.column_stack([*Points.at_centres(Lattice(edges, {})).coordinates.values()])
    chances = (1.5 - np.linalg.norm(places - CENTRE, axis=1) / 100).clip(0, 1)
    fields = {"localization": chances, **dict(zip("xyz", places.T, strict=True))}
    ground = {"ground": Field(np.full(16 * 20, 5.0), "m", "")}
    hole = {"x": [CENTRE[0]], "y": [CENTRE[1]], "collar": [5], "bottom": [-300]}
    return Product(
        "ball",
        cells=Lattice(edges, {name: Field(values, "1", "") for name, values in fields.items()}),
        maps=Lattice({axis: edges[axis] for axis in "xy"}, ground),
        stations=Points.at_stations(
            places[:2], {"observed": Field(np.array([1, np.nan]), "E", "")}
        ),
        tables={"drilling": hole | {"bottom_x": [CENTRE[0] + 90], "bottom_y": [CENTRE[1]]}},
    )


def section(chance=1.0):
    edges = {"x": np.linspace(100, 400, 4), "z": np.linspace(-100, 0, 3)}
    cells = Lattice(edges, {"localization": Field(np.full(6, chance), "1", "")})
    return Product("section", cells, placement=LINE, strike=(-50, 150))


def volume(triangles):
    """Positive if they face outwards."""
    return np.linalg.det(triangles - triangles[0, 0]).sum() / 6


@pytest.mark.parametrize("suffix", ["obj", "stl", "ply"])
def test_each_surface_is_a_closed_sphere_on_the_map(tmp_path, suffix):
    meshio = pytest.importorskip("meshio")
    paths = save(mesh_files(ball(), tmp_path / f"a.{suffix}"))
    assert [path.stem for path in paths] == ["a", "a.p90", "a.p10"]
    for path, radius in zip(paths, (100, 60, 140), strict=True):
        with np.errstate(over="ignore"):  # meshio first tries an STL file as binary
            mesh = meshio.read(path)
        corners = mesh.cells_dict["triangle"]
        np.testing.assert_allclose(np.linalg.norm(mesh.points - CENTRE, axis=1), radius, atol=4)
        assert volume(mesh.points[corners]) == pytest.approx(4 / 3 * np.pi * radius**3, rel=0.1)
        sides = Counter(map(tuple, corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2).tolist()))
        assert all(count == sides[end, start] == 1 for (start, end), count in sides.items())


def test_a_dxf_file_has_a_layer_for_each_surface_and_the_holes(tmp_path):
    ezdxf = pytest.importorskip("ezdxf")
    [path] = save(mesh_files(ball(), tmp_path / "a.dxf"))
    layers = ezdxf.readfile(path).modelspace().groupby("layer")
    assert list(layers) == ["p50", "p90", "p10", "ground", "planned_holes"]
    triangles = np.array([[list(face[n]) for n in range(3)] for face in layers["p50"]])
    assert volume(triangles) == pytest.approx(4 / 3 * np.pi * 100**3, rel=0.05)
    assert layers["planned_holes"][0].dxf.end == (CENTRE[0] + 90, CENTRE[1], -300)


def test_a_profile_becomes_a_solid_along_its_line_that_ends_at_the_grid(tmp_path):
    meshio = pytest.importorskip("meshio")
    mesh = meshio.read(save(mesh_files(section(), tmp_path / "a.obj"))[0])
    solid = mesh.points[mesh.cells_dict["triangle"]]
    assert volume(solid) == pytest.approx(300 * 200 * 100, rel=0.01)
    middle = (mesh.points.min(axis=0) + mesh.points.max(axis=0)) / 2
    cosine = np.cos(np.radians(30))
    assert middle == pytest.approx([1125 - 50 * cosine, 2025 + 250 * cosine, -50], abs=0.1)
    with pytest.raises(InputError, match="no surface"):
        mesh_files(section(0.05), tmp_path / "a.obj")


def test_a_geoh5_workspace_links_its_objects_and_orders_its_cells(tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(save(geoh5_files(ball(), tmp_path / "a.geoh5"))[0]) as file:
        objects = {each.attrs["Name"]: each for each in file["GEOSCIENCE/Root/Objects"].values()}
        assert set(objects) == {"cells", "p10", "p50", "p90", "planned_holes", "ground", "stations"}
        for each in objects.values():
            assert file[f"GEOSCIENCE/Types/Object types/{each['Type'].attrs['ID']}"] == each["Type"]
        blocks = objects["cells"]
        data = {each.attrs["Name"]: each["Data"][()] for each in blocks["Data"].values()}
        walls = [blocks[f"{axis} cell delimiters"][()] for axis in "UVZ"]
        centres = [
            (w[1:] + w[:-1]) / 2 + o for w, o in zip(walls, blocks.attrs["Origin"], strict=True)
        ]
        for axis, expected in zip("xyz", np.meshgrid(*centres), strict=True):
            np.testing.assert_allclose(data[axis], expected.ravel(), rtol=1e-12)
