"""The scripts in reports/, run on the sample database."""

import runpy
import sys
from pathlib import Path

import pandas as pd
import pytest

from gravexp.store.schema import FORMAT_VERSION
from tests.store.samples import unpack_sample

SCRIPTS = Path(__file__).parents[1] / "reports"
OUTPUT = Path("reports", "custom")


@pytest.fixture
def sample(workdir, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["script", "noise-1"])
    with unpack_sample(FORMAT_VERSION, workdir) as opened:
        yield opened


def test_criteria_table(sample):
    runpy.run_path(str(SCRIPTS / "criteria_table.py"))
    table = pd.read_csv(OUTPUT / "criteria.csv", index_col="criterion")
    wald = sample.picks(1).query("criterion == 'wald'")
    assert table.loc["wald", "mean"] == pytest.approx(wald["iou"].mean())


@pytest.mark.usefixtures("sample")
def test_depth_intervals(capsys):
    runpy.run_path(str(SCRIPTS / "depth_intervals.py"))
    assert "of 2 intervals hold the true depth" in capsys.readouterr().out
    assert (OUTPUT / "depth_intervals.pdf").read_bytes().startswith(b"%PDF")


def test_sweep_table(sample):
    runpy.run_path(str(SCRIPTS / "sweep_table.py"))
    table = pd.read_csv(OUTPUT / "sweep.csv", index_col="noise.relative")
    assert list(table.index) == [0.03, 0.06]
    assert table.loc[0.06, "iou"] == pytest.approx(sample.metrics(2)["iou"].median())
