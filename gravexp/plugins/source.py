"""The code of a user's plug-in: its text, the user's modules that it uses, and its tracebacks."""

import dis
import inspect
import linecache
import re
import sys
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


@dataclass(frozen=True)
class Source:
    """As it stood when the plug-in was registered."""

    origin: str
    """The path of its file, or the name of its notebook cell."""
    module: str
    text: str
    """The whole file or cell, followed by the helpers."""
    helpers: tuple[str, ...] = ()
    """The modules in or under its folder that it imports, directly or not."""


def is_our_own(function: Any) -> bool:
    """Whether it is written in this package. A user's file may have any module name."""
    return Path(_code_of(function).co_filename).resolve().is_relative_to(_PACKAGE)


def source_of(function: Any) -> Source:
    """Where a prompt keeps no text, the function's byte code stands in for it."""
    code, module = _code_of(function), getattr(function, "__module__", None) or "__main__"
    text = _text_of(code.co_filename) or re.sub(r" at 0x\w+", "", dis.Bytecode(code).dis())
    helpers = _helpers(sys.modules.get(module), Path(code.co_filename))
    for name, file in helpers.items():
        text += f"\n\n# ---- module {name} ----\n{_text_of(file)}"
    return Source(code.co_filename, module, text, tuple(helpers))


def users_traceback(error: BaseException, origins: Iterable[str]) -> str:
    """The traceback from the first frame in one of these files on; empty if there is none."""
    files, step = set(origins), error.__traceback__
    while step and step.tb_frame.f_code.co_filename not in files:
        step = step.tb_next
    if step is None and getattr(error, "filename", None) not in files:  # a SyntaxError has one
        return ""
    return "".join(traceback.format_exception(type(error), error, step)).rstrip()


def _code_of(function: Any) -> Any:
    plain = inspect.unwrap(getattr(function, "func", function))
    return getattr(plain, "__code__", None) or type(plain).__call__.__code__


def _text_of(file: str) -> str:
    linecache.checkcache(file)
    return "".join(linecache.getlines(file))


def _helpers(module: ModuleType | None, file: Path) -> dict[str, str]:
    folder, found = file.resolve().parent, dict[str, str]()
    pending = [module] if module else []
    while pending:
        for value in list(vars(pending.pop()).values()):
            used = inspect.getmodule(value) if callable(value) or inspect.ismodule(value) else None
            path = used and vars(used).get("__file__")
            if used and path and used is not module and used.__name__ not in found:  # noqa: SIM102
                if _is_users(Path(path).resolve(), folder):
                    found[used.__name__] = path
                    pending.append(used)
    return dict(sorted(found.items()))


def _is_users(path: Path, folder: Path) -> bool:
    """A project's folder may hold its environment too."""
    homes = (_PACKAGE, Path(inspect.__file__).resolve().parent)
    is_library = _LIBRARY_FOLDERS & set(path.parts) or any(map(path.is_relative_to, homes))
    return path.suffix == ".py" and path.is_relative_to(folder) and not is_library
