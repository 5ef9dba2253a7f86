"""Fixtures that every part's tests may use."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest

from gravexp.cli import main
from gravexp.experiment.job import limit_blas
from gravexp.plugins.loading import loaded
from gravexp.plugins.registry import REGISTRIES, users_plugins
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


@pytest.fixture(autouse=True)
def _forget_plugins():
    yield
    for plugin in users_plugins():
        del REGISTRIES[plugin.kind].known[plugin.name]


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    """As the runner has it. Else a seeded chain would take another path on another machine."""
    with limit_blas():
        yield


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


class Toy:
    """Gives orders to the trials of `method=toy`, and starts processes that know the method."""

    folder = ROOT / "tests" / "toy"

    def __init__(self, workdir):
        self.orders = workdir / "orders"
        self.orders.mkdir()
        self.processes = []

    def order(self, *orders):
        """Replace the standing orders, such as `hold-3`; see toy.py."""
        for old in self.orders.iterdir():
            old.unlink()
        for order in orders:
            (self.orders / order).touch()

    def start(self, *python_arguments, **options):
        environment = os.environ | {"PYTHONPATH": f"{self.folder}{os.pathsep}{ROOT}"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        command = [sys.executable, *python_arguments]
        self.processes.append(subprocess.Popen(command, env=environment, **pipes, **options))
        return self.processes[-1]

    def wait_until(self, condition):
        deadline = time.monotonic() + 180
        while not (found := condition()):
            ended = [process for process in self.processes if process.poll() is not None]
            assert not ended, ended[0].stdout.read()
            assert time.monotonic() < deadline
            time.sleep(0.05)
        return found

    def holder(self, trial):
        """Wait for a held trial to start, and return the id of its process."""
        [mark, *_] = self.wait_until(lambda: list(self.orders.glob(f"holding-{trial}-*")))
        return int(mark.name.split("-")[-1])


@pytest.fixture
def toy(workdir):
    """Makes `method=toy` available."""
    control = Toy(workdir)
    with loaded([str(Toy.folder / "toy.py")]):
        yield control
    for process in control.processes:
        with process:
            process.kill()
