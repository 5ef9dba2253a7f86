import os
import sys
import time

import pytest

from gravexp.report.output import sharing
from gravexp.report.output.sharing import map_in_forks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux")


@pytest.fixture(autouse=True)
def one_helper(monkeypatch):
    monkeypatch.setattr(sharing, "spare_cores", lambda: 1)


def run(tmp_path, in_helper):
    """Squares, with the process that made each. The helper surely takes the last one."""
    parent, started = os.getpid(), tmp_path / "started"

    def square(number):
        if os.getpid() != parent:
            started.touch()
            in_helper()
        while not started.exists():
            time.sleep(0.005)
        return number**2, os.getpid() == parent

    squares, here = zip(*map_in_forks(square, range(5)), strict=True)
    assert squares == (0, 1, 4, 9, 16)
    return here


def test_a_helper_takes_a_share(tmp_path):
    assert not run(tmp_path, lambda: None)[-1]


@pytest.mark.parametrize("mishap", [lambda: 1 / 0, lambda: os._exit(9), lambda: time.sleep(60)])
def test_what_a_helper_fails_to_deliver_is_done_here(tmp_path, monkeypatch, capfd, mishap):
    monkeypatch.setattr(sharing, "_GRACE_SECONDS", 0.05)
    assert all(run(tmp_path, mishap))
    assert capfd.readouterr().err == ""


def test_an_error_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        map_in_forks(lambda number: 1 / number, [2, 1, 0])
