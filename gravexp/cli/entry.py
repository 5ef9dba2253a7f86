"""Running a command, and turning whatever ends it into a message and an exit code."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import NoReturn

from gravexp.cli import signals
from gravexp.errors import OUT_OF_MEMORY, GravexpError, InputError, hide_passwords
from gravexp.threads import start_blas_single

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2
_LASTING_OBJECTS, _OBJECTS_PER_SWEEP = 700_000, 100_000


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, without the program's name, and return its exit code."""
    try:
        _carry_out(sys.argv[1:] if argv is None else list(argv))
        sys.stdout.flush()
    except SystemExit as stop:  # argparse, having printed the help or a usage error
        return BAD_INPUT if stop.code else SUCCESS
    except KeyboardInterrupt as interrupt:
        return _complain(str(interrupt) or signals.INTERRUPTED)
    except Exception as error:
        return _complain(signals.INTERRUPTED) if signals.was_interrupted() else _explain(error)
    return SUCCESS


def script() -> NoReturn:
    """The installed program."""
    code = FAILURE
    try:
        signals.interrupt_on_signals()
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # µ or Cyrillic must not crash a console
                stream.reconfigure(errors="backslashreplace")
        _spare_the_libraries_objects()
        start_blas_single()
        code = main()
        signals.ignore_signals()
    except KeyboardInterrupt:
        _complain(signals.INTERRUPTED)
    gc.freeze()
    if code == FAILURE:
        with suppress(OSError):
            sys.stdout.flush()
        # A normal exit would wait for any trial that is still deep in a kernel.
        os._exit(code)
    sys.exit(code)


def _spare_the_libraries_objects() -> None:
    """Imports make many lasting objects, and sweeping them takes seconds of a short run."""

    def set_aside(*_: object) -> None:
        gc.callbacks.remove(set_aside)
        gc.freeze()
        gc.set_threshold(_OBJECTS_PER_SWEEP)

    gc.set_threshold(_LASTING_OBJECTS)
    gc.callbacks.append(set_aside)


def _carry_out(argv: list[str]) -> None:
    from gravexp.api.notices import compiling_announced
    from gravexp.cli.parser import parse_arguments

    arguments = parse_arguments(argv)
    with compiling_announced(), ExitStack() as stack:
        if "plugin" in arguments:
            from gravexp.plugins.loading import errors_traced, loaded

            arguments.plugins = stack.enter_context(loaded(arguments.plugin))
            stack.enter_context(errors_traced())
        arguments.action(arguments)


def _explain(error: Exception) -> int:
    import traceback

    match error:
        case InputError():
            return _complain(f"Error: {error}", BAD_INPUT)
        case BrokenPipeError():  # as with `gravexp ls | head -1`
            return FAILURE
        case GravexpError():
            return _complain(f"Error: {error}")
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            return _complain(f"Error: {place}{error.strerror or error}.")
        case MemoryError():
            return _complain(f"Error: {OUT_OF_MEMORY}", BAD_INPUT)
    trace = "".join(traceback.format_exception(error))
    return _complain(f"{trace}This is a bug in gravexp; please report it.")


def _complain(message: str, code: int = FAILURE) -> int:
    with suppress(OSError):  # the standard error may go to the disk that is full
        print(hide_passwords(message), file=sys.stderr, flush=True)
    return code
