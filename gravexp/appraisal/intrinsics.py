"""Two machine instructions that numba does not expose. Both vectorise."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

# Callers do not pass the typing context, which a type checker cannot know.
_instruction: Callable[[Any], Any] = intrinsic


@_instruction
def popcount(typing_context: Any, word: Any) -> Any:
    """The number of set bits in an integer."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), emit


@_instruction
def lesser(typing_context: Any, first: Any, second: Any) -> Any:
    """The lesser of two floats of one type. Promising no NaN lets a running minimum use SIMD."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = arguments[0].type
        function_type = ir.FunctionType(kind, [kind, kind])
        minimum = builder.module.declare_intrinsic("llvm.minnum", [kind], function_type)
        return builder.call(minimum, arguments, fastmath=("nnan", "nsz"))

    return first(first, first), emit
