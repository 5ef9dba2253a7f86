import discretize
import numpy as np
import pytest

from gravexp.errors import InputError
from gravexp.formats.survey import InducingField
from gravexp.formats.ubc import read_mesh

STATIONS = [[100, 200, 10], [900, 300, 20], [400, 800, 30]]
ROWS = "100 200 10 -1.5 0.1\n900 300 20 2.5 0.2\n400 800 30 0.5 4.0\n"
MAGNETIC = "65 25 50000 !! incl, decl, geomag\n90 0 1\n3 !! # of data\n"
MESH = "! a comment\n3 2 4\n-350 -400 100\n200 2*50.0\n2*100\n25 25\n50 100 ! padding\n"


def test_gravity_keeps_its_sign_and_axes(read):
    survey = read("! a comment\n3\n\n" + ROWS)
    assert survey.stations.tolist() == STATIONS
    assert survey.values.tolist() == [-1.5, 2.5, 0.5]
    assert survey.errors.tolist() == [0.1, 0.2, 4.0]


def test_magnetics_give_the_field_and_the_component(read):
    survey = read(MAGNETIC + ROWS)
    assert (survey.unit, survey.values.tolist()) == ("nT", [-1.5, 2.5, 0.5])
    assert survey.inducing_field == InducingField(65, 25, 50000)
    assert survey.component == (90, 0)


def test_a_direction_for_each_station_must_be_the_same(read):
    rows = ROWS.replace("0 -1", "0 45 10 -1").replace("0 2.5", "0 45 10 2.5")
    assert read(MAGNETIC + rows.replace("0 0.5", "0 45 10 0.5")).component == (45, 10)
    with pytest.raises(InputError, match="own direction"):
        read(MAGNETIC + rows.replace("0 0.5", "0 90 0 0.5"))


@pytest.mark.parametrize("head", ["5\n", MAGNETIC.replace("3 !!", "5 !!")])
def test_missing_rows_are_noticed(read, head):
    with pytest.raises(InputError, match="truncated"):
        read(head + ROWS)


def test_a_mesh_agrees_with_discretize(tmp_path):
    mesh = discretize.TensorMesh([[200, 50, 50], [100, 100], [100, 50, 25, 25]], (-350, -400, -100))
    mesh.write_UBC(str(tmp_path / "mesh.txt"))
    for text in (MESH, (tmp_path / "mesh.txt").read_text()):
        for edges, nodes in zip(read_mesh(text).edges, "xyz", strict=True):
            np.testing.assert_allclose(edges, getattr(mesh, f"nodes_{nodes}"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("50 100 !", "!", "announces 9 cell widths, and gives 7"),
        ("2*100", "999999999*100", "damaged"),
        ("2*100", "2*-100", "not a positive number"),
        ("3 2 4", "3 2 4e9", "too large"),
        ("3 2 4", "3 2 0.5", "starts with"),
    ],
)
def test_a_broken_mesh_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_mesh(MESH.replace(old, new))
