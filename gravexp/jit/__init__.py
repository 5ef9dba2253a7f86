"""The one way in which kernels are compiled.

`cache` keeps their machine code on disk, under a `fingerprint` of all that went into it.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from gravexp.jit.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
_REORDER = {"reassoc", "contract", "nsz"}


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


def inline_kernel(function: Function) -> Function:
    """A lean, vectorised kernel that is merged into its callers: for the parts of a hot loop."""
    options = {"_nrt": False, "forceinline": True, "fastmath": _REORDER, "error_model": "numpy"}
    vars(function)["targetoptions"] = options  # as on a compiled kernel, for the fingerprint
    return cast(Function, register_jitable(no_cfunc_wrapper=True, **options)(function))


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    compiled = numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)
