"""How kernels are put together, so that LLVM works on each piece of code once.

Left to itself, numba optimises every function and makes machine code of it, and then does both
again inside each caller, and inside each caller's caller.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

_ENVIRONMENT = "_ZN08NumbaEnv"
"""The prefix of the variable in which numba keeps a function's Python objects."""


class Kernel(CPUDispatcher):
    """Compiled once for integers, and not again for each literal that a caller passes."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(types.unliteral, args)), kws)


def subroutines_of(library: Any) -> list[Any]:
    """The machine code that must be loaded before a library's own, as numba serialises it."""
    return vars(library).setdefault("subroutines", [])


class _Library(JITCodeLibrary):
    """Calls subroutines where they lie, instead of copying them in."""

    def add_linking_library(self, library: Any) -> None:
        library._ensure_finalized()
        mine = subroutines_of(self)
        mine += [code for code in subroutines_of(library) if code not in mine]
        if not getattr(library, "is_subroutine", False):
            super().add_linking_library(library)


class _InlineLibrary(_Library):
    """Hands its code to its callers as it is, and makes no machine code of its own."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()
        self._finalized = False
        variables = self._final_module.global_variables
        stub = "\n".join(str(v) for v in variables if v.name.startswith(_ENVIRONMENT))
        self._final_module = llvm.parse_assembly(
            f"{self._codegen._create_empty_module(self.name)}\n{stub}"
        )


class Pipeline(Compiler):
    library_class = _Library

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(func)


class InlinePipeline(Pipeline):
    library_class = _InlineLibrary


class SubroutinePipeline(Pipeline):
    def compile_extra(self, func: Any) -> Any:
        result = super().compile_extra(func)
        library = result.library
        library.is_subroutine = True
        subroutines_of(library).append(library.serialize_using_object_code())
        return result
