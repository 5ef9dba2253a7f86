"""Finding, naming and deleting runs."""

from datetime import UTC, datetime, timedelta

import pytest

from gravexp.errors import InputError
from gravexp.store import schema
from gravexp.store.database import Database
from gravexp.store.records import NewRun
from tests.store.samples import CONFIG, add_run, execute, sample_result


def test_a_run_keeps_what_it_takes_to_repeat_it(database):
    new = NewRun("bodies", CONFIG, 3, name="база")
    database.create_runs([new], command="gravexp run seed=0", versions={"numpy": "2.0"})
    database.write_trial("last", 0, sample_result(), seconds=1.5)
    run = database.run(1)
    assert (run.method, run.config, run.label) == ("bodies", CONFIG, "база")
    assert list(run.config) == list(CONFIG)
    assert (run.command, run.versions) == ("gravexp run seed=0", {"numpy": "2.0"})
    assert (run.trials_done, run.trials_total, run.seconds, run.sweep_id) == (1, 3, 1.5, None)
    assert abs(datetime.now(UTC) - run.created_at) < timedelta(minutes=10)


def test_several_runs_make_a_sweep(database):
    add_run(database)
    made = database.create_runs([NewRun("bodies", {}, 1, swept={"seed": n}) for n in (4, 5)])
    assert [run.swept for run in database.runs(made[0].sweep_id)] == [{"seed": 4}, {"seed": 5}]
    assert len(database.runs()) == 3


def test_a_run_is_found_by_id_name_or_last(database):
    name = "x'; DROP TABLE runs; --"
    first, second = add_run(database, name=name), add_run(database)
    assert {database.run(ref).id for ref in (first, first.id, str(first.id), name)} == {first.id}
    assert database.run("last").id == second.id


def test_an_unknown_run_is_refused_with_a_hint(database):
    add_run(database, name="weardale")
    for ref in (2, -1, 10**30, "²", "", "\udcff\0"):
        with pytest.raises(InputError, match=r"There is no run.*gravexp ls"):
            database.run(ref)
    with pytest.raises(InputError, match="Did you mean 'weardale'"):
        database.run("Weardal")


@pytest.mark.parametrize("name", ["12", "last", "", " ", "two\nlines", "x" * 201])
def test_a_name_that_could_not_be_used_is_refused_before_anything_is_made(tmp_path, name):
    with pytest.raises(InputError, match="name: "):
        add_run(Database(tmp_path / "results.db"), name=name)
    assert not list(tmp_path.iterdir())


def test_names_are_unique_and_a_sweep_is_made_whole_or_not_at_all(database):
    add_run(database, name="a")
    with pytest.raises(InputError, match="run 1 is already called 'a'"):
        database.create_runs([NewRun("bodies", {}, 1, name) for name in "ba"])
    assert [run.name for run in database.runs()] == ["a"]


def test_renaming(database):
    first, second = add_run(database, name="a"), add_run(database)
    database.rename("a", "a")
    with pytest.raises(InputError, match="already called"):
        database.rename(second, "a")
    database.rename(first, None)
    database.rename(second, "a")
    assert [run.label for run in database.runs()] == ["run 1", "a"]


def test_deleting_removes_only_what_no_other_run_uses(database, target):
    doomed = add_run(database, files={"f": b"shared", "g": b"own"}, swept={"seed": 1})
    kept = add_run(database, files={"f": b"shared"}, rerun_of=doomed.id)
    database.write_trial(doomed, 0, sample_result(0))
    database.write_trial(kept, 0, sample_result(1))

    database.delete(doomed)
    assert database.run(kept).rerun_of is None
    assert database.input_files(kept) == {"f": b"shared"}
    assert set(database.arrays(kept)) == {"stations", "localization"}
    assert execute(target, "SELECT count(*) FROM blobs") == [(3,)]

    database.delete(kept)
    for table in schema.metadata.tables:
        assert execute(target, f"SELECT count(*) FROM {table}") == [(0,)], table
    with pytest.raises(InputError, match="no runs yet"):
        database.run("last")
    assert add_run(database).id == kept.id + 1


def test_deleting_gives_the_space_back(tmp_path):
    path = tmp_path / "results.db"
    with Database(path) as database:
        database.write_trial(add_run(database), 0, sample_result(supports=5000))
    full = path.stat().st_size
    with Database(path) as database:
        database.delete("last")
    assert path.stat().st_size < full / 4
