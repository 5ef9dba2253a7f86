"""What is too large is refused at once, and a trial's time is its own."""

import resource
from types import SimpleNamespace

import pytest
from numba.core.compiler_lock import global_compiler_lock

from gravexp.experiment import machine, stopwatch


@pytest.mark.parametrize(
    "override",
    [
        "solver.samples=1000000000",
        "solver.chains=1000000",
        "solver.starts=1000000000",
        "survey.spacing=0.01",
        "grid.cell=1",
    ],
)
def test_a_size_beyond_its_limit_makes_no_run(override, cli, workdir):
    refusal = cli("run", "experiment=synthetic", override, code=2).err
    assert override.partition("=")[0] in refusal
    assert not list(workdir.iterdir())


@pytest.mark.parametrize(
    ("membership", "file"),
    [
        ("0::/slurm/job/step", "slurm/job/memory.max"),
        ("4:cpu,memory:/a", "memory/a/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_a_cgroup_above_ours_counts(membership, file, tmp_path, monkeypatch):
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text("123456\n")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / "cgroup").write_text(membership)
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_MEMBERSHIP", tmp_path / "cgroup")
    assert machine.machine_memory() == 123456


def test_ulimit_counts(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (10**8, resource.RLIM_INFINITY))
    assert machine.machine_memory() <= 10**8


@pytest.mark.parametrize("threads", [1, 2])
def test_time_in_the_compiler_is_left_out(threads, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(perf_counter=lambda: now[0]))
    watch = stopwatch.Stopwatch(threads)
    now[0] += 1
    with global_compiler_lock, global_compiler_lock:
        now[0] += 30
    now[0] += 2
    assert watch.seconds == pytest.approx(3)
