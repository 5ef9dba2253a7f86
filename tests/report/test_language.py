import math

import pytest

from gravexp.errors import InputError
from gravexp.report.language import counted, fixed, number, percent, quantity, tr, with_unit
from gravexp.report.style import Style


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.04996, "0.05"),
        (-1.2345, "−1.23"),
        (999.7, "1000"),
        (100.0, "100"),
        (123456.7, "123\u202f457"),
        (2.5e-7, "2.50e−07"),
        (math.nan, "—"),
        (None, "—"),
        (-math.inf, "−∞"),
    ],
)
def test_numbers_keep_three_digits(value, text):
    assert number(value) == text


def test_a_rounded_zero_has_no_sign():
    assert fixed(-0.0004, 3) == "0.000"


def test_only_certainty_reads_as_0_or_100_percent():
    shares = [0, 0.001, 0.5, 0.998, 1 - 1e-12]
    assert list(map(percent, shares)) == ["0%", "<1%", "50%", ">99%", "100%"]


def test_russian_has_its_own_decimal_mark_units_and_plurals():
    with Style("ru").applied():
        assert quantity(0.25, "g/cm³") == "0,25\u00a0г/см³"
        assert with_unit("Глубина", "km") == "Глубина, км"
        forms = [counted(n, ("a", "b"), ("опыт", "опыта", "опытов")) for n in (1, 3, 11, 21, 112)]
        assert forms == ["1 опыт", "3 опыта", "11 опытов", "21 опыт", "112 опытов"]
    assert tr("after", "после") == "after"


def test_overrides_win_over_the_config():
    config = {"style": {"language": "ru", "width": "single"}}
    assert Style.of(config, {"width": "double", "formats": "pdf"}) == Style(
        "ru", "double", ("pdf",)
    )


@pytest.mark.parametrize("wrong", [{"language": "de"}, {"formats": ["jpg"]}, {"colour": "red"}])
def test_a_wrong_style_names_its_key(wrong):
    with pytest.raises(InputError, match=f"style.{next(iter(wrong))}: .*choose from"):
        Style.of({}, wrong)
