"""GXF, Oasis montaj, GeoTIFF, ASEG-GDF2, ICGEM and archives, against other readers where we can."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import pyproj
import pytest

from gravexp.errors import InputError
from gravexp.formats import archives
from gravexp.formats.files import read_input

VALUES = np.array([[1.5, 2, 2, 2], [0.5, np.nan, 3, 4.5], [-1, 0, 1, 2.5]])
"""From the southern row up."""
X, Y = np.meshgrid(500_000 + 100.0 * np.arange(4), 6_000_000 + 250.0 * np.arange(3))
CSV = b"x,g\n0,1\n500,2\n1000,1.5\n"


def assert_holds(survey, x=X, y=Y, values=VALUES):
    meant = np.column_stack([np.ravel(x), np.ravel(y), np.ravel(values)])
    meant = meant[np.isfinite(meant[:, 2])]
    found = np.column_stack([survey.stations[:, :2], survey.values])
    np.testing.assert_allclose(found, meant[np.lexsort(meant.T[:2])], rtol=1e-12, atol=1e-6)


def gxf(body, points=4, rows=3, steps=(100, 250), **labels):
    keys = {"POINTS": points, "ROWS": rows, "PTSEPARATION": steps[0], "RWSEPARATION": steps[1]}
    keys |= {"XORIGIN": 500_000, "YORIGIN": 6_000_000, "DUMMY": -77, **labels, "GRID": body}
    return "A comment\n" + "".join(f"#{key}\n{value}\n" for key, value in keys.items())


def plain(values):
    return "\n".join(" ".join(map(str, row)) for row in np.nan_to_num(values, nan=-77))


@pytest.mark.parametrize(
    ("sense", "stored"),
    [
        (1, VALUES),
        (-1, VALUES.T),
        (2, VALUES[::-1].T),
        (-2, VALUES[::-1]),
        (3, VALUES[::-1, ::-1]),
        (-3, VALUES[::-1, ::-1].T),
        (4, VALUES[:, ::-1].T),
        (-4, VALUES[:, ::-1]),
    ],
    ids=range(8),
)
def test_gxf_in_every_sense(read, sense, stored):
    steps = (100, 250) if len(stored) == 3 else (250, 100)
    assert_holds(read(gxf(plain(stored), *stored.shape[::-1], steps, SENSE=sense)))


def test_compressed_gxf_agrees_with_gdal(read, tmp_path):
    rasterio = pytest.importorskip("rasterio")
    text = gxf('%*""%(%+\n%(!!%-%0\n%%%\'%)%,', GTYPE=2, TRANSFORM="0.5 -1")
    (tmp_path / "a.gxf").write_text(text)
    with rasterio.open(tmp_path / "a.gxf") as grid:
        np.testing.assert_array_equal(grid.read(1, masked=True).filled(np.nan)[::-1], VALUES)
    assert_holds(read(text))
    with pytest.raises(InputError, match="truncated"):
        read(text[:-3])


def test_gxf_rotation_and_units(read):
    text = gxf(plain(VALUES), ROTATION=90, TRANSFORM='10 0 "uGal"', UNIT_LENGTH="ft,0.3048")
    x, y = 500_000 - (Y - Y.min()), 6_000_000 + (X - X.min())
    assert_holds(read(text), 0.3048 * x, 0.3048 * y, VALUES / 100)


@pytest.mark.parametrize("name", ['"NAD27 / UTM zone 17N"', '"NAD27 / *own"'])
def test_the_projection_of_a_gxf_by_name_or_by_parameters(read, name):
    lines = (
        f'{name}\nNAD27,6378206.4,0.0822718542,0\n"Transverse Mercator",0,-81,\\\n0.9996,500000,0'
    )
    crs = read(gxf(plain(VALUES), MAP_PROJECTION=lines)).placement.crs
    moved = pyproj.Transformer.from_crs(crs, "EPSG:26717").transform(6e5, 45e5)
    assert moved == pytest.approx((6e5, 45e5), abs=0.01)


def oasis(dtype, ordering=1, rotation=0.0, compressed=False):
    dtype = np.dtype(dtype)
    dummy = {"f": -1e32, "i": 1 - 2 ** (8 * dtype.itemsize - 1), "u": 2 ** (8 * dtype.itemsize) - 1}
    stored = np.nan_to_num((VALUES + 2) * 4, nan=dummy[dtype.kind]).astype(dtype)
    stored, steps = (stored, (100, 250)) if ordering == 1 else (stored.T, (250, 100))
    storage = (dtype.itemsize + 1024 * compressed, "uif".index(dtype.kind), *stored.shape[::-1])
    header = struct.pack("<5i7d", *storage, ordering, *steps, 5e5, 6e6, rotation, -2, 4)
    if not compressed:
        return header.ljust(512, b"\0") + stored.tobytes()
    blocks = [bytes(16) + zlib.compress(part.tobytes()) for part in (stored[:2], stored[2:])]
    table = struct.pack(
        "<I3i2q2i", 0xF8E7D8C7, 2, 2, 2, 552, 552 + len(blocks[0]), *map(len, blocks)
    )
    return header.ljust(512, b"\0") + table + b"".join(blocks)


@pytest.mark.parametrize("dtype", ["u1", "i1", "<u2", "<i2", "<i4", "<f4", "<f8"])
@pytest.mark.parametrize("layout", [{}, {"ordering": -1, "compressed": True}])
def test_oasis_grids(read, dtype, layout):
    assert_holds(read(oasis(dtype, **layout)))
    with pytest.raises(InputError, match=r"truncated|damaged"):
        read(oasis(dtype, **layout)[:-12])


def test_a_turned_compressed_oasis_grid_agrees_with_harmonica(read, tmp_path):
    harmonica = pytest.importorskip("harmonica")
    (tmp_path / "a.grd").write_bytes(content := oasis("<f4", rotation=-30, compressed=True))
    grid = harmonica.load_oasis_montaj_grid(tmp_path / "a.grd")
    assert_holds(read(content), grid.easting, grid.northing, grid.values)


def geotiff(bands, point=False, **profile):
    rasterio = pytest.importorskip("rasterio")
    transform = rasterio.Affine(100, 0, 499_950, 0, -250, 6_000_625)
    profile = {"width": 4, "height": 3, "count": len(bands), "transform": transform, **profile}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", dtype="int16", nodata=-5, **profile) as image:
            image.write(np.nan_to_num(20 * np.array([*bands.values()]), nan=-5)[:, ::-1])
            image.scales, image.units = [0.5] * len(bands), ["um/s2"] * len(bands)
            image.descriptions = list(bands)
            image.update_tags(AREA_OR_POINT="Point" if point else "Area")
        return memory.read()


@pytest.mark.parametrize("point", [False, True])
def test_geotiff_with_its_scale_unit_and_projection(read, point):
    survey = read(geotiff({"": VALUES}, point, crs="EPSG:32633", compress="lzw"))
    assert_holds(survey)
    assert survey.placement.crs == "EPSG:32633"


def test_the_bands_of_a_geotiff_are_columns(read):
    content = geotiff({"free air": 2 * VALUES, "Bouguer": VALUES})
    with pytest.raises(InputError, match=r"data\.value"):
        read(content)
    assert_holds(read(content, value="Bouguer"))
    with pytest.raises(InputError, match="truncated or damaged"):
        read(content[:100])


DEFINITION = """\
DEFN   ST=RECD,RT=COMM;RT:A4;COMMENTS:A76
DEFN001ST=RECORD,RT={0};RT:A4;SITE:A8
DEFN 2 ST=RECD,RT={0};MGA_E:f8.1:UNIT=metres;MGA_N:F9.1:NULL=-99999.9:UNIT=m
DEFN 3 ST=RECD,RT={0};SPARE:2I2:NAME=quality
DEFN 4 ST=RECD,RT={0};CH7:F6.1:NULL=-77.0,UNITS=gu,NAME=Bouguer anomaly
DEFN 5 ST=RECD,RT=;END DEFN
"""


@pytest.mark.parametrize(
    ("kind", "record"),
    [
        ("DATA", "DATAhill top{:8.1f}{:9.1f}1011{:6.1f}"),
        ("", "            {:8.1f}{:9.1f} 1 2{:6.1f}"),
        ("", "        {:8.1f}{:9.1f} 1 2{:6.1f}"),
        ("DATA", "top\t{}\t{}\t1\t2\t{}"),
        ("DATA", "DATA top {} {} 1 2 {}"),
    ],
)
def test_aseg_records_of_fixed_width_or_parted(read, tmp_path, kind, record):
    rows = zip(X.flat, Y.flat, np.nan_to_num(10 * VALUES, nan=-77).flat, strict=True)
    lines = ["COMM 1 2 3 4 5 6", *(record.format(*row) for row in rows), ""]
    (tmp_path / "a.dat").write_text("\n".join(lines))
    (tmp_path / "a.dfn").write_text(DEFINITION.format(kind))
    (tmp_path / "a.met").write_text("PROJGDA94 / MGA zone 54     GDA94      6378137 0.0818 0\n")
    content = read_input(str(tmp_path / "a.dat"))
    assert content == read_input(str(tmp_path / "a.dfn"))
    assert_holds(read(content))
    assert read(content).placement.crs == "EPSG:28354"


def test_a_dfn_must_fit_its_dat(read):
    with pytest.raises(InputError, match="do not have the 6 fields"):
        read(zipped({"a.dat": b"1 2 3\n4 5 6\n", "a.dfn": DEFINITION.format("")}))
    with pytest.raises(InputError, match="not beside it"):
        read(DEFINITION.format(""))


ICGEM = """\
     height_over_ell     4000.0000 m
number_of_gridpoints     4
            gapvalue     999.0000

  longitude   latitude   gravity_disturbance
    [deg.]     [deg.]         [mgal]
end_of_head ===========
   350.0   40.1   1.5
   350.1   40.1   999.0000
   350.0   40.0   900.0
   350.1   40.0   3.5
"""


def test_icgem_height_gaps_and_count(read):
    survey = read(ICGEM)
    assert sorted(survey.values) == [1.5, 3.5, 900]
    assert (set(survey.stations[:, 2]), survey.placement.crs) == ({4000}, "EPSG:32629")
    with pytest.raises(InputError, match="announces 4 rows"):
        read(ICGEM.rsplit("   350.1", 1)[0])


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(content):
    stream, entry = io.BytesIO(), tarfile.TarInfo("data/a")
    entry.size = len(content)
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lzma.compress,
        bz2.compress,
        tarred,
        lambda c: zipped({"d/a": c, "README": ""}),
    ],
)
def test_any_format_may_be_packed(read, workbook, pack):
    assert_holds(read(pack(oasis("<f4"))))
    assert read(pack(workbook(data=[(0, 1.5), (100, 2.5)]))).values.tolist() == [1.5, 2.5]
    with pytest.raises(InputError, match="truncated"):
        read(pack(CSV)[:30])


def test_a_member_of_an_archive_is_chosen_by_its_name(read):
    content = zipped({"a.csv": CSV, "dem.gxf": gxf(plain(VALUES)), "__MACOSX/._a.csv": "."})
    with pytest.raises(InputError, match=r"'a\.csv', 'dem\.gxf'.*data\.member"):
        read(content)
    assert_holds(read(content, member="dem.gxf"))


def test_a_file_that_unpacks_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="once unpacked"):
        read(gzip.compress(CSV * 1000))


@pytest.mark.parametrize(
    "companion",
    [
        {"a.prj": pyproj.CRS(32633).to_wkt("WKT1_ESRI")},
        {"a.grd.xml": '<projection type="PROJECTED" wellknown_epsg="32633">'},
    ],
)
def test_the_projection_may_stand_beside_a_grid(read, companion):
    assert read(zipped({"a.grd": oasis("<f4"), **companion})).placement.crs == "EPSG:32633"


@pytest.mark.parametrize("seed", range(20))
def test_a_binary_file_is_never_called_text(read, seed):
    rng = np.random.default_rng(seed)
    content = rng.bytes(300) if seed % 2 else rng.normal(size=80).astype("<f4").tobytes()
    with pytest.raises(InputError, match="the file is binary"):
        read(content)
