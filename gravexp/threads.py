"""Running kernels side by side."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_own = threading.local()


def map_in_threads(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> list[Result]:
    """`function` of each item, in order. Only code that releases the GIL gains from threads."""
    if threads == 1:
        return [function(item) for item in items]
    return list(_pool(threads).map(function, items))


def _pool(threads: int) -> ThreadPoolExecutor:
    """The calling thread's own, kept because starting threads takes longer than many tasks."""
    key = (threads, os.getpid())  # threads do not survive a fork
    if getattr(_own, "key", None) != key:
        _own.key, _own.pool = key, ThreadPoolExecutor(threads)
    return _own.pool
