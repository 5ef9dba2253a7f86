"""The one way in which kernels are compiled.

`linking` and `ahead` keep compiling short. `cache` keeps the machine code on disk, under a
`fingerprint` of all that went into it.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import types
from numba.core.typing.templates import infer_global

from gravexp.jit.cache import KernelCache
from gravexp.jit.linking import InlinePipeline, Kernel, Pipeline, SubroutinePipeline

Function = TypeVar("Function", bound=Callable[..., Any])
_REORDER = {"reassoc", "contract", "nsz"}
_ALWAYS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk and release the GIL, so that threads scale."""
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A `kernel` whose sums may be reordered, which lets the compiler use SIMD."""
    return _compile(function, fastmath=_REORDER)


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, and so can skip reference counting.

    The counts are atomic: threads that share an array would otherwise queue for them.
    """
    return _compile(function, _nrt=False)


def subroutine(function: Function) -> Function:
    """A large `lean_kernel` for other kernels alone, which share its one copy."""
    options = {"_nrt": False, "forceinline": False, "fastmath": False, "no_cpython_wrapper": True}
    return _compile(function, SubroutinePipeline, **options)


def inline_kernel(function: Function) -> Function:
    """A lean, vectorised kernel that is merged into its callers: for the parts of a hot loop.

    Called from Python, it runs as Python.
    """
    options = {"_nrt": False, "forceinline": True, "fastmath": _REORDER, "no_cpython_wrapper": True}
    vars(function)["targetoptions"] = options  # as on a compiled kernel, for the fingerprint
    inlined = Kernel(function, targetoptions=_ALWAYS | options, pipeline_class=InlinePipeline)
    vars(function)["inlined"] = inlined  # numba's type holds it only weakly
    infer_global(function, types.Dispatcher(inlined))
    return function


def _compile(function: Function, pipeline: type = Pipeline, **options: Any) -> Function:
    compiled: Any = Kernel(function, targetoptions=_ALWAYS | options, pipeline_class=pipeline)
    compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)
