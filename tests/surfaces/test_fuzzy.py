import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gravexp.errors import InputError
from gravexp.surfaces.bumps.space import Parameter, Space
from gravexp.surfaces.fuzzy import And, Bell, Not, Or, Trapezoid, height
from gravexp.surfaces.fuzzy_text import parse_prior

corners = st.lists(st.integers(-9, 9), min_size=4, max_size=4).map(sorted)
shapes = corners.filter(lambda c: c[0] < c[3]).map(lambda c: Trapezoid(*c)) | st.builds(
    Bell, st.integers(-9, 9), st.integers(1, 4)
)
fuzzy_sets = st.recursive(
    shapes,
    lambda sets: (
        st.builds(Not, sets)
        | st.builds(And, st.tuples(sets, sets))
        | st.builds(Or, st.tuples(sets, sets))
    ),
    max_leaves=5,
)


@pytest.mark.parametrize(
    ("depth", "grade"), [(-1, 0), (0.4, 0.4), (1, 1), (2, 1), (3, 0.5), (3.6, 0.2), (4.1, 0)]
)
def test_the_papers_prior_on_depth(depth, grade):
    assert Trapezoid(0, 1, 2, 4).grade(depth) == pytest.approx(grade)


def test_operators_are_min_max_and_complement():
    triangle, bell = Trapezoid(0, 2, 2, 4), Bell(3, 1)
    assert And((triangle, bell)).grade(1) == pytest.approx(math.exp(-2))
    assert Or((triangle, bell)).grade(1) == 0.5
    assert Not(triangle).grade(0.5) == 0.75


def test_height_is_where_two_slopes_cross():
    assert height(And((Trapezoid(0, 1, 1, 3), Trapezoid(2, 4, 4, 5)))) == pytest.approx(0.25)


@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(fuzzy_sets, st.sampled_from([0.1234, 0.5123, 0.9321]))
def test_a_cut_holds_exactly_the_values_that_reach_its_level(fuzzy, level):
    cut = fuzzy.cut(level)
    for value in np.arange(-20.0137, 20, 0.25):
        assert any(low <= value <= high for low, high in cut) == (fuzzy.grade(value) >= level)


def test_the_cube_spans_the_cut_at_epsilon_and_keeps_fixed_values():
    space = Space(
        [
            Parameter("level", Trapezoid(0, 1, 2, 4)),
            Parameter("fixed", 7.0),
            Parameter("width", Trapezoid(1, 1, 2, 2), power=-2),
        ],
        epsilon=0.5,
    )
    assert space.values(np.zeros(2)) == pytest.approx([0.5, 7, 1])
    assert space.values(np.array([1, 0.5])) == pytest.approx([3, 7, 0.625**-0.5])
    assert space.membership(np.array([0.1, 0.5])) == pytest.approx(0.75)
    assert np.ravel(space.box(1.0, np.zeros(2))) == pytest.approx([0.2, 0, 0.6, 1], abs=1e-8)


@pytest.mark.parametrize(
    ("parameter", "message"),
    [
        (Parameter("level", And((Bell(0, 1), Bell(9, 1)))), "level: no value has a membership"),
        (Parameter("level", Not(Bell(0, 1))), "level: this prior allows values without limit"),
        (Parameter("width", Bell(1, 5), power=-2), "width must be above zero"),
        (Parameter("level", 3.0), "Every parameter is fixed"),
    ],
)
def test_priors_that_leave_nothing_to_search_are_refused(parameter, message):
    with pytest.raises(InputError, match=message):
        Space([parameter], epsilon=0.5)


def test_an_expression_follows_the_usual_precedence():
    parsed = parse_prior("Triangle(−1, 0, 2e3) or bell(5, 1.5)\n and not interval(4, +6)")
    gapped = And((Bell(5, 1.5), Not(Trapezoid(4, 4, 6, 6))))
    assert parsed == Or((Trapezoid(-1, 0, 0, 2000), gapped))
    assert parse_prior("trapezoid(0, 1, 2, 4)") == Trapezoid(0, 1, 2, 4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("triangle(1, 2)", "with 3 numbers"),
        ("interval(2, 1)", "must rise"),
        ("bell(0, 0)", "above zero"),
        ("interval(0, 1e999)", "not a finite number"),
        ("interval(0, 1 km)", "is not a prior"),
        ("print('ran')", "is not a prior"),
        ("", "is not a prior"),
    ],
)
def test_a_wrong_expression_is_explained(text, message):
    with pytest.raises(InputError, match=message):
        parse_prior(text)
