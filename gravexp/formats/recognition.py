"""Telling a file's format from its content."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from gravexp.errors import InputError
from gravexp.formats import ubc
from gravexp.formats.archives import unpack
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import MAX_BYTES, require_within
from gravexp.formats.georeferencing.declared import crs_beside, crs_in_words
from gravexp.formats.georeferencing.projection import crs_title
from gravexp.formats.grids import esri, gxf, oasis, surfer
from gravexp.formats.grids.geotiff import read_geotiff
from gravexp.formats.grids.netcdf import read_netcdf
from gravexp.formats.meaning.gravimeters import refuse_dump
from gravexp.formats.meaning.sexagesimal import with_signed_degrees
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Table
from gravexp.formats.tables import aseg, icgem
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.excel import read_excel

_OPTIONS = ("sheet", "member", "decimal", "encoding")
"""Those that bear on a table, rather than on the roles of its columns."""
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x04\x06\x00")
_TIFFS = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_BINARY_READERS = {
    (b"DSBB",): surfer.read_surfer_6,
    (b"DSRB",): surfer.read_surfer_7,
    (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"): read_netcdf,
}
_NOT_READ = {
    (b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd", b"\x1f\x9d"): "compressed. Unpack it first",
    (b"!CBD",): "a Geosoft database. Export it as Geosoft XYZ",
    (b"DatasetHeader",): "the header of an ER Mapper grid. Export the grid as GeoTIFF or GXF",
    (b"\0\0\x27\x0a", b"SQLite format"): "a shapefile or a database. Export its table as CSV",
    (b"PAR1\x15", b"\x93NUMPY", b"MATLAB "): "a program's binary array. Save it as CSV or netCDF",
    (b"%PDF", b"\x89PNG", b"\xff\xd8\xff"): "a document or a picture, and holds no survey",
    (b"version https://git-lfs",): "a Git LFS pointer. Fetch the data with `git lfs pull`",
}


def read_table(content: bytes, options: ReadOptions) -> Table:
    """The columns of a file in any of the formats that gravexp reads. Do not change them."""
    return _read_table(content, ReadOptions(**{key: getattr(options, key) for key in _OPTIONS}))


@lru_cache(maxsize=2)  # A run reads its files several times in each trial.
def _read_table(content: bytes, options: ReadOptions) -> Table:
    require_within(len(content), MAX_BYTES, "bytes")
    content, companions, layers = unpack(content, options.member)
    table = _read_binary(content, companions, options)
    if table is None:
        text, encoding = decode_text(content, options.encoding)
        table = _read_text(text, companions, options)
        table.format += "" if content.isascii() else f" ({encoding})"
    if layers:
        table.format += f", from {' in '.join(reversed(layers))}"
    _settle_crs(table, companions)
    return replace(table, columns=with_signed_degrees(table.columns))


def _read_binary(
    content: bytes, companions: Mapping[str, bytes], options: ReadOptions
) -> Table | None:
    if content.startswith(_WORKBOOKS):
        return read_excel(content, options)
    if content.startswith(_TIFFS):
        return read_geotiff(content, companions.get(".tfw"))
    for signatures, read in _BINARY_READERS.items():
        if content.startswith(signatures):
            return read(content)
    for signatures, advice in _NOT_READ.items():
        if content.startswith(signatures):
            raise InputError(f"the file is {advice}.")
    return oasis.read_oasis(content) if oasis.is_oasis(content) else None


def _read_text(text: str, companions: Mapping[str, bytes], options: ReadOptions) -> Table:
    if not text.strip():
        raise InputError("the file is empty.")
    if ".dfn" in companions:
        return aseg.read_aseg(text, decode_text(companions[".dfn"]).text)
    if aseg.is_definition(text):
        raise InputError(
            "the file defines the fields of an ASEG-GDF2 .dat, which is not beside it."
        )
    refuse_dump(text)
    if text.lstrip().startswith("DSAA"):
        return surfer.read_surfer_text(text)
    if esri.is_esri(text):
        return esri.read_esri(text)
    if gxf.is_gxf(text):
        return gxf.read_gxf(text)
    if icgem.is_icgem(text):
        return icgem.read_icgem(text)
    if ubc.is_mesh(text):
        raise ubc.MeshError("the file is a UBC mesh, not a survey; give it as grid.mesh.")
    if ubc.is_mag3d(text):
        return ubc.read_mag3d(text)
    table = read_delimited(text, options.decimal)
    return ubc.as_grav3d(table) if ubc.is_grav3d(table) else table


def _settle_crs(table: Table, companions: Mapping[str, bytes]) -> None:
    """The file's own word comes first, then that of a file beside it, then its titles."""
    source = None
    if table.crs is None and (beside := crs_beside(companions)):
        table.crs, source = beside[0], f"The {beside[1]} beside the file names"
    elif table.crs is None:
        words = " ".join([table.preamble[:20_000], *(column.label for column in table.columns)])
        table.crs, source = crs_in_words(words), "The file's titles name"
    try:
        if table.crs and (title := crs_title(table.crs)) and source:
            table.notes.append(f"{source} {title}; data.crs overrides that.")
    except InputError:
        table.warnings.append(
            f"The file's coordinate system ({(table.crs or '')[:40]}) is not understood, so its "
            "scale and north were taken as true. Name it with data.crs."
        )
        table.crs = None
