"""Fixtures that every part's tests may use."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from gravexp.cli import main
from gravexp.store.database import Database

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of field data and cases beside the checkout; skips the test without it."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("there is no shared folder beside the checkout")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _keep_out_of_the_users_database():
    os.environ.pop("GRAVEXP_DB", None)


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """An empty current folder, so that runs/ and reports/ go there."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def database(workdir):
    """The default database of `workdir`, which is the one that `cli` uses."""
    with Database() as opened:
        yield opened


@dataclass(frozen=True)
class Completed:
    code: int
    out: str
    err: str


@pytest.fixture
def cli(workdir, capsys):
    """Run `gravexp ...` in this process, in `workdir`, and assert that it exits with `code`."""

    def call(*arguments, code=0):
        capsys.readouterr()
        completed = Completed(main([str(each) for each in arguments]), *capsys.readouterr())
        assert completed.code == code, completed.out + completed.err
        return completed

    return call
