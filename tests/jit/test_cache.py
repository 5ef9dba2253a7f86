"""The cache serves a kernel exactly as long as nothing that went into it has changed."""

import importlib
import inspect
import logging
import pkgutil
import re
import sys

import numba
import pytest

from gravexp.jit import ahead, cache
from gravexp.methods.bodies.compiling import PLANS

SOURCES = {
    "far": """
from typing import NamedTuple
from gravexp.jit import inline_kernel
STEP = 1
class Pair(NamedTuple):
    first: int
    second: int
@inline_kernel
def shifted(pair):
    '''A docstring.'''
    return pair.first + STEP
def unrelated():
    return 7
""",
    "middle": """
import far
from gravexp.jit import subroutine
@subroutine
def doubled(pair):
    return 2 * far.shifted(pair)
""",
    "near": """
from middle import doubled
from gravexp.jit import kernel
@kernel
def total(pair):
    return doubled(pair) + 100
""",
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import the three modules afresh after an edit; give the result and whether it was cached."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")

    def run(old="", new=""):
        for name, source in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
        importlib.invalidate_caches()
        total = importlib.import_module("near").total
        result = total(sys.modules["far"].Pair(first=3, second=5))
        for name in SOURCES:
            del sys.modules[name]
        return result, bool(total.stats.cache_hits)

    assert run() == (108, False)
    return run


def test_a_change_in_anything_that_a_kernel_uses_recompiles_it(run):
    assert run("pair.first + STEP", "pair.first - STEP") == (104, False)
    assert run("STEP = 1", "STEP = 2") == (110, False)
    assert run("2 * far", "3 * far") == (112, False)
    assert run("first: int\n    second", "second: int\n    first") == (108, False)
    assert run("subroutine", "vector_kernel") == (108, False)


def test_a_cached_subroutine_serves_a_new_caller(run):
    assert run("+ 100", "+ 200") == (208, False)
    assert run("+ 100", "+ 200") == (208, True)


def test_other_changes_to_the_same_files_do_not(run):
    assert run() == (108, True)
    assert run("return 7", "return 8") == (108, True)
    assert run("A docstring.", "Another,\n    and longer.") == (108, True)


def test_a_damaged_file_is_replaced_and_the_compiling_is_announced(run, tmp_path, caplog):
    for file in tmp_path.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    cache._announce.cache_clear()
    with caplog.at_level(logging.INFO, "gravexp.jit"):
        assert run() == (108, False)
    assert caplog.text.count("Compiling") == 1
    assert run() == (108, True)


def test_another_process_compiles_ahead_and_skips_what_is_wrong(run, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(ahead, "available_cores", lambda: 2)
    for file in tmp_path.rglob("*.nbc"):
        file.unlink()
    ahead.expect({"first": [("near.renamed", "f8"), ("near.total", "Pair")]})
    pair = numba.typeof(importlib.import_module("far").Pair(3, 5))
    assert ahead.follow_plan("first", [pair]).wait() == 0
    assert run() == (108, True)


def test_the_plans_name_kernels_that_exist_and_each_of_their_arguments():
    for first, plan in PLANS.items():
        assert pkgutil.resolve_name(first).py_func
        for name, arguments in plan:
            parameters = inspect.signature(pkgutil.resolve_name(name).py_func).parameters
            assert len(parameters) == len(re.sub(r"\[.*?]", "", arguments).split(",")), name
