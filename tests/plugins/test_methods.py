"""A method is its folder: the rest of gravexp knows none by name."""

import re
from pathlib import Path

import pytest

import gravexp
from gravexp.plugins.methods import method_names, method_part, method_revision
from gravexp.plugins.registry import METHODS

PACKAGE = Path(gravexp.__file__).parent


@pytest.mark.parametrize("name", method_names())
def test_every_part_that_a_method_announces_exists(name):
    assert callable(method_part(name, "page"))
    assert callable(method_part(name, "export"))


def test_nothing_else_imports_a_method():
    outside = [file for file in PACKAGE.rglob("*.py") if PACKAGE / "methods" not in file.parents]
    importing = re.compile(r"^\s*(?:from|import) gravexp\.methods\.(?!shared)", re.MULTILINE)
    assert [file for file in outside if importing.search(file.read_text("utf-8"))] == []


def test_without_a_method_its_runs_still_report_and_those_built_on_it_go(cli, toy, monkeypatch):
    cli("run", "experiment=synthetic", "solver=montage", "solver.samples=5", "report=false")
    assert method_revision("calibration") >= method_revision("bodies") > 1
    monkeypatch.delitem(METHODS.known, "bodies")
    assert {"bodies", "calibration"}.isdisjoint(method_names())
    cli("report", 1)
    cli("export", 1, "--to", "arrays.npz")
    cli("run", "method=toy")
    assert "there is no 'bodies'" in cli("rerun", 1, code=2).err
