"""A stored run grows to exactly what a fresh one would be, and never mixes two models."""

from dataclasses import replace
from pathlib import Path

import pytest

import gravexp
from gravexp.experiment.job import Job
from gravexp.experiment.method import load_method
from gravexp.plugins.registry import METHODS
from gravexp.store.digest import departures
from gravexp.store.records import Note, Pick, TrialResult

pytestmark = pytest.mark.usefixtures("toy")


@pytest.fixture
def ran(monkeypatch):
    """The scale and number of each trial that has run."""
    seen, run_trial = [], Job.run_trial

    def counted(job, number, threads):
        seen.append((job.settings.scale, number))
        return run_trial(job, number, threads)

    monkeypatch.setattr(Job, "run_trial", counted)
    return seen


def contents(database, sweep):
    runs = database.runs(sweep)
    return sorted((str(run.swept), run.config["trials"], database.digests(run)) for run in runs)


def test_more_trials_and_values_give_what_a_fresh_sweep_does(cli, database, ran):
    cli("run", "method=toy", "trials=2", "scale=1.0,2.0", "size=3,4", "name=s", "-m")
    ran.clear()
    cli("resume", 2, "trials=3", "scale=2,0.5", "workers=1")
    assert sorted(set(ran)) == [(0.5, 0), (0.5, 1), (0.5, 2), (1, 2), (2, 2)]
    assert [run.name for run in database.runs()] == [f"s-{number}" for number in range(1, 7)]
    cli("run", "method=toy", "trials=3", "scale=1.0,2.0,0.5", "size=3,4", "-m")
    assert contents(database, 1) == contents(database, 2)


def test_the_same_command_with_another_value_runs_only_that(database, ran):
    gravexp.sweep(method="toy", over={"scale": [1, 3]}, quiet=True)
    runs = gravexp.sweep(method="toy", over={"scale": [1, 2, 3]}, quiet=True)
    assert [(run.id, run.info.sweep_id) for run in runs] == [(1, 1), (3, 1), (2, 1)]
    assert sorted(ran) == [(1, 0), (2, 0), (3, 0)]


@pytest.mark.parametrize("other", ["--fresh", "seed=1", "name=other", "scale=1,2", "input"])
def test_a_sweep_that_differs_in_anything_else_is_a_new_one(other, cli, database):
    Path("input").write_text("first")
    cli("run", "method=toy", "file=input", "scale=1,2", "-m")
    Path("input").write_text("second" if other == "input" else "first")
    cli("run", "method=toy", "file=input", "scale=1,2,3", "-m", other.replace("input", "size=8"))
    assert len(database.runs(sweep=1)) == 2


def test_what_cannot_be_extended_is_left_alone(cli, database):
    cli("run", "method=toy", "trials=3", "seed=1,2", "size=${seed}", "-m")
    assert "such as trials=5" in cli("resume", 1, "trials=2", code=2).err
    assert "own command again" in cli("resume", 1, "trials=9", "seed=3", code=2).err
    assert "seed" in cli("resume", 1, "seed=-1", code=2).err
    assert [run.trials_total for run in database.runs()] == [3, 3]


def revise(monkeypatch, change=lambda result: result):
    """Make the toy's next revision, whose results are changed so."""
    plugin, method = METHODS["toy"], load_method("toy")
    revised = replace(method, run=lambda trial: change(method.run(trial)))
    monkeypatch.setitem(
        METHODS.known, "toy", replace(plugin, function=revised, traits={"revision": 2})
    )


def test_a_revision_that_only_adds_to_a_runs_results_lets_it_go_on(cli, database, monkeypatch):
    cli("run", "method=toy", "trials=2")
    revise(monkeypatch, lambda result: replace(result, metrics=result.metrics | {"new": 1}))
    assert "matches" in cli("rerun", 1).out
    assert "revision 1 to 2" in cli("resume", 1, "trials=3").err
    assert (database.run(1).revision, database.run(1).trials_done) == (2, 3)


def test_a_revision_that_changes_them_does_not(toy, cli, database, monkeypatch):
    toy.order("crash-2")
    cli("run", "method=toy", "trials=3", code=1)
    toy.order()
    revise(monkeypatch, lambda result: replace(result, metrics=result.metrics | {"power": 0}))
    assert "metric power was" in cli("resume", 1, code=2).err
    assert (database.run(1).revision, database.run(1).trials_done) == (1, 2)
    assert "method revision was 1 and is 2" in cli("rerun", 1, code=1).out


def test_a_stored_config_is_upgraded_before_it_is_used(cli, database, monkeypatch):
    def upgrade(config, revision):
        return config | {"size": 2 * config["size"]} if revision == 1 else config

    cli("run", "method=toy", "size=2")
    monkeypatch.setattr(load_method("toy").settings, "upgrade", upgrade)
    revise(monkeypatch)
    assert "size: 4" in cli("show", 1, "--cfg", "job").out
    cli("rerun", 1, code=1)
    cli("resume", 2, "trials=2")
    assert len(database.arrays(2, 1)["draws"]) == 4


def test_what_counts_as_a_departure():
    old = TrialResult(tables={"t": [{"a": 1}]}, picks=[Pick("p", 0, 1.0, metrics={"m": 1})])
    picks = [Pick("p", 0, 1.0, {"q": 2}, {"m": 1, "n": 2}), Pick("q", 1, 2.0)]
    new = TrialResult({"x": 1}, tables={"t": [{"b": 2, "a": 1}]}, picks=picks, notes=[Note("New.")])
    assert departures(old, new) == []
    assert departures(new, old)
    for rows in ([{"a": 2}], [], [{"a": 1}] * 2):
        assert departures(old, replace(new, tables={"t": rows})) == ["table t differs"]
