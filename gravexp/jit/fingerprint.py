"""A digest of everything that a kernel's machine code is made from.

Numba freezes into a kernel the functions that it calls and the constants that it reads, from any
module. The digest follows those names, so it changes with them, and not with a comment, a
docstring or an unrelated function in the same file.
"""

import hashlib
from collections.abc import Iterable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import types


def fingerprint(kernel: Any, arguments: Iterable[types.Type], platform: object) -> str:
    """Of a kernel as compiled for arguments of these types, by the tools that `platform` names."""
    reader = _Reader()
    parts = [repr(platform), *map(_layout, arguments), reader.describe(kernel), *reader.functions]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:24]


def _layout(kind: Any) -> str:
    """Numba's name for a named tuple leaves out the names of its fields, and so their order."""
    if not issubclass(type(kind), types.BaseTuple):
        return str(kind)
    named = _class(kind.instance_class) if hasattr(kind, "fields") else ""
    return f"{named}{[_layout(member) for member in kind]}"


def _class(kind: type) -> str:
    fields = getattr(kind, "_fields", ""), getattr(kind, "_field_defaults", "")
    return f"{kind.__module__}.{kind.__qualname__}{fields}"


class _Reader:
    """Describes values as text, and reads each function that it meets once."""

    def __init__(self) -> None:
        self.functions: list[str] = []
        self._numbers: dict[FunctionType, int] = {}

    def describe(self, value: Any) -> str:
        if isinstance(value, type):
            return _class(value)
        if isinstance(value, ModuleType):
            return f"{value.__name__} {vars(value).get('__version__')}"
        if isinstance(value, np.ndarray):
            return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if isinstance(value, tuple | list):
            return f"{_class(type(value))}{[self.describe(item) for item in value]}"
        if isinstance(value, set | frozenset):
            return str(sorted(map(self.describe, value)))
        if isinstance(value, dict):
            return self.describe(sorted(value.items()))
        if isinstance(value, CodeType):
            return self._code(value)
        return self._callable(value) if callable(value) else repr(value)

    def _callable(self, value: Any) -> str:
        # A compiled kernel keeps its source as `py_func`, and an intrinsic as `_defn`.
        source = getattr(value, "py_func", None) or getattr(value, "_defn", value)
        if not isinstance(source, FunctionType) or source.__module__.startswith(("numpy", "numba")):
            return getattr(value, "__name__", None) or repr(value)
        if source not in self._numbers:
            self._numbers[source] = len(self._numbers)
            self.functions.append(self._function(source, getattr(value, "targetoptions", None)))
        return f"function {self._numbers[source]}"

    def _function(self, function: FunctionType, options: object) -> str:
        code = function.__code__
        names = sorted(set(_names(code)))
        used = [
            (name, function.__globals__[name]) for name in names if name in function.__globals__
        ]
        used += [("", cell.cell_contents) for cell in function.__closure__ or ()]
        modules = [value for _, value in used if isinstance(value, ModuleType)]
        for module in modules:  # grows, to follow `package.module.name`
            if not module.__name__.startswith(("numpy", "numba", "llvmlite")):
                members = [(name, vars(module)[name]) for name in names if name in vars(module)]
                used += members
                modules += [m for _, m in members if isinstance(m, ModuleType) and m not in modules]
        identity = function.__module__, function.__qualname__, function.__defaults__, options
        return self._code(code, function.__doc__) + self.describe([identity, used])

    def _code(self, code: CodeType, docstring: str | None = None) -> str:
        constants = [None if value is docstring else value for value in code.co_consts]
        return self.describe([code.co_code, code.co_names, code.co_varnames, constants])


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that a function names, those of its inner functions included."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
