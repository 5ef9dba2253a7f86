"""Finding the built-in methods, without importing them."""

import pkgutil
from importlib import import_module


def method_modules() -> dict[str, tuple[str, ...]]:
    """For each method, the module of its trial, and that of its page if it has one."""
    found: dict[str, tuple[str, ...]] = {}
    for entry in pkgutil.iter_modules(import_module("gravexp.methods").__path__):
        name = f"gravexp.methods.{entry.name}"
        if not entry.ispkg:
            found[entry.name] = (name,)
            continue
        for method, parts in getattr(import_module(name), "METHODS", {}).items():
            found[method] = tuple(f"{name}.{part}" for part in parts)
    return found
