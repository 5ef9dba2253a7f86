"""Sixteen float32 values as one, for inner loops too short for the compiler to vectorise well.

LLVM splits them into whatever registers the machine has. Arrays are contiguous and of one axis.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, register_model

from gravexp.arrays import Floats

WIDTH = 16
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)

# Callers do not pass the typing context, which a type checker cannot know.
_instruction: Callable[[Any], Any] = intrinsic


def zeros_in_lanes(*shape: int) -> Floats:
    """Its rows are lengthened to whole lanes, and each lane lies within one line of the cache."""
    shape = *shape[:-1], shape[-1] + -shape[-1] % WIDTH
    room = np.zeros(math.prod(shape) + WIDTH, np.float32)
    return room[-room.ctypes.data // room.itemsize % WIDTH :][: math.prod(shape)].reshape(shape)


class _Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


_LANES = _Lanes()
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _is_row(kind: Any) -> bool:
    return (kind.dtype, kind.ndim, kind.layout) == (types.float32, 1, "C")


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INDEX, WIDTH)(order))


@_instruction
def read(typing_context: Any, row: Any, start: Any) -> Any:
    """`row[start : start + WIDTH]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return (_LANES(row, types.intp), emit) if _is_row(row) else None


@_instruction
def write(typing_context: Any, row: Any, start: Any, values: Any) -> Any:
    """Set `row[start : start + WIDTH]`, unchecked."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return (types.none(row, types.intp, _LANES), emit) if _is_row(row) else None


def _within(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Which lanes lie before the end of the row."""
    length = context.make_array(signature.args[0])(context, builder, arguments[0]).nitems
    indices = ir.VectorType(_INDEX, WIDTH)
    left = builder.trunc(builder.sub(length, arguments[1]), _INDEX)
    lefts = _shuffle(builder, builder.insert_element(indices(None), left, _INDEX(0)), [0] * WIDTH)
    return builder.icmp_signed("<", indices(list(range(WIDTH))), lefts)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@_instruction
def read_rest(typing_context: Any, row: Any, start: Any) -> Any:
    """`row[start:]`, filled up with zeros."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, mask = (f(context, builder, signature, arguments) for f in (_address, _within))
        name = f"llvm.masked.load.v{WIDTH}f32.p0"
        return _call(builder, name, _VECTOR, address, _INDEX(4), mask, _VECTOR(None))

    return (_LANES(row, types.intp), emit) if _is_row(row) else None


@_instruction
def write_rest(typing_context: Any, row: Any, start: Any, values: Any) -> Any:
    """Set `row[start:]` from the first lanes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, mask = (f(context, builder, signature, arguments) for f in (_address, _within))
        name = f"llvm.masked.store.v{WIDTH}f32.p0"
        _call(builder, name, ir.VoidType(), arguments[2], address, _INDEX(4), mask)

    return (types.none(row, types.intp, _LANES), emit) if _is_row(row) else None


@_instruction
def spread(typing_context: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), arguments[0], _INDEX(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return _LANES(types.float32), emit


@_instruction
def multiply_add(typing_context: Any, first: Any, second: Any, term: Any) -> Any:
    """first × second + term, lane by lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{WIDTH}f32", _VECTOR, *arguments)

    return _LANES(_LANES, _LANES, _LANES), emit


@_instruction
def total(typing_context: Any, values: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = arguments[0]
        for half in (8, 4, 2, 1):
            sums = builder.fadd(sums, _shuffle(builder, sums, [i ^ half for i in range(WIDTH)]))
        return builder.extract_element(sums, _INDEX(0))

    return types.float32(_LANES), emit
