import socket
import traceback
from pathlib import Path

import pytest
from sqlalchemy import make_url

from gravexp.errors import InputError, hide_passwords
from gravexp.store.database import Database
from gravexp.store.location import locate
from gravexp.store.records import NewRun
from tests.store.samples import execute

SECRET = "hunter2"


def test_the_argument_beats_the_environment_which_beats_the_default(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GRAVEXP_DB", raising=False)
    assert locate(None).path == tmp_path / "runs" / "results.db"
    monkeypatch.setenv("GRAVEXP_DB", "~/a.db")
    assert locate(None).path == Path.home() / "a.db"
    assert locate("sqlite:///b.db").path == locate(Path("b.db")).path == tmp_path / "b.db"


@pytest.mark.parametrize(
    ("text", "hidden"),
    [
        ("--db postgresql://me:pw@host/db seed=1", "--db postgresql://me:***@host/db seed=1"),
        ("--db=postgres://me:p@w:/x@host/db", "--db=postgres://me:***@host/db"),
        ("--db 'postgres://me:p w@host/db'", "--db 'postgres://me:***@host/db'"),
        ("--db 'postgres://me:p'\"'\"'w@host/db'", "--db 'postgres://me:***@host/db'"),
        ("postgresql://h/db?password=pw&user=me", "postgresql://h/db?password=***&user=me"),
        ("postgresql://h/db?a=1&sslpassword=pw", "postgresql://h/db?a=1&sslpassword=***"),
        ("postgresql://me@host:5432/db", "postgresql://me@host:5432/db"),
        ("address=tcp://node:8786 name=a@b", "address=tcp://node:8786 name=a@b"),
    ],
)
def test_passwords_are_hidden_and_nothing_else(text, hidden):
    assert hide_passwords(text) == hidden


def refusal(url):
    with pytest.raises(InputError) as caught:
        Database(url).runs()
    assert SECRET not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


@pytest.mark.parametrize(
    ("url", "message"),
    [
        (f"postgresql://me:x@{SECRET}@127.0.0.1/db", "%40 for @"),
        (f"postgresql://me:{SECRET}/db", "cannot be read"),
        (f"mysql://me:{SECRET}@127.0.0.1/db", "mysql databases are not supported"),
        ("sqlite://", "in memory"),
    ],
)
def test_a_bad_url_is_refused_without_quoting_it(url, message):
    assert message in refusal(url)


def test_a_server_that_is_down_is_named_without_the_password():
    pytest.importorskip("psycopg")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"postgresql://me:{SECRET}@127.0.0.1:{deaf.getsockname()[1]}/db"
        assert "cannot connect to postgresql+psycopg://me:***@127.0.0.1" in refusal(url)
        assert SECRET not in repr(Database(url))


def test_an_unknown_user_is_told_what_to_check(postgres_url):
    url = make_url(postgres_url).set(username="nobody_here", password=SECRET)
    assert "name and password" in refusal(url.render_as_string(hide_password=False))


def test_no_password_is_stored(database, target):
    url = f"postgresql+psycopg://me:{SECRET}@host/db"
    database.create_runs([NewRun("bodies", {}, 1)], command=f"gravexp run --db {url}")
    database.record_failure("last", 0, f"could not use {url}")
    stored = str(execute(target, "SELECT * FROM runs, trials"))
    assert SECRET not in stored
    assert stored.count("me:***@host") == 2
