"""Tables as LaTeX, for the packages booktabs and, if long, longtable."""

import re
import textwrap
import unicodedata

from gravexp.report.output.tables import Cell, Layout, lay_out
from gravexp.report.page import Table

_ROWS_ON_A_PAGE = 40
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
    columns = "".join("r" if numeric else "l" for numeric in layout.numeric)
    caption = rf"\caption{{{escape(table.caption)}}}\label{{tab:{table.name}}}"
    head = [r"\toprule", _row([_heading(layout, i) for i in range(len(columns))]), r"\midrule"]
    body = [*(_row([_cell(cell) for cell in row]) for row in layout.rows), r"\bottomrule"]
    if len(layout.rows) > _ROWS_ON_A_PAGE:
        head = [caption + r"\\", *head, r"\endfirsthead", *head, r"\endhead"]
        long = [rf"\begin{{longtable}}{{{columns}}}", *head, *body, r"\end{longtable}"]
        lines = [r"\begingroup", _type_size(layout), *long, r"\endgroup"]
    else:
        tabular = [rf"\begin{{tabular}}{{{columns}}}", *head, *body, r"\end{tabular}"]
        lines = [
            r"\begin{table}",
            r"\centering",
            caption + r"\smallskip",
            _type_size(layout),
            *tabular,
            r"\end{table}",
        ]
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


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _cell(cell: Cell) -> str:
    return rf"\textbf{{{escape(cell.text)}}}" if cell.strong else escape(cell.text)


def _type_size(layout: Layout) -> str:
    """The largest type in which the table should fit across a page."""
    letters = sum(_width(layout, column) + 1.5 for column in range(len(layout.headings)))
    size = "small" if letters <= 92 else "footnotesize" if letters <= 102 else "scriptsize"
    return rf"\{size}\setlength{{\tabcolsep}}{{3.5pt}}"


def _width(layout: Layout, column: int) -> int:
    """In letters: that of its longest cell or of its heading's longest word."""
    texts = [*layout.headings[column].split(), *(row[column].text for row in layout.rows)]
    return max([8, *map(len, texts)])


def _heading(layout: Layout, column: int) -> str:
    """A long heading over short cells is stacked, to keep the table within the page."""
    lines = textwrap.wrap(layout.headings[column], _width(layout, column), break_long_words=False)
    stacked = r" \\ ".join(map(escape, lines))
    if len(lines) < 2:
        return stacked
    side = "r" if layout.numeric[column] else "l"
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"
