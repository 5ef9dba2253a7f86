"""Surfer, ESRI and netCDF grids. Each holds the same 3 × 2 nodes, one of them blank."""

import struct

import numpy as np
import pyproj
import pytest
import xarray as xr

from gravexp.errors import InputError

X, Y = [1000.0, 1100.0, 1200.0], [5000.0, 5200.0]
VALUES = np.array([[1.0, 2.0, np.nan], [4.0, 5.5, -6.0]])
NODES = [[x, y, 0, VALUES[j, i]] for j, y in enumerate(Y) for i, x in enumerate(X)]
del NODES[2]
BLANKED = np.nan_to_num(VALUES, nan=1.70141e38)

SURFER_TEXT = (
    "DSAA\r\n3 2\r\n1000 1200\r\n5000 5200\r\n-6 5.5\r\n1 2\r\n1.70141e+038\r\n\r\n4 5.5 -6\r\n"
)
ESRI = (
    "NCOLS 3\nNROWS 2\nXLLCORNER 950\nYLLCORNER 4900\nDX 100\nDY 200\nNODATA_value -1\n"
    "4 5.5 -6\n1 2 -1\n"
)


def surfer_6(columns=3, rows=2):
    header = struct.pack("<4s2h6d", b"DSBB", columns, rows, 1000, 1200, 5000, 5200, -6, 5.5)
    return header + BLANKED.astype("<f4").tobytes()


def surfer_7(columns=3, rows=2, blank=1.70141e38):
    grid = struct.pack("<2i8d", rows, columns, 1000, 5000, 100, 200, -6, 5.5, 0, blank)
    data = np.nan_to_num(VALUES, nan=blank).astype("<f8").tobytes()
    sections = {b"DSRB": struct.pack("<i", 2), b"GRID": grid, b"DATA": data, b"FLTI": bytes(8)}
    return b"".join(tag + struct.pack("<i", len(part)) + part for tag, part in sections.items())


def assert_holds_the_nodes(survey):
    np.testing.assert_allclose(np.column_stack([survey.stations, survey.values]), NODES)


@pytest.mark.parametrize(
    "content",
    [
        SURFER_TEXT,
        SURFER_TEXT.replace(".", ",").encode("utf-16"),
        surfer_6(),
        surfer_7(),
        surfer_7(blank=3),
        ESRI,
        ESRI.replace("CORNER 950", "center 1000").replace("CORNER 4900", "center 5000"),
    ],
    ids=range(7),
)
def test_surfer_and_esri(read, content):
    survey = read(content)
    assert_holds_the_nodes(survey)
    assert "Rows skipped: 1 with" in survey.notes[-1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (surfer_6(-1, -1), "size of -1 × -1"),
        (surfer_6()[:-4], "truncated"),
        (surfer_6()[:20], "truncated"),
        (surfer_7(2**30, 2**30), "too large"),
        (surfer_7(3000, 2000), "truncated"),
        (SURFER_TEXT.replace("5.5 -6", "5.5"), "truncated"),
        (SURFER_TEXT.replace("4 5.5", "4 five"), "'five' is not a number"),
        (SURFER_TEXT.replace("1000 1200", "1200 1000"), "header is broken"),
        (ESRI.replace("NROWS 2\n", ""), "has no nrows"),
        (ESRI + "7\n", "damaged"),
    ],
    ids=range(10),
)
def test_a_broken_grid_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.fixture(params=["NETCDF3_CLASSIC", "NETCDF4"])
def netcdf(request, tmp_path):
    def content(dataset, **encoding):
        dataset.to_netcdf(tmp_path / "a.nc", format=request.param, encoding=encoding)
        return (tmp_path / "a.nc").read_bytes()

    return content


def grid(name="z", x="x", y="y", **attributes):
    return xr.Dataset({name: ((y, x), VALUES, attributes)}, {x: X, y: Y})


@pytest.mark.parametrize(
    "dataset",
    [
        grid(),
        grid("Band1", "easting", "northing").transpose(),
        grid("disturbance", "col", "row").isel(row=[1, 0]),
        grid("gravity").expand_dims(time=[3.0]),
        grid("data", units="um s-2").assign(data=lambda d: d["data"].copy(data=10 * VALUES)),
        grid("gravity")
        .assign_coords(x=("x", np.divide(X, 1000), {"units": "km"}))
        .assign_coords(y=("y", Y, {"units": "m"})),
        grid("gravity").stack(point=["x", "y"]).reset_index("point"),
    ],
    ids=["GMT", "x first", "north first", "one time", "units", "km", "points"],
)
def test_netcdf_layouts(read, netcdf, dataset):
    assert_holds_the_nodes(read(netcdf(dataset)))


def test_packed_netcdf_values_are_unpacked(read, netcdf):
    packing = {"dtype": "int16", "scale_factor": 0.5, "add_offset": 10.0, "_FillValue": -100}
    assert_holds_the_nodes(read(netcdf(grid(), z=packing)))


def test_netcdf_gives_heights_and_a_projection(read, netcdf):
    wkt = pyproj.CRS(32633).to_wkt()
    dataset = grid("g_z").assign_coords(upward=250.0, crs=((), np.int32(0), {"crs_wkt": wkt}))
    survey = read(netcdf(dataset))
    assert set(survey.stations[:, 2]) == {250}
    assert pyproj.CRS(survey.placement.crs).to_epsg() == 32633


def test_several_netcdf_variables_need_the_key(read, netcdf):
    content = netcdf(grid("bouguer").assign(free_air=lambda d: 2 * d.bouguer))
    with pytest.raises(InputError, match=r"data\.value"):
        read(content)
    assert_holds_the_nodes(read(content, value="bouguer"))


def test_an_unknown_netcdf_unit_is_not_taken_for_mgal(read, netcdf):
    content = netcdf(grid("gravity", units="furlongs"))
    with pytest.raises(InputError, match=r"furlongs.*data\.value_unit"):
        read(content)
    assert_holds_the_nodes(read(content, value_unit="mGal"))


def test_the_old_gmt_layout(read, netcdf):
    pairs = {"x_range": X[::2], "y_range": Y, "spacing": [100.0, 200.0], "dimension": [3.0, 2.0]}
    variables = {name: ("side", pair) for name, pair in pairs.items()}
    assert_holds_the_nodes(
        read(netcdf(xr.Dataset({**variables, "z": ("n", VALUES[::-1].ravel())})))
    )


def test_a_truncated_or_layered_netcdf_is_refused(read, netcdf):
    with pytest.raises(InputError, match="truncated"):
        read(netcdf(grid())[:-30])
    with pytest.raises(InputError, match="several layers"):
        read(netcdf(grid().expand_dims(time=[1.0, 2.0])))


def test_a_small_netcdf_that_claims_a_huge_grid_is_refused(read, tmp_path):
    import netCDF4

    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as dataset:
        dimensions = [dataset.createDimension(name, 10**6) for name in "yx"]
        dataset.createVariable("z", "f4", dimensions, zlib=True)
    with pytest.raises(InputError, match="too large"):
        read((tmp_path / "huge.nc").read_bytes())
