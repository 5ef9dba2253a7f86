"""Work in threads, and stopping it."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from gravexp.threads import map_in_threads, obey


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_reaches_the_threads_that_work_was_handed_to(threads):
    stop, started = threading.Event(), []

    def work(item):
        started.append(item)
        stop.set()

    with ThreadPoolExecutor(1, initializer=obey, initargs=(stop,)) as pool:
        stopped = pool.submit(map_in_threads, work, range(50), threads).exception()
    assert isinstance(stopped, KeyboardInterrupt)
    assert 1 <= len(started) <= threads
    assert map_in_threads(abs, [-1, -2], threads) == [1, 2]  # other threads go on
