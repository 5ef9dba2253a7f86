"""Several processes on one database, and processes that die."""

import multiprocessing
import os
import signal
import threading
import time

import pytest

from gravexp.errors import GravexpError, InputError
from gravexp.store import claims, writing
from gravexp.store.database import Database
from gravexp.store.digest import result_digest
from gravexp.store.records import TrialResult
from tests.store.samples import add_run, execute, sample_result

LONG_AGO = "UPDATE claims SET heartbeat_at = '2001-01-01 00:00:00'"
ELSEWHERE = "UPDATE claims SET host = 'node7'"


@pytest.fixture(scope="module")
def processes():
    """Forked from a server that has done the imports, so that they start together and quickly."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        pytest.skip("needs fork")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["alembic.command", "gravexp.store.database", "pytest"])
    return context


def write_a_run(target, barrier, seed):
    barrier.wait()
    with Database(target) as database:
        run = add_run(database)
        with database.working_on([run]):
            for trial in range(3):
                database.write_trial(run, trial, sample_result(seed % 2 + trial))


def hang_in_the_second_trial(target, hanging):
    database = Database(target)
    run = add_run(database)
    database.write_trial(run, 0, sample_result())
    writing.to_npy = lambda array: (hanging.release(), time.sleep(600))
    database.write_trial(run, 1, sample_result())


def test_eight_processes_create_one_database_at_once(processes, database, target):
    barrier = processes.Barrier(8)
    writers = [processes.Process(target=write_a_run, args=(target, barrier, n)) for n in range(8)]
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers):
        for run in database.runs()[-1:]:
            for trial, digest in database.digests(run).items():
                assert result_digest(database.result(run, trial)) == digest
        time.sleep(0.1)
    assert [writer.exitcode for writer in writers] == [0] * 8
    assert [run.status for run in database.runs()] == ["done"] * 8


def test_a_killed_run_is_interrupted_at_once_and_its_trials_are_whole(processes, database, target):
    hanging = processes.Semaphore(0)
    writer = processes.Process(target=hang_in_the_second_trial, args=(target, hanging))
    writer.start()
    try:
        assert hanging.acquire(timeout=120)
        assert database.run("last").status == "running"
        assert len(database.metrics("last")) == 1
    finally:
        os.kill(writer.pid, signal.SIGKILL)
        writer.join()
    assert database.run("last").status == "interrupted"
    assert execute(target, "SELECT DISTINCT trial FROM supports") == [(0,)]
    with database.working_on(["last"]):
        assert database.pending_trials("last") == [1, 2]


def test_the_status_follows_the_trials_and_the_claim(database):
    run = add_run(database, trials=2)
    with pytest.raises(KeyboardInterrupt), database.working_on([run]):
        raise KeyboardInterrupt
    assert database.run(run).status == "interrupted"
    with database.working_on([run]):
        database.write_trial(run, 0, TrialResult())
        database.record_failure(run, 1, "boom")
        assert database.run(run).status == "running"
    assert (database.run(run).status, database.run(run).trials_failed) == ("failed", 1)
    database.write_trial(run, 1, TrialResult())
    assert database.run(run).status == "done"


def test_a_running_run_can_be_neither_resumed_nor_deleted_by_another(database, target):
    run = add_run(database)
    with Database(target) as other:
        with pytest.raises(InputError, match=f"running, in process {os.getpid()}"):
            other.working_on([run]).__enter__()
        with pytest.raises(InputError, match="still running"):
            other.delete(run)


def test_of_many_that_resume_at_once_exactly_one_succeeds(database, target):
    add_run(database)
    database.close()
    barrier, winners = threading.Barrier(4), []

    def resume():
        with Database(target) as mine:
            barrier.wait()
            try:
                with mine.working_on([1]):
                    winners.append(mine)
                    barrier.wait(timeout=5)
            except InputError:
                barrier.wait(timeout=5)

    threads = [threading.Thread(target=resume) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(winners) == 1


def test_a_process_that_merely_has_the_same_id_does_not_keep_a_run_alive(database, target):
    run = add_run(database)
    execute(target, f"UPDATE claims SET pid = {os.getppid()}, process_started = 1")
    assert database.run(run).status == "interrupted"


def test_a_run_on_another_host_is_judged_by_its_heartbeat(database, target):
    run = add_run(database)
    execute(target, ELSEWHERE)
    assert database.run(run).status == "running"
    execute(target, LONG_AGO)
    assert database.run(run).status == "interrupted"


def test_the_heart_beats_while_a_trial_takes_long(database, target, monkeypatch):
    monkeypatch.setattr(claims, "HEARTBEAT_SECONDS", 0.02)
    with database.working_on([add_run(database)]):
        execute(target, ELSEWHERE, LONG_AGO)
        deadline = time.monotonic() + 60
        while database.run("last").status != "running":
            assert time.monotonic() < deadline
            time.sleep(0.01)


def test_a_process_taken_for_dead_stops_once_another_resumes_its_run(database, target):
    run = add_run(database)
    execute(target, ELSEWHERE, LONG_AGO)
    with Database(target) as other, other.working_on([run]):
        with pytest.raises(GravexpError, match="taken over"):
            database.write_trial(run, 0, TrialResult())
        database.close()
        assert other.run(run).status == "running"
