"""Absent, foreign, damaged, read-only and full databases each get their own answer."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import Engine, event

from gravexp.errors import GravexpError, InputError
from gravexp.store import sqlite
from gravexp.store.database import Database
from tests.store.samples import add_run, execute, sample_result


@pytest.fixture
def path(tmp_path):
    """A closed database with one of three trials done."""
    with Database(tmp_path / "results.db") as database:
        database.write_trial(add_run(database), 0, sample_result(supports=500))
    return tmp_path / "results.db"


def test_reading_creates_nothing(tmp_path):
    database = Database(tmp_path / "runs" / "results.db")
    assert database.runs() == []
    for action in (database.run, database.metrics, database.delete):
        with pytest.raises(InputError, match="no result database at"):
            action("last")
    assert not list(tmp_path.iterdir())


def test_reading_creates_no_tables_on_a_server(postgres_url):
    with Database(postgres_url) as database:
        assert database.runs() == []
    ours = "SELECT * FROM pg_tables WHERE schemaname = current_schema()"
    assert execute(postgres_url, ours) == []


def test_listing_runs_imports_nothing_heavy(path):
    script = (
        "import sys; from gravexp.store.database import Database; Database(sys.argv[1]).runs(); "
        "print({'alembic', 'pandas', 'scipy', 'numba', 'psycopg'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True) == "set()\n"


def test_an_empty_file_becomes_a_database(tmp_path):
    (tmp_path / "results.db").touch()
    with Database(tmp_path / "results.db") as database:
        assert add_run(database).id == 1
    assert execute(tmp_path / "results.db", "PRAGMA journal_mode") == [("wal",)]


@pytest.mark.parametrize("content", [b"\n", b"x,g\n1,2\n", b"x,g\n" * 5000])
def test_a_file_of_another_kind_is_left_untouched(tmp_path, content):
    (tmp_path / "survey.csv").write_bytes(content)
    with pytest.raises(InputError, match="not a gravexp database, nor any SQLite file"):
        add_run(Database(tmp_path / "survey.csv"))
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [content]


def test_the_database_of_another_program_is_left_untouched(database, target):
    if database.path:
        database.path.parent.mkdir()
    execute(target, "CREATE TABLE runs (distance REAL)")
    before = database.path and database.path.read_bytes()
    with pytest.raises(InputError, match=r"another program's tables \(runs\)"):
        add_run(database)
    assert before == (database.path and database.path.read_bytes())


def test_a_path_that_cannot_be_a_file_is_refused(path):
    with pytest.raises(InputError, match="is a folder"):
        Database(path.parent).runs()
    for impossible in (path / "inside.db", path.with_name("x" * 300)):
        with pytest.raises(InputError, match="cannot be opened"):
            add_run(Database(impossible))


@pytest.mark.parametrize(
    "damage", [lambda whole: whole[: len(whole) // 2], lambda whole: whole[:8192].ljust(len(whole))]
)
def test_a_damaged_file_is_called_damaged(path, damage):
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match="is damaged"), Database(path) as database:
        database.result("last")


def test_a_damaged_array_is_called_damaged(path):
    execute(path, "UPDATE blobs SET content = substr(content, 1, 20)")
    with pytest.raises(InputError, match="fails its checksum"), Database(path) as database:
        database.arrays("last")


def test_a_read_only_database_can_be_read_but_says_why_it_cannot_be_written(path, monkeypatch):
    # File modes do not bind the superuser, who often runs tests in containers.
    monkeypatch.setattr(os, "access", lambda file, mode: Path(file) != path.parent)
    with Database(path) as database:
        assert len(database.supports("last").bits) == 500
        assert list(path.parent.iterdir()) == [path]
        with pytest.raises(InputError, match="is read-only"):
            database.rename("last", "new")


def test_a_read_only_server_says_so(postgres_url):
    with Database(postgres_url) as database:
        add_run(database)
    read_only = postgres_url.replace("options=", "options=-cdefault_transaction_read_only%3Don+")
    with Database(read_only) as database:
        assert len(database.runs()) == 1
        with pytest.raises(InputError, match="is read-only"):
            add_run(database)


def test_a_full_disk_loses_only_the_trial_being_written(path):
    def forbid_growth(connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    event.listen(Engine, "connect", forbid_growth)
    try:
        database = Database(path)
        with pytest.raises(GravexpError, match="is full"), database.working_on([1]):
            database.write_trial(1, 1, sample_result(supports=500))
    finally:
        event.remove(Engine, "connect", forbid_growth)
    database.close()
    assert (database.run(1).status, database.pending_trials(1)) == ("interrupted", [1, 2])
    database.write_trial(1, 1, sample_result(supports=500))
    database.close()
    assert execute(path, "SELECT count(*) FROM supports") == [(1000,)]


def test_a_lock_that_is_never_released_is_explained(path, monkeypatch):
    monkeypatch.setattr(sqlite, "PATIENCE", 0)
    other = sqlite.sqlite3.connect(path)
    other.execute("BEGIN IMMEDIATE")
    with Database(path) as database:
        assert database.run(1).trials_done == 1
        with pytest.raises(GravexpError, match="Another program has kept"):
            database.rename(1, "new")
    other.close()
