import pytest
from threadpoolctl import threadpool_info

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.executors import local
from gravexp.experiment.job import Job, Outcome
from gravexp.experiment.runner import dispatch as dispatching
from gravexp.experiment.runner.dispatch import QUEUED_PER_WORKER, Batch, dispatch
from gravexp.store.records import TrialResult

pytestmark = pytest.mark.usefixtures("toy")


def test_results_depend_on_the_seed_and_not_on_the_workers(cli, database):
    cli("run", "method=toy", "trials=9", "seed=0,1", "workers=1,3", "-m")
    one, three, reseeded, _ = (database.digests(run) for run in database.runs())
    assert one == three
    assert len({*one.values(), *reseeded.values()}) == 18


def test_a_failing_trial_is_recorded_while_the_others_go_on(toy, cli, database, workdir):
    toy.order("crash-1")
    ended = cli("run", "method=toy", "trials=4", code=1)
    assert "1 of 4 trials failed, the first with ZeroDivisionError: as ordered" in ended.err
    assert 'toy.py", line' in ended.err
    assert "job.py" not in ended.err + ended.out
    assert "Traceback" in (workdir / "runs/logs/results-1.log").read_text("utf-8")
    assert (database.run(1).status, database.run(1).trials_done) == ("failed", 3)
    assert database.failures(1) == {1: "ZeroDivisionError: as ordered"}

    toy.order()
    cli("resume", "last", "workers=1")
    assert (database.run(1).status, database.failures(1)) == ("done", {})


def test_bad_input_found_by_a_trial_exits_with_2(toy, cli, database):
    toy.order("refuse-0")
    assert "size: refused as ordered." in cli("run", "method=toy", "trials=2", code=2).err
    assert database.run(1).trials_done == 1


@pytest.mark.parametrize("override", ["trials=1,0", "scale=1.0,-1.0", "file=null,missing.csv"])
def test_the_last_job_of_a_sweep_is_checked_before_any_work(override, cli, workdir):
    assert override.split("=")[0] in cli("run", "method=toy", override, "-m", code=2).err
    assert not (workdir / "runs").exists()


def test_a_rerun_needs_only_the_database(cli, database, workdir):
    (workdir / "input.txt").write_bytes(b"12345")
    cli("run", "method=toy", "trials=3", "file=input.txt", "name=first")
    (workdir / "input.txt").unlink()
    assert "Run 2 matches run 1: 3 of 3 trials" in cli("rerun", "first", "workers=1").out
    assert database.run(2).rerun_of == 1
    assert list(database.metrics(2)["bytes"]) == [5, 5, 5]


def test_a_rerun_that_differs_says_where(cli):
    cli("run", "method=toy", "pure=false")
    assert "metric clock was" in cli("rerun", 1, code=1).out


def test_only_the_way_of_running_can_change(cli):
    cli("run", "method=toy")
    assert "seed: only workers, executor, report" in cli("resume", 1, "seed=1", code=2).err


def test_a_log_that_cannot_be_written_stops_nothing(cli, database, workdir):
    (workdir / "runs").mkdir()
    (workdir / "runs/logs").touch()
    assert "3/3 trials" in cli("run", "method=toy", "trials=3").err


@pytest.fixture
def started(monkeypatch):
    """For each trial that has started: its threads, and the most that any BLAS would use."""
    seen = []

    def run_trial(job, number, threads):
        blas = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
        seen.append((threads, max(blas, default=1)))
        return Outcome(TrialResult())

    monkeypatch.setattr(Job, "run_trial", run_trial)
    return seen


def batch(workers, trials):
    [composition] = compose_runs(["method=toy", f"workers={workers}"])
    return Batch(1, Job(composition.settings, {}), range(trials))


@pytest.mark.parametrize(("trials", "threads"), [(1, 4), (2, 2), (5, 1)])
def test_cores_go_to_trials_first_and_then_to_threads(trials, threads, started):
    assert sum(map(len, dispatch([batch(4, trials)]))) == trials
    assert set(started) == {(threads, 1)}


def test_no_more_trials_start_while_results_wait_to_be_stored(started, monkeypatch):
    monkeypatch.setattr(dispatching, "GATHERING_SECONDS", 0)
    monkeypatch.setattr(local, "spare_cores", lambda: 0)
    for stored, _ in enumerate(dispatch([batch(2, 30)])):
        assert len(started) - stored <= 2 * QUEUED_PER_WORKER
    assert len(started) == 30


def test_trials_that_end_together_are_handed_over_together(started, monkeypatch):
    monkeypatch.setattr(dispatching, "GATHERING_SECONDS", 60)
    assert list(map(len, dispatch([batch(1, 30)]))) == [1, 29]
