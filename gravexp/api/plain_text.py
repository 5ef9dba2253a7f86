"""Tables and paragraphs for a terminal or a log."""

import math
import shutil
import textwrap
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any


def text_table(header: Sequence[str], rows: Iterable[Iterable[Any]], indent: str = "") -> str:
    """Aligned columns: numbers to the right, and anything else to the left."""
    columns = []
    for title, *values in zip(header, *rows, strict=True):
        cells = [title, *map(cell_text, values)]
        numeric = all(isinstance(value, Real | None) for value in values)
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    return "\n".join((indent + "  ".join(line)).rstrip() for line in zip(*columns, strict=True))


def cell_text(value: Any) -> str:
    """Four significant digits, but every digit of a coordinate or a count."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if math.isnan(value):
        return ""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e8 else f"{value:.4g}"


def paragraphs(texts: Iterable[str]) -> str:
    return "\n\n".join(map(paragraph, texts))


def paragraph(text: str) -> str:
    """Wrapped on a terminal; one line in a log, where it may be searched for."""
    width = shutil.get_terminal_size(fallback=(10_000, 24)).columns
    return textwrap.fill(text, width, subsequent_indent="  ", break_long_words=False)
