from dataclasses import replace

import numpy as np
import pytest

from gravexp.store.digest import differences, result_digest
from gravexp.store.records import Note, TrialResult
from tests.store.samples import sample_result

BASE = sample_result()
WALD, LAPLACE = BASE.picks
STATIONS = BASE.arrays["stations"]


@pytest.mark.parametrize(
    ("change", "phrase"),
    [
        ({"metrics": BASE.metrics | {"supports": 6}}, "metric supports was 5.0 and is 6.0"),
        ({"metrics": BASE.metrics | {"ess": 1}}, "metric ess is new"),
        ({"arrays": {"stations": STATIONS}}, "array localization is gone"),
        (
            {"arrays": BASE.arrays | {"stations": STATIONS + 0.25}},
            "array stations differs by up to 0.25",
        ),
        (
            {"arrays": BASE.arrays | {"stations": STATIONS.ravel()}},
            "array stations had shape (6, 2) and has (12,)",
        ),
        ({"picks": [replace(WALD, candidate=4), LAPLACE]}, "pick wald was 0.0 and is 4.0"),
        ({"supports": replace(BASE.supports, bits=~BASE.supports.bits)}, "support bits differs"),
        ({"tables": {"drilling": []}}, "table drilling differs"),
        ({"notes": [Note("Other.")]}, "text of the notes differs"),
        ({"pairing": "other"}, "pairing key differs"),
    ],
)
def test_every_change_alters_the_digest_and_is_named(change, phrase):
    changed = replace(BASE, **change)
    assert result_digest(changed) != result_digest(BASE)
    assert differences(BASE, changed) == [phrase]


def test_the_last_bit_of_a_number_counts():
    one, next_one = (TrialResult({"m": value}) for value in (1.0, np.nextafter(1.0, 2)))
    assert result_digest(one) != result_digest(next_one)


def test_order_layout_and_the_signs_of_zero_and_nan_do_not_count():
    old = TrialResult({"a": 0.0, "b": np.nan}, {"m": STATIONS})
    new = TrialResult({"b": -np.nan, "a": -0.0}, {"m": np.asfortranarray(STATIONS)})
    assert result_digest(old) == result_digest(new)
    assert differences(old, new) == []
