"""Forked copies of this process, for work that holds the GIL.

A copy starts at once, with every import, kernel and plug-in in place. Copies only help: whatever
one fails to deliver is done by its parent, where an error can show its own traceback.
"""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from gravexp.threads import available_cores

Request = TypeVar("Request")
Answer = TypeVar("Answer")

_TIDYING_SECONDS = 0.5
_parents_ends: "WeakSet[Connection[Any, Any]]" = WeakSet()
"""A copy closes them, or it and its siblings would not notice when their parent dies."""


def spare_cores() -> int:
    """None where a fork is unsafe (macOS), unknown (Windows) or forbidden (in a daemon)."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 0
    return available_cores() - 1


@contextmanager
def forked(work: Callable[[], object]) -> Iterator[BaseProcess]:
    """A silent copy that does the work, and is ended when the block ends. May raise `OSError`."""

    def run() -> None:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            sys.unraisablehook = lambda _: os._exit(0)  # as when that lands in a finaliser
            gc.freeze()  # the parent's garbage may hold connections that are not ours to close
            for end in _parents_ends:
                end.close()
            logging.disable()
            sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: PTH123, SIM115
            work()
        finally:
            os._exit(0)

    process = multiprocessing.get_context("fork").Process(target=run)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*multi-threaded.*fork", DeprecationWarning)
        process.start()
    try:
        yield process
    finally:
        process.terminate()
        process.join(_TIDYING_SECONDS)
        process.kill()
        process.join()


class Deputy(Generic[Request, Answer]):
    """The parent's end of a copy that answers one request at a time."""

    def __init__(self, end: "Connection[Any, Any]") -> None:
        self._end = end

    def ask(self, request: Request) -> None:
        try:
            self._end.send(request)
        except OSError:
            self._end.close()

    def answer(self, patience: float | None = None) -> Answer | None:
        """None after so many seconds, or an error in the copy; then ask it no more."""
        try:
            answer: Answer | None = self._end.recv() if self._end.poll(patience) else None
        except (EOFError, OSError):
            return None
        return answer


@contextmanager
def deputy(
    respond: Callable[[Request], Answer], prepare: Callable[[], object] = object
) -> Iterator[Deputy[Request, Answer]]:
    """A copy that prepares itself, and then responds to each request."""
    ours, theirs = multiprocessing.Pipe()
    _parents_ends.add(ours)

    def serve() -> None:
        prepare()
        while True:
            theirs.send(respond(theirs.recv()))

    with forked(serve):
        theirs.close()
        yield Deputy(ours)
