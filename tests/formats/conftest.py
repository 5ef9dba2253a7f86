import io

import openpyxl
import pytest

from gravexp.formats.options import ReadOptions
from gravexp.formats.reading import read_survey


@pytest.fixture(scope="session")
def read():
    """The survey in some text or bytes, read with the given options."""

    def survey_of(content, **options):
        content = content.encode() if isinstance(content, str) else content
        return read_survey(content, ReadOptions(**options)).survey

    return survey_of


@pytest.fixture(scope="session")
def workbook():
    """The bytes of an .xlsx file with a sheet of rows for each keyword."""

    def build(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        stream = io.BytesIO()
        book.save(stream)
        return stream.getvalue()

    return build
