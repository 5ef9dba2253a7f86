"""Telling a file's format from its content."""

from dataclasses import replace
from functools import lru_cache

from gravexp.errors import InputError
from gravexp.formats import ubc
from gravexp.formats.decoding import decode_text
from gravexp.formats.files import MAX_BYTES, require_within
from gravexp.formats.grids import esri, surfer
from gravexp.formats.grids.netcdf import read_netcdf
from gravexp.formats.meaning.gravimeters import refuse_dump
from gravexp.formats.options import ReadOptions
from gravexp.formats.table import Table
from gravexp.formats.tables.delimited import read_delimited
from gravexp.formats.tables.xlsx import read_xlsx

_OPTIONS = ("sheet", "member", "decimal", "encoding")
"""Those that bear on a table, rather than on the roles of its columns."""
_BINARY_READERS = {
    (b"DSBB",): surfer.read_surfer_6,
    (b"DSRB",): surfer.read_surfer_7,
    (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"): read_netcdf,
}
_NOT_READ = {
    (b"\xd0\xcf\x11\xe0",): "an old or encrypted Excel workbook. Save it as plain .xlsx or .csv",
    (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!\x1a"): "compressed. Unpack it first",
    (b"II*\x00", b"MM\x00*"): "a TIFF image. Export it as an ESRI ASCII or netCDF grid",
    (b"!CBD",): "a Geosoft database. Export it as Geosoft XYZ",
    (b"version https://git-lfs",): "a Git LFS pointer. Fetch the data with `git lfs pull`",
}


def read_table(content: bytes, options: ReadOptions) -> Table:
    """The columns of a file in any of the formats that gravexp reads. Do not change them."""
    return _read_table(content, ReadOptions(**{key: getattr(options, key) for key in _OPTIONS}))


@lru_cache(maxsize=2)  # A run reads its files several times in each trial.
def _read_table(content: bytes, options: ReadOptions) -> Table:
    require_within(len(content), MAX_BYTES, "bytes")
    if content.startswith(b"PK\x03\x04"):
        return read_xlsx(content, options)
    for signatures, read in _BINARY_READERS.items():
        if content.startswith(signatures):
            return read(content)
    for signatures, advice in _NOT_READ.items():
        if content.startswith(signatures):
            raise InputError(f"the file is {advice}.")
    text, encoding = decode_text(content, options.encoding)
    table = _read_text(text, options)
    return table if content.isascii() else replace(table, format=f"{table.format} ({encoding})")


def _read_text(text: str, options: ReadOptions) -> Table:
    if not text.strip():
        raise InputError("the file is empty.")
    refuse_dump(text)
    if text.lstrip().startswith("DSAA"):
        return surfer.read_surfer_text(text)
    if esri.is_esri(text):
        return esri.read_esri(text)
    if ubc.is_mesh(text):
        raise ubc.MeshError("the file is a UBC mesh, not a survey; give it as grid.mesh.")
    if ubc.is_mag3d(text):
        return ubc.read_mag3d(text)
    table = read_delimited(text, options.decimal)
    return ubc.as_grav3d(table) if ubc.is_grav3d(table) else table
