"""Ending the program on Ctrl-C or SIGTERM with one line, at whatever moment it comes."""

import os
import signal
import sys
import threading
from types import FrameType
from typing import Any, NoReturn

INTERRUPTED = "Interrupted."
_GRACE_SECONDS = 10.0
"""How long the program may take to tidy up. The database is whole however it ends."""

_received = threading.Event()


def interrupt_on_signals() -> None:
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # as it is under nohup and &
        signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _unraisable


def was_interrupted() -> bool:
    """A library may turn the interrupt into an error of its own, such as an `ImportError`."""
    return _received.is_set()


def ignore_signals() -> None:
    """For when the work is over, and only the exit remains."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)


def _interrupt(number: int, frame: FrameType | None) -> None:
    if was_interrupted():  # `timeout` and other wrappers send it twice
        return
    _received.set()
    watchdog = threading.Timer(_GRACE_SECONDS, _leave)  # a library may swallow the interrupt
    watchdog.daemon = True
    watchdog.start()
    raise KeyboardInterrupt


def _unraisable(event: Any) -> None:
    """An interrupt that lands in a finaliser or a callback cannot leave it."""
    if isinstance(event.exc_value, KeyboardInterrupt):
        _leave()
    if not was_interrupted():
        sys.__unraisablehook__(event)


def _leave() -> NoReturn:
    try:
        os.write(2, f"{INTERRUPTED}\n".encode())
    finally:
        os._exit(1)
