"""Compressed files, archives, and the files that go with a survey under its own name."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from gravexp.errors import InputError
from gravexp.formats.files import MAX_BYTES, damage_reported, require_within

_STREAMS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
}
_MOST_LAYERS = 4
_COMPANIONS = (".dfn", ".prj", ".met", ".xml", ".tfw")
_NO_DATA = re.compile(
    r"(?:^|/)(?:__macosx/|\.[^./]|read_?me|licen[cs]e|copyright)"
    r"|\.(?:des|gi|hdr|aux|ovr|cpg|pdf|docx?|rtf|md|html?|png|jpe?g|json|ya?ml)$",
    re.IGNORECASE,
)


class Unpacked(NamedTuple):
    content: bytes
    companions: Mapping[str, bytes]
    """The files beside it that share its name, by their last suffix, such as `.dfn`."""
    layers: tuple[str, ...] = ()
    """What was taken off, from the outside in."""


def unpack(content: bytes, member: str | None = None) -> Unpacked:
    """The file within any gzip, xz, bzip2, zip and tar around it."""
    found = Unpacked(content, {})
    for _ in range(_MOST_LAYERS):
        inner = _decompressed(found.content) or _from_archive(found.content, member)
        if inner is None:
            return found
        companions = {**found.companions, **inner.companions}
        found = Unpacked(inner.content, companions, found.layers + inner.layers)
    raise InputError("the file is packed in too many layers. Unpack it first.")


def _decompressed(content: bytes) -> Unpacked | None:
    for name, (signature, opened) in _STREAMS.items():
        if re.match(signature, content):
            with damage_reported("compressed file"), opened(io.BytesIO(content)) as stream:
                return Unpacked(_within_limit(stream), {}, (name,))
    return None


def _within_limit(stream: IO[bytes] | None) -> bytes:
    content = stream.read(MAX_BYTES + 1) if stream else b""
    require_within(len(content), MAX_BYTES, "bytes or more once unpacked")
    return content


def _from_archive(content: bytes, member: str | None) -> Unpacked | None:
    """Members are only read into memory, so their paths reach nothing on the disk."""
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with (
            damage_reported("zip archive or workbook"),
            zipfile.ZipFile(io.BytesIO(content)) as zipped,
        ):
            names = [each.filename for each in zipped.infolist() if not each.is_dir()]
            if any(each.flag_bits & 1 for each in zipped.infolist()):
                raise InputError("the zip archive is encrypted. Unpack it first.")
            if {"mimetype", "content.xml"} <= set(names):
                raise InputError("the file is an OpenDocument sheet. Save it as .xlsx or .csv.")
            is_workbook = any(name.startswith("xl/") for name in names)
            return None if is_workbook else _chosen(names, member, zipped.open)
    if content[257:262] == b"ustar" and b"\0" in content[:257]:
        with damage_reported("tar archive"), tarfile.open(fileobj=io.BytesIO(content)) as tar:
            return _chosen([each.name for each in tar if each.isfile()], member, tar.extractfile)
    return None


def _chosen(
    names: list[str], member: str | None, opened: Callable[[str], IO[bytes] | None]
) -> Unpacked:
    data = [name for name in names if not name.lower().endswith(_COMPANIONS)]
    named = [name for name in names if member in (name, PurePosixPath(name).name)]
    likely = [name for name in data if not _NO_DATA.search(name)] or data
    # The member may be meant for an archive within this one.
    found = named or (likely if member is None or len(likely) == 1 else [])
    if len(found) != 1:
        listed = ", ".join(map(repr, data[:20])) + ", ..." * (len(data) > 20)
        raise InputError(
            f"the archive holds {listed}. Choose one with data.member=NAME."
            if data
            else "the archive holds no file of data."
        )
    stem = found[0].lower().removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2")
    stems = (stem, stem.rpartition(".")[0])
    companions = {
        suffix: _within_limit(opened(name))
        for name in names
        for suffix in _COMPANIONS
        if name.lower() in (stems[0] + suffix, stems[1] + suffix)
    }
    return Unpacked(_within_limit(opened(found[0])), companions, (repr(found[0]),))
