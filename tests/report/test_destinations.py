from pathlib import Path

from gravexp.report.destinations import report_folder
from gravexp.report.output.folder import write_folder
from gravexp.store.database import Database


def test_the_default_database_keeps_its_place_however_it_is_named(workdir):
    for name in (None, "runs/results.db", "./runs/../runs/results.db", workdir / "runs/results.db"):
        assert report_folder(Database(name), "run-1") == Path("reports/run-1")


def write(database, text):
    folder = report_folder(Database(database), "run-1")
    write_folder(folder, {"index.html": text.encode()})
    return folder


def pages():
    return {page.parent.as_posix(): page.read_text() for page in Path().rglob("index.html")}


def test_no_two_databases_share_a_folder(workdir):
    names = ["results.db", "results.sqlite", "a/results.db", "../results.db", "runs/b.db"]
    folders = [write(name, name) for name in names * 2]
    assert folders[0] == Path("reports/run-1")
    assert folders[4] == Path("reports/runs/b/run-1")
    assert sorted(pages().values()) == sorted(names)
    assert all(folder.resolve().is_relative_to(workdir / "reports") for folder in folders)


def test_the_default_database_takes_its_place_back_and_nothing_is_lost(workdir):
    write("mine.db", "mine")
    write(None, "default")
    assert pages() == {"reports/run-1": "default", "reports/mine/run-1": "mine"}
    assert write("mine.db", "again") == Path("reports/mine/run-1")


def test_another_database_keeps_out_of_the_place_of_a_default_one(workdir):
    (workdir / "runs").mkdir()
    (workdir / "runs/results.db").touch()
    assert write("mine.db", "mine") == Path("reports/mine/run-1")
