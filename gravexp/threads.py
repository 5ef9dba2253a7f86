"""Running kernels side by side, and stopping them."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS")
_own = threading.local()


def map_in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """`function` of each item, in order. Only code that releases the GIL gains from threads."""
    stop = getattr(_own, "stop", None)

    def task(item: Item) -> Result:
        obey(stop)
        stop_if_asked()
        return function(item)

    return list(map(task, items) if threads == 1 else _pool(threads).map(task, items))


def available_cores() -> int:
    """Those that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_blas_single() -> None:
    """Before NumPy is loaded. Trials use one thread of BLAS, and its idle ones would spin."""
    for name in _BLAS_VARIABLES:
        os.environ.setdefault(name, "1")


def is_blas_born_single() -> bool:
    """Whether a BLAS that is loaded from now on will have one thread."""
    return all(os.environ.get(name) == "1" for name in _BLAS_VARIABLES)


def obey(stop: threading.Event | None) -> None:
    """Have this thread, and those that it hands work to, end their work once `stop` is set."""
    _own.stop = stop


def stop_if_asked() -> None:
    """Call it between the kernels of any long loop.

    An exception forced on a thread from outside may land in numba's wrappers, and crash them.
    """
    if (stop := getattr(_own, "stop", None)) and stop.is_set():
        raise KeyboardInterrupt


def _pool(threads: int) -> ThreadPoolExecutor:
    """The calling thread's own, kept because starting threads takes longer than many tasks."""
    key = (threads, os.getpid())  # threads do not survive a fork
    if getattr(_own, "key", None) != key:
        _own.key, _own.pool = key, ThreadPoolExecutor(threads)
    return _own.pool
