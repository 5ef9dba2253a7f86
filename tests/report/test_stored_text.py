"""Notes are stored in English and translated by catalogues, which these tests keep complete."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

import gravexp
from gravexp.report.stored_text import SENTENCE_END, SLOT, entries, translated
from gravexp.report.style import Style

PACKAGE = Path(gravexp.__file__).parent
WRITES_NOTES = re.compile(r"\bNote\(|\bnotes\b|\bCaution\b|Iterator\[str\]|list\[str\]")
ONLY_REFUSE = {"plausibility.py"}
"""Their sentences go into errors, which stay in English."""


def in_russian(note):
    with Style("ru").applied():
        return translated(note)


@pytest.mark.parametrize(
    ("english", "russian"),
    [
        (
            "Found 1,934 admissible supports. Reduce tolerance.lower.",
            "Найдено допустимых носителей: 1\u202f934. Уменьшите tolerance.lower.",
        ),
        ("Found 1 admissible support.", "Найдено допустимых носителей: 1."),
        (
            "Body the lens, with 90% probability and to the nearest cell (12.5 m high): depth to "
            "top 50 to 150 m; excess mass -1.5 Mt/m.",
            "Тело the lens, с вероятностью 90% и с точностью до ячейки (высотой 12,5 м): глубина "
            "кровли от 50 до 150 м; избыточная масса −1,5 млн т/м.",
        ),
        (
            "Chose a grid of 40 × 16 cells, in metres: grid.x=[-0.5,2000] grid.cell=12.5.",
            "Выбрана сетка ячеек 40 × 16, в метрах: grid.x=[-0.5,2000] grid.cell=12.5.",
        ),
        (
            "Rows skipped: 2 with a dummy in column 3 ('g and m, 1.5') (lines 4, 9); "
            "1 with totals.",
            "Пропущено строк: 2 с кодом пропуска (столбец 3 ('g and m, 1.5') (в файле: 4, 9)); "
            "1 с итогами.",
        ),
    ],
)
def test_numbers_and_units_are_translated_but_keys_and_names_are_not(english, russian):
    assert in_russian(english) == russian
    assert translated(english) == english


def test_a_sentence_that_is_not_covered_whole_stays_in_english():
    unknown = "To fit better, try more bodies or a pinch of salt."
    assert in_russian(f"{unknown} Both are exact.") == f"{unknown} Обе величины точные."


def test_every_translation_uses_each_slot_once():
    for english, russian in entries().items():
        places = re.findall(r"\{(\d*)\}", russian)
        wanted = range(1, len(SLOT.findall(english)) + 1)
        assert sorted(int(place or order) for order, place in enumerate(places, 1)) == [*wanted], (
            english
        )


def literals(node):
    """Each string, with `{}` for what is put into it; not docstrings, nor the text of errors."""
    refusal = isinstance(node, ast.Call) and re.search("Error$|refus", ast.unparse(node.func))
    if refusal or isinstance(node, ast.Raise):
        return
    if isinstance(node, ast.JoinedStr):
        yield "".join(
            getattr(part, "value", "") if isinstance(part, ast.Constant) else "{}"
            for part in node.values
        )
    elif isinstance(node, ast.Constant):
        yield from [node.value] if isinstance(node.value, str) else []
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from literals(child)


def sentences_of(source):
    for literal in literals(ast.parse(source)):
        whole = re.sub(r"^\{\} (?=[A-Z][a-z])|(?<=\.)\{\}$", "", literal.strip())
        if re.match("(an?|the) ", whole):  # the end of a sentence that an error began
            continue
        for sentence in SENTENCE_END.split(whole):
            if sentence.endswith(".") and re.search("[a-z]{2} [a-z]{2}", sentence):
                yield sentence


def outline(text):
    """With one `{}` for each run of slots, and of the keys that hold them."""
    return re.sub(r"\{\}(,? \{\})+", "{}", re.sub(r"[\w.=\[]*\{\}([.=]\w+|\])?", "{}", text))


@cache
def outlines():
    return [outline(SLOT.sub("{}", english)) for english in entries()]


def lacking_russian(source):
    """A sentence is covered by an entry that has its words, or that it fits."""
    known = outlines()
    for sentence in map(outline, sentences_of(source)):
        start = "" if re.match("[A-Z{]", sentence) else ".*"
        pattern = re.compile(start + ".*".join(map(re.escape, sentence.split("{}"))))
        filled = sentence.replace("{}", "1")
        if not any(map(pattern.fullmatch, known)) and in_russian(filled) == filled:
            yield sentence


def test_every_sentence_of_a_note_has_its_russian():
    sources = {
        path: path.read_text("utf-8")
        for folder in ("formats", "methods")
        for path in sorted((PACKAGE / folder).rglob("*.py"))
        if path.name not in ONLY_REFUSE
    }
    missing = [
        f"{path.relative_to(PACKAGE)}: {sentence}"
        for path, source in sources.items()
        if WRITES_NOTES.search(source) and "gravexp.report" not in source
        for sentence in lacking_russian(source)
    ]
    assert not missing, "Add these to the folder's russian.yaml:\n" + "\n".join(missing)


def test_the_check_sees_a_new_note():
    source = 'Note(f"Both are exact. The moon is {n} m away."); raise InputError("It is bad.")'
    assert list(lacking_russian(source)) == ["The moon is {} m away."]
