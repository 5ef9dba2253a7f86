"""The copy that draws the report, in a program of its own: here matplotlib is loaded already."""

import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux")

PROGRAM = """
import sys
from gravexp.api import standby
from gravexp.cli.entry import main
from gravexp.plugins.loading import loaded

standby.spare_cores = lambda: 1
{mishap}
with loaded(["toy"]):
    code = main(["run", "method=toy", "trials=2", "report=true"])
print("drawn here:", "matplotlib" in sys.modules)
sys.exit(code)
"""


@pytest.mark.parametrize("mishap", ["", "standby._get_ready = lambda: 1 / 0"])
def test_the_copy_writes_the_report_or_else_its_parent_does(toy, workdir, mishap):
    process = toy.start("-c", PROGRAM.format(mishap=mishap))
    said = process.communicate()[0]
    assert process.returncode == 0, said
    assert f"drawn here: {bool(mishap)}" in said
    assert "Traceback" not in said
    assert (workdir / "reports/run-1/index.html").stat().st_size
    assert [file.name for file in workdir.glob("runs/results.*")] == ["results.db"]


def test_a_report_that_the_copy_cannot_write_is_explained(toy, workdir):
    (workdir / "reports").touch()
    process = toy.start("-c", PROGRAM.format(mishap=""))
    assert "reports is a file" in process.communicate()[0]
    assert process.returncode == 2
