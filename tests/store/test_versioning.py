"""Older and newer formats. A made-up next migration stands in for one yet to be written."""

import shutil
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import NullPool, create_engine, inspect

from gravexp.errors import InputError
from gravexp.store import schema, versioning
from gravexp.store.database import Database
from gravexp.store.digest import differences
from gravexp.store.location import locate
from tests.store.samples import add_run, execute, sample_result

CURRENT = schema.FORMAT_VERSION
VERSION = f"SELECT version_num FROM {schema.VERSION_TABLE}"
NEXT_MIGRATION = f"""
from alembic import op

revision, down_revision = "{CURRENT + 1}", "{CURRENT}"

def upgrade():
    op.execute("ALTER TABLE runs ADD COLUMN comment TEXT")
    op.execute("UPDATE runs SET name = 'migrated'")
"""


@pytest.fixture
def filled(target):
    with Database(target) as database:
        database.write_trial(add_run(database, name="old"), 0, sample_result())
    return target


@pytest.fixture
def next_migration(filled, tmp_path, monkeypatch):
    """Make this gravexp one format newer than the database."""
    scripts = shutil.copytree(versioning.MIGRATIONS, tmp_path / "100% migrations")
    monkeypatch.setattr(versioning, "MIGRATIONS", scripts)
    monkeypatch.setattr(versioning, "FORMAT_VERSION", CURRENT + 1)
    script = scripts / "versions" / "next.py"
    script.write_text(NEXT_MIGRATION)
    return script


def test_the_migrations_build_the_schema_that_the_code_uses(filled):
    assert ScriptDirectory(str(versioning.MIGRATIONS)).get_heads() == [str(CURRENT)]
    with create_engine(locate(filled).url, poolclass=NullPool).connect() as connection:
        context = MigrationContext.configure(
            connection, opts={"version_table": schema.VERSION_TABLE}
        )
        assert compare_metadata(context, schema.metadata) == []
        for name, table in schema.metadata.tables.items():
            key = inspect(connection).get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def test_the_first_format_is_migrated_on_either_engine(filled):
    for table in ("tags", "plugins"):
        execute(filled, f"DROP TABLE {table}")
    execute(filled, f"UPDATE {schema.VERSION_TABLE} SET version_num = '1'")
    with Database(filled) as database:
        database.tag("old", ["kept", "kept"])
        assert database.run(1).tags == ["kept"]
        assert differences(database.result(1), sample_result()) == []
        database.delete(1)
    assert execute(filled, "SELECT count(*) FROM tags") == [(0,)]


def test_a_newer_database_is_refused_untouched(filled):
    execute(filled, f"UPDATE {schema.VERSION_TABLE} SET version_num = '{CURRENT + 1}'")
    with Database(filled) as database:
        before = database.path and database.path.read_bytes()
        for action in (Database.runs, add_run):
            with pytest.raises(InputError, match=rf"newer gravexp \(format {CURRENT + 1}"):
                action(database)
    assert before == (database.path and database.path.read_bytes())
    assert execute(filled, "SELECT name FROM runs") == [("old",)]


def test_a_run_stops_writing_when_a_newer_gravexp_migrates_under_it(database, target):
    run = add_run(database)
    execute(target, f"UPDATE {schema.VERSION_TABLE} SET version_num = '{CURRENT + 1}'")
    with pytest.raises(InputError, match="newer gravexp"):
        database.write_trial(run, 0, sample_result())


@pytest.mark.usefixtures("next_migration")
def test_an_older_database_is_backed_up_and_migrated(filled, caplog):
    with Database(filled) as database:
        assert differences(database.result("migrated"), sample_result()) == []
    assert execute(filled, VERSION) == [(str(CURRENT + 1),)]

    backup = caplog.messages[-1].partition("a backup is in ")[2].removesuffix(".")
    if database.path:
        assert Path(backup) == Path(f"{database.path}.format{CURRENT}.bak")
        source, prefix = backup, ""
    else:
        source, prefix = filled, backup.removeprefix("the schema ") + "."
    assert execute(source, f"SELECT name FROM {prefix}runs") == [("old",)]
    assert execute(source, f"SELECT count(*) FROM {prefix}supports") == [(5,)]


def test_a_migration_that_fails_changes_nothing(filled, next_migration):
    next_migration.write_text(NEXT_MIGRATION + "    raise RuntimeError('power cut')\n")
    with pytest.raises(RuntimeError, match="power cut"), Database(filled) as database:
        database.runs()
    assert execute(filled, VERSION) == [(str(CURRENT),)]
    assert execute(filled, "SELECT name FROM runs") == [("old",)]

    next_migration.write_text(NEXT_MIGRATION)
    with Database(filled) as database:
        assert database.run(1).name == "migrated"
