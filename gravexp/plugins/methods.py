"""The parts that a method brings. Each is imported only when it is needed."""

import pkgutil
from importlib import import_module
from typing import Any

from gravexp.errors import InputError
from gravexp.plugins.loading import load_installed
from gravexp.plugins.registry import METHODS


def announce_method(
    name: str,
    package: str,
    trial: str,
    *,
    revision: int = 1,
    builds_on: str | None = None,
    is_default: bool = False,
    solvers: tuple[str, ...] = (),
    **parts: str,
) -> None:
    """Register a method by where its parts are, each a `module:name` within `package`.

    `trial` is its `Method`. The other parts are `page` and `export`, as in `gravexp.method`;
    `archive`, which gives the arrays of its .npz files; and `importer`, for `gravexp import`. It
    inherits those that it lacks from the method that it `builds_on`.
    `solvers` are the modules that register its solvers.

    Raise `revision` in any release that changes what a stored config of the method computes.
    """
    METHODS.add(
        name,
        f"{package}.{trial}",
        revision=revision,
        builds_on=builds_on,
        is_default=is_default,
        solvers=[f"{package}.{module}" for module in solvers],
        **{part: f"{package}.{where}" for part, where in parts.items()},
    )


def method_names() -> list[str]:
    """Those that can run: a method goes with the one that it builds on."""
    return sorted(name for name in METHODS if _base_of(name) in (None, *METHODS))


def default_method() -> str:
    """The method of a config that names none."""
    for name, plugin in METHODS.items():
        if plugin.traits.get("is_default"):
            return name
    raise InputError(f"method: name one of {', '.join(method_names())}.")


def method_part(name: str, part: str) -> Any:
    """None if the method has no such part, or is not there, as when a plug-in is not loaded."""
    load_installed()
    if name not in method_names():
        return None
    found = METHODS[name].traits.get(part)
    if found is None and (base := _base_of(name)):
        return method_part(base, part)
    return pkgutil.resolve_name(found) if isinstance(found, str) else found


def method_revision(name: str) -> int:
    """It starts at 1, and rises with that of the method that it builds on too."""
    own, base = METHODS.find(name).traits.get("revision", 1), _base_of(name)
    return own + method_revision(base) - 1 if base else own


def load_solvers_of(name: str) -> None:
    """So that their own keys are known, without importing the solvers of other methods."""
    for module in METHODS.find(name).traits.get("solvers", ()):
        import_module(module)
    if base := _base_of(name):
        load_solvers_of(base)


def _base_of(name: str) -> str | None:
    return METHODS[name].traits.get("builds_on")
