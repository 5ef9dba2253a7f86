import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError

from gravexp.bodies.ensemble import pack
from gravexp.bodies.problem import Tolerance
from gravexp.methods.bodies.findings.preference import rank_cells
from gravexp.methods.shared.settings.misfit_intervals import MisfitIntervals


def test_ranks_follow_the_papers_definition():
    rng = np.random.default_rng(0)
    held, misfit = rng.random((40, 30)) < np.linspace(0.5, 1, 30), rng.uniform(1, 5, 40)
    intervals = [(2.9, 3.1), (2.5, 3.1), (2.0, 4.0), (0.0, 5.0)]
    result = rank_cells(pack(held), misfit, intervals, Tolerance(5.0), 30)
    sets = [[s for s, e in zip(held, misfit, strict=True) if a <= e <= b] for a, b in intervals]
    expected = [
        max((r for r, each in enumerate(sets, 1) if all(s[cell] for s in each)), default=0)
        for cell in range(30)
    ]
    assert result.arrays["preference"].tolist() == expected
    assert len(set(expected)) > 3
    assert [row["supports"] for row in result.tables["preference"]] == list(map(len, sets))
    assert not result.notes


def test_an_empty_interval_gives_no_rank_and_one_past_the_tolerance_is_doubted():
    bits = pack(np.array([[1, 1, 0], [1, 0, 1]], dtype=bool))
    result = rank_cells(bits, np.array([1.0, 2.0]), [(1.2, 1.4), (0.5, 3.0)], Tolerance(2.5), 3)
    assert result.arrays["preference"].tolist() == [2, 0, 0]
    empty, beyond = (note.text for note in result.notes)
    assert "within [1.2, 1.4]" in empty
    assert "tolerance.rms=3" in beyond


@pytest.mark.parametrize("intervals", [[[0, 2], [1, 3]], [[0, 3], [0, 2]], [[-1, 2]], [[2, 1]]])
def test_intervals_must_nest(intervals):
    with pytest.raises(ValidationError):
        TypeAdapter(MisfitIntervals).validate_python(intervals)
