"""Real processes, stopped in every way, must resume to the results of an unbroken run."""

import os
import signal
import threading

import pytest

from gravexp.store.database import Database

resource = pytest.importorskip("resource", reason="these are POSIX signals and limits")


def assert_resumes_as_if_unbroken(cli, database, arguments):
    stopped = database.runs()
    assert "interrupted" in [run.status for run in stopped]
    cli("resume", stopped[0].id)
    cli("run", *arguments, "--db", "unbroken.db")
    with Database("unbroken.db") as unbroken:
        assert [run.status for run in database.runs()] == ["done"] * len(unbroken.runs())
        assert all(database.digests(run) == unbroken.digests(run.id) for run in stopped)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_sweep_stopped_during_a_long_trial(stop, toy, cli, database):
    arguments = ["method=toy", "trials=5", "scale=1,2", "-m", "workers=1"]
    toy.order("hold-3")
    process = toy.start(
        *["-m", "gravexp", "run", *arguments],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    toy.holder(3)
    toy.wait_until(lambda: database.run(1).trials_done == 3)
    assert [run.status for run in database.runs()] == ["running", "running"]
    assert "running" in cli("resume", 1, code=2).err

    process.send_signal(stop)
    output = process.communicate(timeout=60)[0]  # the trial would hold for longer
    if stop != signal.SIGKILL:
        assert process.returncode == 1
        assert output.endswith("go on with `gravexp resume 1`.\n")
    assert [run.trials_done for run in database.runs()] == [3, 0]
    toy.order()
    assert_resumes_as_if_unbroken(cli, database, arguments)


def test_a_disk_that_fills_up(toy, cli, database):
    arguments = ["method=toy", "trials=12", "size=40000"]
    process = toy.start(
        *["-m", "gravexp", "run", *arguments],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000)),
    )
    output = process.communicate(timeout=180)[0]
    assert process.returncode == 1
    assert "gravexp resume 1" in output
    assert "Traceback" not in output
    assert 0 < database.run(1).trials_done < 12
    assert_resumes_as_if_unbroken(cli, database, arguments)


def test_an_interrupt_in_python_also_stops_the_trial(toy, cli, database):
    def interrupt():
        toy.holder(0)
        os.kill(os.getpid(), signal.SIGUSR1)

    toy.order("hold-0")
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    try:
        assert "Interrupted" in cli("run", "method=toy", code=1).err
    finally:
        signal.signal(signal.SIGUSR1, previous)
    for thread in threading.enumerate():
        if thread.name.startswith("trial"):
            thread.join(60)
            assert not thread.is_alive()
    assert database.run(1).status == "interrupted"
