"""Every page's author writes both languages in place; these tests catch a forgotten one."""

import ast
import re
from pathlib import Path

import pytest

import gravexp.report

SOURCES = sorted(
    path
    for path in Path(gravexp.report.__file__).parents[1].rglob("*.py")
    if "gravexp.report" in path.read_text(encoding="utf-8")
    and path.parent.name not in ("api", "cli")
)
TEXT_KEYWORDS = {"label", "title", "xlabel", "ylabel", "zlabel", "caption", "finding", "heading"}
TEXT_ARGUMENTS = {
    "Page": (0, 1),
    "Section": (0,),
    "Fact": (0, 1, 2),
    "Plot": (1,),
    "Table": (1,),
    "Column": (1,),
    "with_unit": (0,),
    "add_colour_bar": (2,),
    "annotate": (0,),
    **dict.fromkeys(["set_title", "set_xlabel", "set_ylabel", "set_label", "suptitle"], (0,)),
}
ENGLISH_WORD = re.compile(r"\b[A-Za-z][a-z]{2,}\b")


def written_text(node):
    """The literal text of a string or f-string; None for any other expression."""
    if isinstance(node, ast.JoinedStr):
        return " ".join(written_text(part) or "" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def untranslated(source):
    """The line numbers of English that a Russian reader would meet."""
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        if name == "tr" and len(call.args) == 2:
            english, russian = map(written_text, call.args)
            worded = english and russian is not None and ENGLISH_WORD.search(english)
            if worded and not re.search("[а-яё]", russian, re.IGNORECASE):
                yield call.lineno
        shown = [call.args[i] for i in TEXT_ARGUMENTS.get(name, ()) if i < len(call.args)]
        shown += [keyword.value for keyword in call.keywords if keyword.arg in TEXT_KEYWORDS]
        yield from (node.lineno for node in shown if ENGLISH_WORD.search(written_text(node) or ""))


def test_every_phrase_has_its_russian():
    missing = [
        f"{path}:{line}" for path in SOURCES for line in untranslated(path.read_text("utf-8"))
    ]
    assert not missing


@pytest.mark.parametrize(
    "source",
    [
        'tr("Depth", "Depth")',
        'tr(f"{n} trials", "")',
        'Section("Depth", [])',
        'axes.plot(x, label=f"Model {n}")',
    ],
)
def test_the_check_sees_a_missing_translation(source):
    assert list(untranslated(source)) == [1]
