"""A real database of every released format still opens whole, and the manual's SQL reads it."""

import hashlib
import os
import re
from pathlib import Path

import numpy as np
import pytest
from sqlalchemy import NullPool, create_engine, inspect

from gravexp.store.digest import result_digest
from gravexp.store.location import locate
from gravexp.store.records import NewRun
from gravexp.store.schema import FORMAT_VERSION
from tests.store.samples import add_run, execute, unpack_sample

MANUAL = (Path(__file__).parents[2] / "docs" / "database.md").read_text(encoding="utf-8")


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def sample(request, workdir):
    with unpack_sample(request.param, workdir) as opened:
        yield opened


def test_every_trial_and_file_is_as_it_was_written(sample):
    assert [(run.name, run.status, run.trials_done) for run in sample.runs()] == [
        ("noise-1", "done", 2),
        ("noise-2", "done", 2),
        ("профиль", "done", 1),
        (None, "done", 2),
        ("broken", "interrupted", 0),
    ]
    for run in sample.runs():
        for trial, digest in sample.digests(run).items():
            assert result_digest(sample.result(run, trial)) == digest
    survey = sample.input_files(3)["profile.csv"]
    assert sample.input_hashes(3) == {"profile.csv": hashlib.sha256(survey).hexdigest()}
    assert sample.failures("broken") == {0: "MemoryError"}
    assert add_run(sample).id == 6


def test_format_2_keeps_tags_and_the_source_of_plugins(workdir):
    with unpack_sample(2, workdir) as sample:
        run, [source] = sample.run(3), sample.plugin_sources(3).values()
    assert run.tags == ["field", "paper"]
    assert [(each.name, each.sha256) for each in run.plugins] == [
        ("median_gain", hashlib.sha256(source).hexdigest())
    ]


def test_format_1_is_migrated_and_its_runs_are_of_the_first_revision(workdir):
    with unpack_sample(1, workdir) as sample:
        sample.tag(1, ["old"])
        assert [(run.revision, run.tags) for run in sample.runs()[:2]] == [(1, ["old"]), (1, [])]
    assert (workdir / "runs" / "results.db.format1.bak").is_file()


def test_format_1_is_read_as_it_is_where_it_cannot_be_written(workdir, monkeypatch, cli):
    before = unpack_sample(1, workdir).path.read_bytes()
    # File modes do not bind the superuser, who often runs tests in containers.
    monkeypatch.setattr(os, "access", lambda file, mode: Path(file) != workdir / "runs")
    assert "профиль" in cli("ls").out
    cli("export", 3, "--to", "bodies.npz")
    assert "is read-only" in cli("tag", 3, "old", code=2).err
    assert [file.read_bytes() for file in (workdir / "runs").iterdir()] == [before]


def test_its_supports_still_give_its_localization(sample):
    supports, localization = sample.supports(3), sample.arrays(3)["localization"]
    cells = np.unpackbits(supports.bits[:, 0], axis=1, count=len(localization), bitorder="little")
    assert supports.weight @ cells == pytest.approx(localization, abs=1e-6)


def test_its_runs_can_still_be_shown_exported_and_resumed(sample, cli):
    assert "профиль" in cli("show", 3).out
    cli("export", 3, "--to", "bodies.npz")
    assert len(np.load("bodies.npz")["weights"]) == sample.metrics(3).loc[0, "supports"]
    cli("resume", "broken", "report=false", "workers=1")
    assert sample.run("broken").status == "done"


def test_the_manuals_queries_find_something_on_both_engines(database, target, workdir):
    with unpack_sample(FORMAT_VERSION, workdir) as sample:
        for run in sample.runs():
            new = NewRun(run.method, run.config, run.trials_total, files=sample.input_files(run))
            [copy] = database.create_runs([new])
            for trial in sample.digests(run):
                database.write_trial(copy, trial, sample.result(run, trial))
    queries = re.findall(r"```sql\n(.*?)```", MANUAL, re.DOTALL)
    assert queries
    for query in queries:
        assert execute(target, query), query


def test_the_manual_reads_a_support_without_gravexp(sample):
    names = {}
    exec(re.findall(r"```python\n(import io.*?)```", MANUAL, re.DOTALL)[0], names)
    np.testing.assert_array_equal(names["body"], sample.arrays(1)["pick_laplace"])


def test_the_manual_lists_every_table_view_and_column(database, target):
    add_run(database)
    assert f"**format {FORMAT_VERSION}**" in MANUAL
    inspector = inspect(create_engine(locate(target).url, poolclass=NullPool))
    for name in inspector.get_table_names() + inspector.get_view_names():
        [row] = re.findall(rf"^\| `{name}` \|(.*)", MANUAL, re.MULTILINE)
        columns = {column["name"] for column in inspector.get_columns(name)}
        assert columns <= {"run_id", "trial", *re.findall(r"`(\w+)`", row)}, name
