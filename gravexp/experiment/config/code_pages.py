"""Configs that were saved in a Windows code page, where nothing can be garbled by reading them."""

import re

from gravexp.errors import InputError
from gravexp.formats.decoding import decode_config

_COMMENT = re.compile(rb"(?m)^([^'\"#\n]*)(?<!\S)#.*")
_WORD = re.compile(r"[A-Za-z]*[^\x00-\x7f][^\x00-\x40\x5b-\x60\x7b-\x7f]*")
_RUSSIAN = re.compile(r"[А-ЯЁ]?[а-яё]*")
_UNSPEAKABLE = re.compile(r"^[ьъы]|[аеёиоуыэюя][ьъы]|[аеёиоуыэюя]{3}|[^аеёиоуыэюяьъ]{5}|^й[^ое]")
_FEWEST_LETTERS, _LEAST_VOWELS = 6, 0.25


def config_text(content: bytes) -> str:
    """Besides Unicode: any code page in comments, and cp1251 that spells plain Russian words."""
    try:
        return decode_config(content)
    except InputError:
        text = _COMMENT.sub(rb"\1", content).decode("cp1251", "replace")
        if not (text.isascii() or _is_russian(_WORD.findall(text))):
            raise
        return decode_config(text.encode())


def _is_russian(words: list[str]) -> bool:
    """Read as cp1251, other code pages give mixed scripts, mixed case or impossible syllables."""
    letters = "".join(words).lower()
    has_vowels = sum(map(letters.count, "аеёиоуыэюя")) >= _LEAST_VOWELS * len(letters)
    are_words = all(_RUSSIAN.fullmatch(w) and not _UNSPEAKABLE.search(w.lower()) for w in words)
    return len(letters) >= _FEWEST_LETTERS and has_vowels and are_words
