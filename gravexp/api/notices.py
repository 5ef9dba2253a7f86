"""Telling the user why a first run takes longer."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        """To whatever that is by now: a progress bar puts itself in its place."""
        print(record.getMessage(), file=sys.stderr, flush=True)


@contextmanager
def compiling_announced(*, quiet: bool = False) -> Iterator[None]:
    """Print what `gravexp.jit` logs when it has to compile."""
    logger, handler = logging.getLogger("gravexp.jit"), _ToStandardError()
    level = logger.level
    if not quiet:
        logger.addHandler(handler)
        logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
