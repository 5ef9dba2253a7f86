"""Work that holds the GIL, such as drawing, shared with forked copies of this process.

The copies only help. Whatever they fail to deliver, or not in time, is done here, so that an
error shows its own traceback and a lock that was held at the fork cannot hang a report.
"""

import contextlib
import multiprocessing
import os
import pickle
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

from gravexp.threads import available_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_HELPERS = 3
_GRACE_SECONDS = 10.0


def map_in_forks(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`function` of each item, in order. Its side effects may be lost."""
    count = min(_spare_cores(), len(items) - 1, _MOST_HELPERS)
    results: dict[int, Result] = {}
    with contextlib.ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            helpers = [stack.enter_context(_helper(function, items, folder)) for _ in range(count)]
        except OSError:  # no room for a folder or a process
            helpers = []
        if helpers:
            results = {i: function(items[i]) for i in _claimed(range(len(items)), folder)}
            deadline = time.monotonic() + _GRACE_SECONDS
            for helper in helpers:
                helper.join(max(deadline - time.monotonic(), 0))
            results |= {int(f.stem): pickle.loads(f.read_bytes()) for f in folder.glob("*.done")}
    return [results[i] if i in results else function(item) for i, item in enumerate(items)]


def _spare_cores() -> int:
    """None where a fork is unsafe (macOS), unknown (Windows) or forbidden (in a daemon)."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 0
    return available_cores() - 1


@contextlib.contextmanager
def _helper(function: Callable[[Any], Any], items: Sequence[Any], folder: Path) -> Iterator[Any]:
    def work() -> None:
        try:
            for i in _claimed(reversed(range(len(items))), folder):
                (folder / str(i)).write_bytes(pickle.dumps(function(items[i])))
                (folder / str(i)).rename(folder / f"{i}.done")
        finally:
            os._exit(0)  # silently, and without closing what belongs to the parent

    process = multiprocessing.get_context("fork").Process(target=work)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
        process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()


def _claimed(numbers: Iterable[int], folder: Path) -> Iterator[int]:
    """Those that no other process has taken by the time that they are asked for."""
    for number in numbers:
        with contextlib.suppress(OSError):
            (folder / f"{number}.taken").touch(exist_ok=False)
            yield number
