import datetime
import io
import zipfile

import pytest

from gravexp.errors import InputError
from gravexp.formats.tables import excel

ROWS = [(100 * i, value) for i, value in enumerate([1.234, 2.5, -3.25, 4, 0.5])]
VALUES = [value for _, value in ROWS]


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Survey of 2024"], [], [None, "X, м", "Δg, мГал"], *[(None, *row) for row in ROWS]],
        [["date", "x", "g"], *[(datetime.date(2024, 1, 2), *row) for row in ROWS]],
        [["x", "g"], ROWS[0], *[(str(x), str(g).replace(".", ",")) for x, g in ROWS[1:]]],
        [["x", "g"], *ROWS, (900, "#N/A"), (950, None), ("Mean", "=AVERAGE(B2:B6)")],
        [["x;g"], *[[f"{x};{g}"] for x, g in ROWS]],
    ],
    ids=["bare", "offset", "dates", "numbers as text", "gaps", "pasted text"],
)
def test_sheets(read, workbook, rows):
    assert read(workbook(data=rows)).values.tolist() == VALUES


def test_the_only_sheet_with_a_survey_is_taken(read, workbook):
    survey = read(workbook(notes=[["Read me"], ["Operator", "A"]], empty=[], data=ROWS))
    assert survey.values.tolist() == VALUES
    assert "'data'" in survey.notes[0]


def test_several_surveys_need_the_key(read, workbook):
    content = workbook(first=[(x, -g) for x, g in ROWS], second=ROWS)
    with pytest.raises(InputError, match=r"'first', 'second'.*data\.sheet"):
        read(content)
    assert read(content, sheet="Second").values.tolist() == VALUES
    assert read(content, sheet=1).values.tolist() == VALUES
    with pytest.raises(InputError, match="no sheet 'third'"):
        read(content, sheet="third")


def with_sheet_edited(content, old, new):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def test_a_wrongly_stated_size_is_ignored(read, workbook):
    content = with_sheet_edited(workbook(data=ROWS), b'ref="A1:B5"', b'ref="A1:A1"')
    assert read(content).values.tolist() == VALUES


def test_a_workbook_that_unpacks_past_the_limit_is_refused(read, workbook, monkeypatch):
    monkeypatch.setattr(excel, "MAX_BYTES", 500_000)
    content = with_sheet_edited(workbook(data=ROWS), b"<sheetData>", b"<sheetData>" + b" " * 10**6)
    assert len(content) < 10_000
    with pytest.raises(InputError, match="bytes unpacked"):
        read(content)


def test_a_row_number_past_the_limit_is_refused(read, workbook, monkeypatch):
    monkeypatch.setattr(excel, "MAX_ROWS", 1000)
    with pytest.raises(InputError, match="too large"):
        read(with_sheet_edited(workbook(data=ROWS), b'<row r="5"', b'<row r="99999999999"'))


def test_a_cut_workbook_is_refused(read, workbook):
    with pytest.raises(InputError, match="truncated or damaged"):
        read(workbook(data=[(0, 1.5), (100, 2.5)])[:-200])
