"""Every test that takes `target` or `database` runs on SQLite, and on PostgreSQL if it can."""

import os
import uuid

import pytest

from gravexp.store.database import Database
from gravexp.store.location import locate
from gravexp.store.schema import FORMAT_VERSION
from tests.store.samples import execute


@pytest.fixture
def postgres_url():
    """A schema of its own on the server at $GRAVEXP_TEST_POSTGRES."""
    server = os.environ.get("GRAVEXP_TEST_POSTGRES")
    if not server:
        pytest.skip("GRAVEXP_TEST_POSTGRES is not set")
    schema = f"test_{uuid.uuid4().hex}"
    execute(server, f"CREATE SCHEMA {schema}")
    url = locate(server).url.update_query_dict({"options": f"-csearch_path={schema}"})
    yield url.render_as_string(hide_password=False)
    backups = (f"{schema}_format{version}_bak" for version in range(1, FORMAT_VERSION + 1))
    execute(server, f"DROP SCHEMA IF EXISTS {schema}, {', '.join(backups)} CASCADE")


@pytest.fixture(params=["sqlite", "postgres"])
def target(request, tmp_path):
    if request.param == "postgres":
        return request.getfixturevalue("postgres_url")
    return str(tmp_path / "данные (1) #?%20" / "results.db")


@pytest.fixture
def database(target):
    with Database(target) as opened:
        yield opened
