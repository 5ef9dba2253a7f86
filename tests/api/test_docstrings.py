import doctest

import pytest

import gravexp

PUBLIC = [name for name in gravexp.__all__ if not name.endswith("Error")]


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_an_example_that_runs(name, workdir):
    example = doctest.DocTestParser().get_doctest(getattr(gravexp, name).__doc__, {}, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
