"""Tables as LaTeX, for the packages booktabs and, if long, longtable."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

from gravexp.report.output.tables import Cell, Layout, bracketed, lay_out
from gravexp.report.page import Table

_ROWS_ON_A_PAGE = 40
_FOLDED_LETTERS = 20
_TYPE_SIZES = {"small": 92, "footnotesize": 102, "scriptsize": 125}
"""How many letters of each size fit across 170 mm."""
_PLAIN_NUMBER = re.compile(r"[<>−+]?[\d\u202f]+(?P<fraction>(?:[.,]\d+)?)")
_MATH = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi "
    "πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega µmu ±pm ×times ·cdot ≤leq ≥geq ≈approx ≠neq ∞infty ⊂subset ∩cap "
    "∪cup →to √surd"
)
"""Each sign, followed by its command."""
_COMMANDS = {
    **{entry[0]: rf"$\{entry[1:]}$" for entry in _MATH.split()},
    **{sign: rf"\{sign}" for sign in "&%$#_{}"},
    **{sign: f"$^{digit}$" for digit, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    # In braces, so that the `\\` or the rule before a row cannot take them for its argument.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "{''}",  # a shorthand character of babel's Russian
    "−": "$-$",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "°": r"$^\circ$",
    "\u00a0": "~",
    "\u202f": r"\,",
}
_TYPESET_AS_IS = re.compile("[ -~А-яЁёІіЇїЄєҐґЎў№«»‘’“”ßØøÆæ]")
_ACCENTS = set("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327")


def to_latex(table: Table) -> str:
    """A float to `\\input` into a paper; a table too long for a page is a longtable instead."""
    layout = lay_out(table)
    columns = _set_columns(table, layout, roomy=True)
    if _letters(columns) > _TYPE_SIZES["small"]:
        columns = _set_columns(table, layout, roomy=False)
    label = re.sub(r"[^\w:-]", "-", f"{table.scope}:{table.name}".lstrip(":"), flags=re.ASCII)
    caption = rf"\caption{{{escape(table.caption)}}}\label{{tab:{label}}}"
    if len(layout.rows) > _ROWS_ON_A_PAGE:
        if _letters(columns) > _TYPE_SIZES["footnotesize"]:
            columns = list(map(_folded, columns))
        head, body = _head(columns), _body(columns)
        long = [rf"\begin{{longtable}}{{{_specification(columns)}}}", caption + r"\\", *head]
        long += [r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}"]
        lines = [r"\begingroup", _type_size([columns]), *long, r"\endgroup"]
    else:
        parts = _within_the_page(columns)
        lines = [r"\begin{table}", r"\centering", caption + r"\smallskip", _type_size(parts)]
        lines += ["\n\\par\\medskip\n".join(map(_tabular, parts)), r"\end{table}"]
    return "\n".join(lines) + "\n"


def escape(text: str) -> str:
    """Text that pdfLaTeX prints as it stands. A sign that it has no font for shows as its code."""
    return "".join(map(_escape_sign, unicodedata.normalize("NFC", text)))


def _escape_sign(sign: str) -> str:
    if sign in _COMMANDS:
        return _COMMANDS[sign]
    if sign.isspace():
        return " "
    parts = unicodedata.normalize("NFD", sign)
    accented = sign < "ƀ" and parts[0].isascii() and parts[1:] in _ACCENTS
    return sign if accented or _TYPESET_AS_IS.match(sign) else f"(U+{ord(sign):04X})"


@dataclass(frozen=True)
class _SetColumn:
    """A column in LaTeX. A value and its interval take two of the tabular's."""

    specification: str
    heading: str
    cells: list[str]
    letters: float
    """About how wide it is."""
    group: str
    span: int = 1


def _set_columns(table: Table, layout: Layout, roomy: bool) -> list[_SetColumn]:
    """If there is room, no heading takes more than two lines."""
    return [
        _set_column(layout, index, each.group, roomy) for index, each in enumerate(table.columns)
    ]


def _set_column(layout: Layout, index: int, group: str, roomy: bool) -> _SetColumn:
    title = layout.headings[index]
    cells, numeric = [row[index] for row in layout.rows], layout.numeric[index]
    texts = [cell.text for cell in cells]
    values = [_value(cell, numeric) for cell in cells]
    if numeric:
        values = [value + pad for value, pad in zip(values, _decimal_pads(texts), strict=True)]
    # Brackets and points are narrow.
    widest = max((len(cell.text) + len(cell.bracket) * 5 // 6 for cell in cells), default=0)
    letters = max(8, widest, *map(len, title.split()))
    while roomy and len(textwrap.wrap(title, letters)) > (1 if len(title) <= 14 else 2):
        letters += 1
    if not any(cell.interval for cell in cells):
        side = "r" if numeric else "l"
        return _SetColumn(side, _stacked(title, letters, side), values, letters + 1.5, group)
    heading = rf"\multicolumn{{2}}{{c}}{{{_stacked(title, letters + 3, 'c')}}}"
    both = [f"{value} & {ends}" for value, ends in zip(values, _intervals(cells), strict=True)]
    return _SetColumn(r"r@{\ }l", heading, both, letters + 1.5, group, span=2)


def _value(cell: Cell, numeric: bool) -> str:
    if not cell.strong:
        return escape(cell.text)
    # The digits of \textbf are wider, which would move the decimal mark out of line.
    bold = r"{\fontseries{b}\selectfont " if numeric else r"\textbf{"
    return f"{bold}{escape(cell.text)}}}"


def _decimal_pads(texts: list[str]) -> list[str]:
    """The room to leave after each number, so that the decimal marks stand in one line."""
    numbers = [_PLAIN_NUMBER.fullmatch(text) for text in texts]
    longest = max((number["fraction"] for number in numbers if number), key=len, default="")
    return [_room_for(longest[len(each["fraction"]) :]) if each else "" for each in numbers]


def _intervals(cells: list[Cell]) -> list[str]:
    """Each end is set to the width of the longest in its place."""
    ends = [cell.interval for cell in cells if cell.interval]
    longest = [max(texts, key=len) for texts in zip(*ends, strict=True)]

    def padded(text: str, widest: str) -> str:
        return _room_for(widest[: len(widest) - len(text)]) + escape(text)

    return [
        bracketed(*map(padded, cell.interval, longest)) if cell.interval else "" for cell in cells
    ]


def _room_for(text: str) -> str:
    return rf"\phantom{{{escape(text)}}}" if text else ""


def _stacked(heading: str, letters: int, side: str) -> str:
    """A long heading over short cells is stacked, to keep the table within the page."""
    lines = textwrap.wrap(heading, letters, break_long_words=False)
    stacked = r" \\ ".join(map(escape, lines))
    if len(lines) < 2:
        return stacked
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _folded(column: _SetColumn) -> _SetColumn:
    """A longtable cannot go on below, so its long texts are broken into lines instead."""
    if column.specification != "l" or column.letters <= _FOLDED_LETTERS:
        return column
    box = rf"\parbox[t]{{{_FOLDED_LETTERS / 2:g}em}}"
    cells = [rf"{box}{{\raggedright {cell}\strut}}" for cell in column.cells]
    return replace(column, cells=cells, letters=_FOLDED_LETTERS + 1.5)


def _within_the_page(columns: list[_SetColumn]) -> list[list[_SetColumn]]:
    """A table too wide for the smallest type goes on below, under its first column again."""
    first, *others = columns
    if _letters(columns) <= _TYPE_SIZES["scriptsize"]:
        return [columns]
    count = math.ceil(_letters(others) / max(_TYPE_SIZES["small"] - first.letters, 20))
    each = math.ceil(len(others) / count) if others else 1
    return [[first, *others[start : start + each]] for start in range(0, len(others) or 1, each)]


def _type_size(parts: list[list[_SetColumn]]) -> str:
    """The largest type in which the table should fit across a page."""
    letters = max(map(_letters, parts))
    size = next((size for size, most in _TYPE_SIZES.items() if letters <= most), "scriptsize")
    return rf"\{size}\setlength{{\tabcolsep}}{{{6 if letters <= 75 else 3.5}pt}}"


def _letters(columns: list[_SetColumn]) -> float:
    return sum(column.letters for column in columns)


def _tabular(columns: list[_SetColumn]) -> str:
    begin = rf"\begin{{tabular}}{{{_specification(columns)}}}"
    return "\n".join([begin, *_head(columns), *_body(columns), r"\end{tabular}"])


def _specification(columns: list[_SetColumn]) -> str:
    return "".join(column.specification for column in columns)


def _head(columns: list[_SetColumn]) -> list[str]:
    headings = _row(column.heading for column in columns)
    return [r"\toprule", *_spanning_headings(columns), headings, r"\midrule"]


def _spanning_headings(columns: list[_SetColumn]) -> list[str]:
    cells, rules, last = [], "", 0
    for group, members in groupby(columns, key=lambda column: column.group):
        span = sum(column.span for column in members)
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escape(group)}}}")
        rules += rf"\cmidrule(lr){{{last + 1}-{last + span}}}" if group else ""
        last += span
    return [_row(cells), rules] if rules else []


def _body(columns: list[_SetColumn]) -> list[str]:
    return [*map(_row, zip(*(column.cells for column in columns), strict=True)), r"\bottomrule"]


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
