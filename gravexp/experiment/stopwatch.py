"""Timing a trial, without the time that numba takes to compile or load its kernels."""

import sys
import threading
import time
from collections import Counter
from functools import cache


class Stopwatch:
    """Only the first trials of a process wait for the compiler, which would make them look slow."""

    def __init__(self, threads: int) -> None:
        if "numba" in sys.modules:
            _listen()
        # Which helper threads work for whom is unknown, so with any, all compiling is left out.
        self._waiter = threading.get_ident() if threads == 1 else _ANY_THREAD
        self._started = self._now()

    @property
    def seconds(self) -> float:
        return self._now() - self._started

    def _now(self) -> float:
        return _waits.clock(self._waiter)


class _Waits:
    """For each thread, a clock that stands still while it holds or awaits the compiler's lock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth: Counter[int] = Counter()
        self._since: dict[int, float] = {}
        self._total: dict[int, float] = {}

    def clock(self, waiter: int) -> float:
        with self._lock:
            now = self._since[waiter] if self._depth[waiter] else time.perf_counter()
            return now - self._total.get(waiter, 0.0)

    def begin(self) -> None:
        with self._lock:
            for waiter in (threading.get_ident(), _ANY_THREAD):
                if not self._depth[waiter]:
                    self._since[waiter] = time.perf_counter()
                self._depth[waiter] += 1

    def end(self) -> None:
        with self._lock:
            if not self._depth[threading.get_ident()]:  # it began before we listened
                return
            for waiter in (threading.get_ident(), _ANY_THREAD):
                self._depth[waiter] -= 1
                if not self._depth[waiter]:
                    waited = time.perf_counter() - self._since[waiter]
                    self._total[waiter] = self._total.get(waiter, 0.0) + waited


_ANY_THREAD = 0
_waits = _Waits()


@cache
def _listen() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, _: event.Event) -> None:
            _waits.begin()

        def on_end(self, _: event.Event) -> None:
            _waits.end()

    event.register("numba:compiler_lock", Listener())
