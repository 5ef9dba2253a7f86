"""Bytes to text, for the encodings that people's files come in."""

import codecs
import re
from typing import NamedTuple

from gravexp.errors import InputError

# The UTF-32 marks begin like the UTF-16 ones, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_BINARY = "the file is binary, in no format that gravexp reads"
_YAML_COMMENT = re.compile(rb"""(?m)^((?:[^\r\n"'#]*[ \t])?#)([^\r\n]*)""")
_LATIN_WORD = re.compile(
    r"[°µ][A-Za-z]*|(?=.*[A-Za-z]{2})(?:[A-Za-z]|[À-ÖÙ-öù-ý](?![^A-Za-z]{2}))+"
)
_RUSSIAN_WORD = re.compile(r"[«№]?(?:[А-ЯЁ]?[а-яё]*|[А-ЯЁ]{2,5})»?|[–—]")
# Greek, Hebrew and Chinese bytes make such clusters, and Russian words hardly do.
_NOT_RUSSIAN = re.compile(
    r"(?i)^[ъыь]|[аеиоуыэюя][ъыь]|[^аеёиоуыэюя]й|[^аеёиоуыэюяьс\W]{4}|[^аеёиоуыэюя\W]э|ъ(?![еёюя])"
    r"|^[^аеёиоуыэюя]{4,}$"
)
_HIGH_LETTER = re.compile(rb"[\xc0-\xff]")
_ACCENT_IN_LATIN_WORD = re.compile(rb"(?<=[A-Za-z])[\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])")


class Decoded(NamedTuple):
    text: str
    encoding: str


def decode_text(content: bytes, encoding: str | None = None) -> Decoded:
    """Decode a text file, dropping byte-order marks and ending every line with a line feed.

    Unless `encoding` is given, it is found among UTF-8, UTF-16, UTF-32, cp1251 and cp1252.
    """
    encoding = encoding or _wide_encoding(content)
    if encoding is None and b"\0" in content[:4096]:
        raise InputError(_BINARY + ". Export it as text, netCDF or GeoTIFF.")
    encoding = encoding or _narrow_encoding(content)
    try:
        # A stray byte in a remark need not cost the file; in a number, it costs that row.
        text = content.decode(encoding, "replace" if encoding == "utf-8" else "strict")
    except LookupError:
        raise InputError(f"data.encoding: there is no text encoding {encoding!r}.") from None
    except UnicodeError:
        if not content.startswith(tuple(dict(_MARKS))) and _CONTROL.search(
            content.decode("latin-1")
        ):
            raise InputError(_BINARY + ".") from None
        raise InputError(
            f"the file is not valid {encoding} text: it is truncated or in another "
            "encoding. Save it as UTF-8, or name its encoding with data.encoding."
        ) from None
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{_BINARY}: line {line} has the control character {control[0]!r}.")
    text = text.replace("\ufeff", "").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z.
    return Decoded(text.replace("\r\n", "\n").replace("\r", "\n"), encoding)


def decode_config(content: bytes) -> str:
    """Decode a config, whose encoding must be beyond doubt, as a guess would garble its names.

    That is Unicode, Russian words in cp1251, or accents on which the Latin code pages agree.
    Comments may be in any encoding.
    """
    if not (encoding := _wide_encoding(content)):
        content = _YAML_COMMENT.sub(_without_bad_bytes, content)
        encoding = _certain_code_page(content) or "utf-8"
    try:
        content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"line {line} is not valid {encoding.upper()} (it has the byte "
            f"0x{content[error.start]:02X}), and its encoding cannot be told for sure. Save the "
            "file as UTF-8."
        ) from None
    return decode_text(content, encoding).text


def _without_bad_bytes(comment: re.Match[bytes]) -> bytes:
    return comment[1] + comment[2].decode("utf-8", "ignore").encode()


def _certain_code_page(content: bytes) -> str | None:
    content = _YAML_COMMENT.sub(rb"\1", content)
    if content.decode("utf-8", "ignore").encode() != content.decode("ascii", "ignore").encode():
        return None  # Some of it is UTF-8.
    words = re.findall(
        r"[A-Za-z]*[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f])*", content.decode("latin-1")
    )
    russian, western, central = (
        [word.encode("latin-1").decode(page, "replace") for word in words]
        for page in ("cp1251", "cp1252", "cp1250")
    )
    if words and western == central and all(map(_LATIN_WORD.fullmatch, western)):
        return "cp1252"
    is_russian = all(_RUSSIAN_WORD.fullmatch(w) and not _NOT_RUSSIAN.search(w) for w in russian)
    # Four letters are also two Chinese characters.
    return "cp1251" if is_russian and len(re.findall("[а-я]", "".join(russian))) > 4 else None


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or by the zeros in ASCII letters."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 4 and not head[1 - offset :: 2].count(0):
            return encoding
    return None


def _narrow_encoding(content: bytes) -> str:
    if content.isascii():
        return "utf-8"
    text = content.decode("utf-8", "replace")
    above_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return "utf-8" if 2 * text.count("\ufffd") <= above_ascii else _code_page(content)


def _code_page(content: bytes) -> str:
    """Accented letters stand among Latin ones, whereas Cyrillic words are wholly above ASCII."""
    sample = content[:1_000_000]
    accents = len(_ACCENT_IN_LATIN_WORD.findall(sample))
    return "cp1251" if len(_HIGH_LETTER.findall(sample)) > 2 * accents else "cp1252"
