"""Whatever is done to a file, reading it gives a sound survey or an `InputError`."""

import contextlib
import io
import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import netcdf_file

from gravexp.errors import InputError
from gravexp.formats.ubc import read_mesh

pytestmark = pytest.mark.filterwarnings("error")
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)

ROWS = "".join(f"{i * 37 % 5}00 {i}00 1{i} {i % 3}.5 0.1\n" for i in range(1, 7))
MESH = b"3 2 2\n0 0 100\n200 2*50.0\n2*100\n25 25\n"


def classic_netcdf():
    stream = io.BytesIO()
    with netcdf_file(stream, "w") as dataset:
        for name in "yx":
            dataset.createDimension(name, 2)
            dataset.createVariable(name, "f8", (name,))[:] = [0, 500]
        dataset.createVariable("z", "f4", ("y", "x"))[:] = [[1, 2], [3, 4]]
        dataset.flush()
        return stream.getvalue()


SAMPLES = {
    "csv": ("Title\nlon,lat,z (ft),g,err\n" + ROWS.replace("00 ", " ").replace(" ", ",")).encode(),
    "russian": "Пр;X, км;Δg\n1;0,5;1,25\n1;1,5;2\n1;2,5;−1\n".encode("utf-16"),
    "bare": ROWS.encode(),
    "grav3d": f"6\n{ROWS}".encode(),
    "mag3d": f"65 25 50000\n65 25 1\n6\n{ROWS}".encode(),
    "geosoft": f"/ X Y Alt Grav SD\nLine 1\n{ROWS}Tie 2\n{ROWS}".encode(),
    "esri": b"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 500\n1 2\n3 4\n",
    "surfer text": b"DSAA\n2 2\n0 500\n0 500\n1 4\n1 2\n3 4\n",
    "surfer 6": struct.pack("<4s2h6d4f", b"DSBB", 2, 2, 0, 500, 0, 500, 1, 4, 1, 2, 3, 4),
    "surfer 7": struct.pack("<4s2i4s3i", b"DSRB", 4, 1, b"GRID", 72, 2, 2)
    + struct.pack("<8d4si4d", 0, 0, 500, 500, 1, 4, 0, 1.7e38, b"DATA", 32, 1, 2, 3, 4),
    "netcdf": classic_netcdf(),
    "gxf": b'#POINTS\n2\n#ROWS\n2\n#PTSE\n500\n#RWSE\n500\n#GTYPE\n2\n#GRID\n""%\'%+\n%(%-\n',
    "oasis": struct.pack("<5i7d436x4f", 4, 2, 2, 2, 1, 500, 500, 0, 0, 10, 0, 1, 1, 2, 3, 4),
    "icgem": f"gapvalue 99\nx y h g sd\n[m] [m] [m] [mgal] [mgal]\nend_of_head\n{ROWS}".encode(),
    "airborne": f"x y radar TMI DEM\n{ROWS}".encode(),
    "typed": "".join(
        ["Name    Lat        Lon     z     g\n"]
        + [
            f"{'Old ' * (i % 2)}P{i} 34°1{i}'5\"N 2{i % 3} 6.5 W 1{i} m 0.{i} uGal\n"
            for i in range(6)
        ]
    ).encode(),
}
TOKENS = [
    *(bytes([byte]) for byte in b'\n\r\t ,;"*#!/-.0e(\x00\xff'),
    *(b"nan", b"inf", b"1e999", b"1e-320", b"-9999", b"9" * 400, b"\xff\xff\xff\x7f", b"x", b"km"),
    "²٣\xa0\u2028".encode(),
]
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.sampled_from([0, 1, 4, 15, 10**6]),
        st.sampled_from(TOKENS) | st.binary(max_size=4),
    ),
    min_size=1,
    max_size=5,
)


def damaged(content, edits):
    for place, length, insert in edits:
        start = int(place * len(content))
        content = content[:start] + insert + content[start + length :]
    return content


def assert_sound_or_refused(read, content):
    with contextlib.suppress(InputError):
        survey = read(content)
        assert len(survey.stations) == len(survey.values) > 0
        assert np.isfinite(survey.stations).all()
        assert np.isfinite(survey.values).all()
        assert survey.errors is None or (survey.errors > 0).all()


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_whole(read, name):
    assert len(read(SAMPLES[name]).values) >= 3


@pytest.mark.parametrize("name", SAMPLES)
@seeded
@given(edits=EDITS)
def test_damaged_files(read, name, edits):
    assert_sound_or_refused(read, damaged(SAMPLES[name], edits))


@pytest.mark.parametrize("name", ["surfer 6", "surfer 7", "netcdf"])
def test_a_binary_grid_cut_anywhere_is_refused(read, name):
    for length in range(len(SAMPLES[name])):
        with pytest.raises(InputError):
            read(SAMPLES[name][:length])


@seeded
@given(edits=EDITS)
def test_damaged_workbooks(read, workbook, edits):
    assert_sound_or_refused(read, damaged(workbook(data=[(0, 1.5), (100, 2.5)]), edits))


@seeded
@given(st.lists(st.lists(st.sampled_from([*TOKENS, b"1", b"2.5", b"g"]), max_size=5), max_size=8))
def test_tables_of_anything(read, rows):
    assert_sound_or_refused(read, b"\n".join(b" ".join(row) for row in rows))


@seeded
@given(edits=EDITS)
def test_damaged_meshes(edits):
    with contextlib.suppress(InputError):
        mesh = read_mesh(damaged(MESH, edits).decode(errors="replace"))
        assert all((np.diff(edges) > 0).all() for edges in mesh.edges)
