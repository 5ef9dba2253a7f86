"""Trials on Dask distributed: a cluster of local processes, or a scheduler that already runs."""

import logging
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from types import ModuleType
from typing import Any

from gravexp.errors import GravexpError, InputError
from gravexp.experiment.executors.base import share_cores
from gravexp.experiment.job import Failure, Job, Outcome, limit_blas
from gravexp.experiment.settings.run import RunSettings

try:
    import distributed

    from gravexp.experiment.executors.parcel import Parcel
except ImportError:
    raise InputError("executor=dask needs Dask: pip install 'dask[distributed]'") from None

CONNECT_SECONDS = 10


class DaskExecutor:
    def __init__(self, client: distributed.Client, threads: int) -> None:
        self._client, self._threads = client, threads

    def capacity(self) -> int:
        """It follows a cluster that grows, and is at least 1 while workers wait in a queue."""
        try:
            if self._client.status == "running":
                return max(1, sum(self._client.nthreads().values()))
        except OSError:
            pass
        raise GravexpError("The connection to the Dask scheduler was lost.")

    def submit(self, job: Job, number: int, when_done: Callable[[Outcome], Any]) -> None:
        trial = partial(_run_trial, Parcel.of(job), number, self._threads)
        future = self._client.submit(trial, pure=False)
        future.add_done_callback(lambda ended: when_done(_outcome(ended)))


@contextmanager
def open_executor(settings: RunSettings, trials: int) -> Iterator[DaskExecutor]:
    with ExitStack() as stack:
        if settings.executor.address:
            cluster, threads = settings.executor.address, 1
        else:
            at_once, threads = share_cores(settings.workers, trials)
            stack.enter_context(_main_module_hidden())
            cluster = stack.enter_context(_local_cluster(at_once))
        yield DaskExecutor(stack.enter_context(_connect(cluster)), threads)


def _local_cluster(workers: int) -> distributed.LocalCluster:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,
        preload=[__name__],
        silence_logs=logging.CRITICAL,
    )


def dask_setup(worker: distributed.Worker) -> None:
    """Dask calls this in each local worker. Ctrl-C reaches them too, but is meant for us."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _connect(cluster: str | distributed.LocalCluster) -> distributed.Client:
    try:
        return distributed.Client(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"executor.address: no Dask scheduler at {cluster} ({error}).") from None


@contextmanager
def _main_module_hidden() -> Iterator[None]:
    """A spawned worker imports its parent's script, and so would run one that has no guard."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


_limit_blas_once = cache(limit_blas)


def _run_trial(parcel: Parcel, number: int, threads: int) -> Outcome:
    _limit_blas_once()
    return parcel.open().run_trial(number, threads)


def _outcome(future: distributed.Future) -> Outcome:
    try:
        return future.result()
    except Exception as error:  # such as a trial that killed every worker that took it
        return Outcome(Failure.of(error))
