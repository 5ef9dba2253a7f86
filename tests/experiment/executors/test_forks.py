import os
import sys
import time
from itertools import chain

import pytest

from gravexp.experiment.config.composition import compose_runs
from gravexp.experiment.executors import local
from gravexp.experiment.job import Job, Outcome
from gravexp.experiment.runner.dispatch import Batch, dispatch
from gravexp.store.digest import result_digest
from gravexp.store.records import TrialResult

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux")
TRIALS = 40


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(local, "spare_cores", lambda: 1)


def outcomes(*words, workers=2):
    jobs = [
        Job(each.settings, {})
        for each in compose_runs([*words, f"workers={workers}"], multirun=True)
    ]
    batches = [Batch(run, job, range(TRIALS)) for run, job in enumerate(jobs)]
    return {(run, n): outcome for run, n, outcome in chain.from_iterable(dispatch(batches))}


def processes(monkeypatch, seconds=0.0, in_copy=lambda: None):
    parent = os.getpid()

    def run_trial(job, number, threads):
        if os.getpid() != parent:
            in_copy()
        return Outcome(TrialResult({"pid": os.getpid()}), seconds)

    monkeypatch.setattr(Job, "run_trial", run_trial)
    found = outcomes("experiment=criteria_study")
    assert len(found) == TRIALS
    return {outcome.result.metrics["pid"] for outcome in found.values()}


def test_short_trials_move_to_copies_which_end_with_the_run(monkeypatch):
    copies = processes(monkeypatch) - {os.getpid()}
    assert len(copies) == 2
    for pid in copies:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_long_trials_stay_in_threads(monkeypatch):
    assert processes(monkeypatch, seconds=10.0) == {os.getpid()}


def test_so_do_those_with_a_users_code(monkeypatch):
    monkeypatch.setattr(Job, "users_plugins", ["one"])
    assert processes(monkeypatch) == {os.getpid()}


@pytest.mark.parametrize("mishap", [lambda: os._exit(9), lambda: time.sleep(60)])
def test_the_trial_of_a_copy_that_dies_or_hangs_is_done_here(monkeypatch, mishap):
    monkeypatch.setattr(local, "PATIENCE_SECONDS", 0.1)
    assert processes(monkeypatch, in_copy=mishap) == {os.getpid()}


def test_copies_give_the_results_of_one_worker_through_a_sweep():
    words = "experiment=criteria_study", "solver.samples=10", "solver.starts=4", "seed=1,2"
    alone, shared = (outcomes(*words, workers=workers) for workers in (1, 2))
    assert alone.keys() == shared.keys()
    for key, outcome in alone.items():
        assert result_digest(outcome.result) == result_digest(shared[key].result)
