"""Importing a user's plug-ins. Only a command line or an installed package asks for it.

A config or a database may name a plug-in, but never causes one to be loaded.
"""

import logging
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib import import_module, metadata, util
from pathlib import Path
from types import ModuleType

from gravexp.errors import GravexpError, InputError
from gravexp.plugins.registry import METHODS, REGISTRIES, Plugin, plugin_traceback, users_plugins
from gravexp.plugins.source import users_traceback

ENTRY_POINTS = "gravexp.plugins"
_log = logging.getLogger(__name__)
_is_loading = ContextVar("is_loading", default=False)


class _EndOfDefinitions(BaseException):
    pass


def end_if_loading() -> None:
    """A script that defines a plug-in and then runs it is loaded only as far as that run."""
    if _is_loading.get():
        raise _EndOfDefinitions


@cache
def load_installed() -> None:
    """Import every module that an installed package lists. One that is broken stops nothing."""
    for entry in metadata.entry_points(group=ENTRY_POINTS):
        try:
            _adopt_method(import_module(entry.module))
        except Exception as error:
            _log.warning("Warning: the installed plug-in %s failed to load: %r", entry.name, error)


@contextmanager
def loaded(files_or_modules: Sequence[str]) -> Iterator[list[Plugin]]:
    """Yield what they register. What a file registered is forgotten when the block ends."""
    load_installed()
    before = {kind: dict(registry.known) for kind, registry in REGISTRIES.items()}
    added: dict[str, Plugin] = {}
    from_files: list[Plugin] = []
    try:
        for word in dict.fromkeys(files_or_modules):
            for plugin in _load(word):
                from_files += [plugin] * _is_file(word)
                _refuse_namesake(plugin, added.setdefault(str(plugin), plugin))
        yield list(added.values())
    finally:
        for plugin in from_files:
            known = REGISTRIES[plugin.kind].known
            known.pop(plugin.name, None)
            if plugin.name in before[plugin.kind]:
                known[plugin.name] = before[plugin.kind][plugin.name]


@contextmanager
def errors_traced() -> Iterator[None]:
    """An error in a user's plug-in becomes a message with their part of its traceback."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, GravexpError) and (trace := plugin_traceback(error)):
            raise GravexpError(f"A plug-in failed.\n{trace}") from error
        raise


def _load(word: str) -> list[Plugin]:
    earlier = set(users_plugins())
    module = _run_file(Path(word).expanduser()) if _is_file(word) else _import(word)
    _adopt_method(module)
    found = [
        plugin
        for plugin in users_plugins()
        if plugin not in earlier or (plugin.source and _comes_with(plugin.source.module, module))
    ]
    if not found:
        raise InputError(
            f"--plugin: {word} registers nothing. Put @gravexp.solver, @gravexp.criterion, "
            "@gravexp.noise_model, @gravexp.shape_family or @gravexp.method before a function."
        )
    return found


def _comes_with(home: str, module: ModuleType) -> bool:
    """A module that was imported before does not register again."""
    imported = [
        each.__name__ if isinstance(each, ModuleType) else getattr(each, "__module__", None)
        for each in vars(module).values()
    ]
    return home in (module.__name__, *imported)


def _is_file(word: str) -> bool:
    return word.endswith(".py") or not all(part.isidentifier() for part in word.split("."))


def _run_file(path: Path) -> ModuleType:
    """As Python runs a script, with its folder on the path; but not as `__main__`."""
    if not path.is_file():
        raise InputError(f"--plugin: there is no file {path}.")
    file = path.resolve()
    if sys.modules.get(file.stem) and vars(sys.modules[file.stem]).get("__file__") == str(file):
        name = file.stem  # another plug-in has imported it
    else:
        name = "gravexp_plugin_" + re.sub(r"\W", "_", file.stem)
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    _look_in(file.parent)
    with _showing_errors(str(path), str(file)), _up_to_its_first_run():
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    return module


@contextmanager
def _up_to_its_first_run() -> Iterator[None]:
    token = _is_loading.set(True)
    try:
        with suppress(_EndOfDefinitions):
            yield
    finally:
        _is_loading.reset(token)


def _import(name: str) -> ModuleType:
    _look_in(Path.cwd())
    top = util.find_spec(name.partition(".")[0])
    with _showing_errors(name, str(top and top.origin)):
        spec = top and util.find_spec(name)
    if spec is None:
        raise InputError(f"--plugin: there is no module {name}; a file's name ends in .py.")
    with _showing_errors(name, str(spec.origin)):
        return import_module(name)


def _look_in(folder: Path) -> None:
    """Last, so that a user's `random.py` or `simpeg.py` hides no library."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


@contextmanager
def _showing_errors(word: str, file: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"--plugin {word}: {error}") from error
    except (Exception, SystemExit) as error:
        trace = users_traceback(error, [file]) or repr(error)
        raise InputError(f"--plugin: {word} failed to load.\n{trace}") from error


def _adopt_method(module: ModuleType) -> None:
    """A module with a `METHOD`, and perhaps a `build_page`, is a method of the file's name."""
    if hasattr(getattr(module, "METHOD", None), "run"):
        page = getattr(module, "build_page", None)
        METHODS.add(Path(module.__file__ or module.__name__).stem, module.METHOD, page=page)


def _refuse_namesake(plugin: Plugin, first: Plugin) -> None:
    if plugin.source and first.source and plugin.source.origin != first.source.origin:
        raise InputError(
            f"--plugin: {first.source.origin} and {plugin.source.origin} both define {plugin}; "
            "rename one."
        )
