import csv
import io
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt

from gravexp.report.output.latex import to_latex
from gravexp.report.output.tables import to_csv, to_markdown
from gravexp.report.page import Column, Table, decimals
from gravexp.report.style import Style

LABELS = [
    r"\input{secret} 100% & $x_1^2$ #1 ~",
    "[2] | *bold* `code` <b>tag</b> [link](x) &amp;",
    '=SUM(A1) "quoted"',
    "Тело №1, φ ≥ 0,5 км² ± 3 µGal",
    "Ñuble 花崗岩",
]
PREAMBLE = r"""\documentclass{article}
\usepackage[T2A]{fontenc}\usepackage[russian]{babel}\usepackage{booktabs,longtable}
\begin{document}
"""


def labelled_table(labels=LABELS):
    frame = pd.DataFrame({"name": labels, "depth": np.arange(len(labels)) - 1.5})
    columns = [Column("name", LABELS[0]), Column("depth", "[Глубина] до [кровли], м", decimals(2))]
    return Table("depths", LABELS[1], frame, columns, strong=[(0, "depth")])


def test_csv_holds_plain_numbers_in_any_language():
    frame = pd.DataFrame({"depth": [-12345.678, 0.1 + 0.2, np.nan, np.inf], "hit": True})
    with Style("ru").applied():
        text = to_csv(Table("t", "", frame, [Column("depth", "Глубина", decimals(1))]))
    assert text == "depth,hit\n-12345.678,True\n0.3,True\n,True\ninf,True\n"


def test_csv_holds_no_formulas():
    frame = pd.DataFrame({"=A1": ["=1+1", " @cmd", "-2+3", "-2.5", "a,b\n=c", 7]})
    cells = [row[0] for row in csv.reader(io.StringIO(to_csv(Table("t", "", frame, []))))]
    assert cells == ["'=A1", "'=1+1", "' @cmd", "'-2+3", "-2.5", "a,b\n=c", "7"]


def test_markdown_renders_labels_as_they_were_written():
    html = MarkdownIt().enable("table").render(to_markdown(labelled_table()))
    page = ElementTree.fromstring(f"<body>{html}</body>")
    assert page.find("p").text == LABELS[1]
    assert [row[0].text for row in page.iterfind(".//tbody/tr")] == LABELS
    assert [bold.text for bold in page.iter("strong")] == ["−1.50"]


def test_latex_has_booktabs_rules_and_right_aligned_numbers():
    latex = to_latex(labelled_table())
    assert all(part in latex for part in (r"\toprule", r"\bottomrule", r"\begin{tabular}{lr}"))
    assert r"\textbackslash{}input\{secret\} 100\% \& \$x\_1" in latex


def has_latex_for_russian():
    needed = ["booktabs.sty", "t2aenc.def", "russianb.ldf"]
    return shutil.which("pdflatex") and all(
        subprocess.run(["kpsewhich", name], capture_output=True).stdout for name in needed
    )


def test_latex_compiles_with_russian_and_hostile_labels(tmp_path):
    if not has_latex_for_russian():
        pytest.skip("needs pdflatex with booktabs and Cyrillic")
    with Style("ru").applied():
        tables = to_latex(labelled_table()) + to_latex(labelled_table(LABELS * 12))
    (tmp_path / "paper.tex").write_text(PREAMBLE + tables + r"\end{document}", encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert (tmp_path / "paper.pdf").stat().st_size > 5000
