from pathlib import Path

from gravexp.report.destinations import report_folder
from gravexp.store.database import Database


def test_the_default_database_keeps_its_place_however_it_is_named(workdir):
    for name in (None, "runs/results.db", "./runs/../runs/results.db", workdir / "runs/results.db"):
        assert report_folder(Database(name), "run-1") == Path("reports/run-1")


def test_no_two_databases_share_a_folder(workdir):
    names = [None, "results.db", "results.sqlite", "a/results.db", "../results.db", "runs/b.db"]
    folders = [report_folder(Database(name), "run-1") for name in names]
    assert len(set(folders)) == len(names)
    assert folders[1] == Path("reports/results/run-1")
    assert all(folder.resolve().is_relative_to(workdir / "reports") for folder in folders)
