"""Running a command, and turning whatever ends it into a message and an exit code."""

import gc
import io
import os
import signal
import sys
import traceback
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from gravexp.cli.parser import parse_arguments
from gravexp.errors import GravexpError, InputError

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2
_OBJECTS_PER_SWEEP = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, without the program's name, and return its exit code."""
    try:
        arguments = parse_arguments(sys.argv[1:] if argv is None else list(argv))
        _carry_out(arguments)
        sys.stdout.flush()
    except SystemExit as stop:  # argparse, having printed the help or a usage error
        return BAD_INPUT if stop.code else SUCCESS
    except InputError as error:
        return _complain(f"Error: {error}", BAD_INPUT)
    except BrokenPipeError:  # as with `gravexp ls | head -1`
        return FAILURE
    except (GravexpError, OSError) as error:
        return _complain(f"Error: {error}")
    except KeyboardInterrupt as interrupt:
        return _complain(str(interrupt) or "Interrupted.")
    except Exception:
        return _complain(f"{traceback.format_exc()}This is a bug in gravexp; please report it.")
    return SUCCESS


def script() -> NoReturn:
    """The installed program."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # µ or Cyrillic must not crash an ASCII console
            stream.reconfigure(errors="backslashreplace")
    # The libraries make a million lasting objects, and sweeping them takes seconds of a short run.
    gc.set_threshold(_OBJECTS_PER_SWEEP)
    code = main()
    gc.freeze()
    if code == FAILURE:
        with suppress(OSError):
            sys.stdout.flush()
        # A normal exit would wait for any trial that is still deep in a kernel.
        os._exit(code)
    sys.exit(code)


def _carry_out(arguments: Namespace) -> None:
    if "plugin" not in arguments:
        arguments.action(arguments)
        return
    from gravexp.plugins.loading import loaded

    with loaded(arguments.plugin):
        arguments.action(arguments)


def _complain(message: str, code: int = FAILURE) -> int:
    from gravexp.store.location import hide_passwords

    print(hide_passwords(message), file=sys.stderr, flush=True)
    return code
