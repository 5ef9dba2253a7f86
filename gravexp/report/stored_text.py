"""The notes that trials store in English, in the language of the report.

Each folder whose code writes notes has a `russian.yaml`, which maps a sentence or a phrase to its
translation. A stored note is matched against these, so a run of any age is translated. A sentence
that they do not cover whole stays in English. In the English of an entry:

    {n}     is a number
    {name}  is kept as it stands, as a file's or a column's name is
    {}      is a phrase: another entry, or numbers, units and keys
    (s)     is a plural that may be absent

In the Russian, `{}` takes the next of them, and `{2}` the second. Keep an entry when its note
is reworded, since older runs still hold it.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count, product

from gravexp.report.language import localized, unit
from gravexp.report.style import current_style
from gravexp.report.vocabulary import read_catalogues

SENTENCE_END = re.compile(r"(?<=\.) (?=\S)")
SLOT = re.compile(r"\{(n|name|)\}")
_LONGEST_SENTENCE = 700
_NUMBER = r"[-+−±]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d+)?[%°]?"
_TOKEN = re.compile(
    r"""(?P<kept>'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|G[xyzuvned]{2}\b|[a-z][\w.]*=\S*|[a-z]\w*[._][\w.]*\w)"""
    rf"|(?P<number>{_NUMBER})|(?P<word>[^\W\d][\w/]*)"
)


@dataclass(frozen=True)
class _Template:
    words: Sequence[str]
    """The fixed text before, between and after the slots."""
    slots: Sequence[str]
    russian: str


def translated(note: str) -> str:
    """A stored note as the report's readers should see it."""
    if current_style().language == "en":
        return note
    return " ".join(_in_russian(sentence) or sentence for sentence in SENTENCE_END.split(note))


def entries() -> dict[str, str]:
    """Those of all the catalogues, each with and without its plurals."""
    found = {}
    for catalogue in read_catalogues("russian.yaml"):
        for english, russian in catalogue.items():
            first, *rest = english.split("(s)")
            for endings in product(("s", ""), repeat=len(rest)):
                found[first + "".join(map(str.__add__, endings, rest))] = russian
    return found


@cache
def _templates() -> list[_Template]:
    """A semicolon binds most loosely; after that, the most particular come first."""
    split = ((SLOT.split(english), russian) for english, russian in entries().items())
    templates = [_Template(parts[::2], parts[1::2], russian) for parts, russian in split]
    return sorted(
        templates, key=lambda each: (each.words != ["", "; ", ""], -len("".join(each.words)))
    )


@lru_cache(maxsize=4096)
def _in_russian(text: str) -> str | None:
    if len(text) > _LONGEST_SENTENCE:
        return None
    for template in _templates():
        if text.startswith(template.words[0]) and text.endswith(template.words[-1]):
            rest = text[len(template.words[0]) :]
            if (
                values := next(_fillings(rest, template.slots, template.words[1:]), None)
            ) is not None:
                return _filled(template.russian, values)
    return _without_words(text)


def _fillings(text: str, slots: Sequence[str], words: Sequence[str]) -> Iterator[list[str]]:
    """Each way to read `text` as the slots, each followed by its words; the slots translated."""
    if not slots:
        if not text:
            yield []
        return
    for end in range(1, len(text) + 1):
        if text.startswith(words[0], end):
            for rest in _fillings(text[end + len(words[0]) :], slots[1:], words[1:]):
                if (value := _slot(slots[0], text[:end])) is not None:
                    yield [value, *rest]
                break


def _slot(kind: str, text: str) -> str | None:
    if kind == "n":
        return _numeral(text) if re.fullmatch(_NUMBER, text) else None
    if not _is_whole(text):
        return None
    return text if kind == "name" else _in_russian(text)


def _is_whole(text: str) -> bool:
    """A slot does not end within brackets, nor start there."""
    signs = re.sub(r"[^()\[\]]", "", text)
    while (shorter := signs.replace("()", "").replace("[]", "")) != signs:
        signs = shorter
    return not signs


def _filled(russian: str, values: list[str]) -> str:
    order = count(1)
    return re.sub(r"\{(\d*)\}", lambda slot: values[int(slot[1] or next(order)) - 1], russian)


def _without_words(text: str) -> str | None:
    """Numbers, units, keys and quoted names; None if there is English among them."""
    words = (token["word"] for token in _TOKEN.finditer(text) if token["word"])
    if any(re.search("[a-z]{2}", word) and unit(word) == word for word in words):
        return None
    return _TOKEN.sub(lambda token: token["kept"] or _number_or_unit(token), text)


def _number_or_unit(token: re.Match[str]) -> str:
    return _numeral(token["number"]) if token["number"] else unit(token["word"])


def _numeral(digits: str) -> str:
    return localized(digits.replace(",", "\u202f"))
