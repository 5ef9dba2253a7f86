"""Drawing, which holds the GIL, shared with forked copies of this process.

What they do not deliver in time is done here, so a lock that was held at the fork hangs no report.
"""

import contextlib
import pickle
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from gravexp.forks import forked, spare_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

_MOST_HELPERS = 3
_GRACE_SECONDS = 10.0


def map_in_forks(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`function` of each item, in order. Its side effects may be lost."""

    def help_from_the_end() -> None:
        for i in _claimed(reversed(range(len(items))), folder):
            (folder / str(i)).write_bytes(pickle.dumps(function(items[i])))
            (folder / str(i)).rename(folder / f"{i}.done")

    count = min(spare_cores(), len(items) - 1, _MOST_HELPERS)
    results: dict[int, Result] = {}
    with contextlib.ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            helpers = [stack.enter_context(forked(help_from_the_end)) for _ in range(count)]
        except OSError:  # no room for a folder or a process
            helpers = []
        if helpers:
            results = {i: function(items[i]) for i in _claimed(range(len(items)), folder)}
            deadline = time.monotonic() + _GRACE_SECONDS
            for helper in helpers:
                helper.join(max(deadline - time.monotonic(), 0))
            results |= {int(f.stem): pickle.loads(f.read_bytes()) for f in folder.glob("*.done")}
    return [results[i] if i in results else function(item) for i, item in enumerate(items)]


def _claimed(numbers: Iterable[int], folder: Path) -> Iterator[int]:
    """Those that no other process has taken by the time that they are asked for."""
    for number in numbers:
        with contextlib.suppress(OSError):
            (folder / f"{number}.taken").touch(exist_ok=False)
            yield number
