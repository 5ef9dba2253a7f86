"""Made-up surveys, each in the shape of a public file; expected.json has the right readings."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

from gravexp.api.inspect import inspect_file
from gravexp.errors import InputError
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.decoding import decode_config

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
IN_DOUBT = {"si_values_count_line.txt": ("m/s²", {"value_unit": "m/s2"})}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_is_read_rightly(name):
    expected = dict(EXPECTED[name])
    keys = dict(arg.removeprefix("data.").split("=") for arg in expected.pop("args"))
    if name in IN_DOUBT:
        cause, keys = IN_DOUBT[name]
        assert cause in inspect_file(DataSettings(file=str(FILES / name))).survey.doubts[0]
    inspection = inspect_file(DataSettings(file=str(FILES / name), **keys))
    assert not inspection.survey.doubts
    assert not inspection.survey.warnings
    x, *_, z, values = np.loadtxt(io.StringIO(inspection.to_csv()), delimiter=",", skiprows=1).T
    assert len(values) == expected.pop("count")
    columns = {"": values, "x": x, "z": z}
    for key, value in expected.items():
        axis, _, end = key.rpartition("_")
        assert getattr(columns[axis], end)() == pytest.approx(value, abs=1 if axis else 0.01), key


@pytest.mark.parametrize("name", ["name_in_gbk.yaml", "stray_byte.yaml"])
def test_a_config_in_a_doubtful_encoding_is_refused(name):
    with pytest.raises(InputError, match=r"line 3 is not valid UTF-8.*Save the file as UTF-8"):
        decode_config((FILES / name).read_bytes())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_config_in_unicode_is_read(encoding):
    assert decode_config("name: Hügel\r\n".encode(encoding)) == "name: Hügel\n"


def test_only_the_comments_of_a_config_may_be_in_a_code_page():
    assert decode_config("# опыт\nseed: 1  # да\n".encode("cp1251")) == "# \nseed: 1  # \n"
    with pytest.raises(InputError, match="line 1"):
        decode_config('name: "a # 重力"\n'.encode("gbk"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Профиль №3, участок Северный", "cp1251"), ("Hügel 5 µGal", "cp1252"), ("Größe", "cp1250")],
)
def test_a_code_page_that_is_beyond_doubt_is_read(name, encoding):
    assert decode_config(f"name: {name}\n".encode(encoding)) == f"name: {name}\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Профиль", "koi8-r"),
        ("профиль", "koi8-r"),
        ("Профиль", "cp866"),
        ("Čadca", "cp1250"),
        ("βαρύτητα", "cp1253"),
        ("重力異常", "shift_jis"),
        ("重力异常", "gbk"),
        ("중력", "euc-kr"),
        ("Hügel", "mac-roman"),
    ],
)
def test_other_code_pages_are_refused(name, encoding):
    with pytest.raises(InputError, match="cannot be told for sure"):
        decode_config(f"name: {name}\n".encode(encoding))
