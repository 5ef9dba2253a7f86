import os
import signal
import threading

import pytest

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


def test_an_unguarded_script_survives_a_killed_worker(toy, cli, database, workdir):
    (workdir / "script.py").write_text(
        "import gravexp\ngravexp.run(method='toy', trials=8, executor='dask', workers=2)\n"
    )
    toy.order("hold-2")
    process = toy.start("script.py")
    worker = toy.holder(2)
    assert worker != process.pid
    os.kill(worker, signal.SIGKILL)
    toy.order()
    output = process.communicate(timeout=180)[0]
    assert process.returncode == 0, output
    assert [run.trials_done for run in database.runs()] == [8]
    assert "matches" in cli("rerun", 1, "executor=local").out


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    cluster = distributed.LocalCluster(n_workers=1, processes=False, **options)
    yield cluster
    with dask.config.set({"distributed.comm.timeouts.connect": "0.1s"}):  # it may be gone
        cluster.close()


def test_a_scheduler_that_already_runs_and_is_then_lost(scheduler, toy, cli, database, monkeypatch):
    def close_during_the_trial():
        toy.holder(1)
        scheduler.sync(scheduler.scheduler.close)

    monkeypatch.setattr("gravexp.experiment.executors.dask.CONNECT_SECONDS", 2)
    where = ["executor=dask", f"executor.address={scheduler.scheduler_address}"]
    toy.order("crash-1")
    assert 'toy.py", line' in cli("run", "method=toy", "trials=3", *where, code=1).err
    assert database.failures(1) == {1: "ZeroDivisionError: as ordered"}

    toy.order("hold-1")
    closer = threading.Thread(target=close_during_the_trial)
    closer.start()
    assert "gravexp resume" in cli("resume", 1, code=1).err
    toy.order()
    closer.join()
    assert "executor.address: no Dask scheduler" in cli("resume", 1, code=2).err
    cli("resume", 1, "executor=local")
    assert database.run(1).status == "done"
