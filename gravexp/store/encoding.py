"""How values become column contents: JSON that keeps NaN, arrays without pickle, clean text."""

import io
import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NON_FINITE = "$float"


def _plain(value: Any) -> Any:
    """The same value in strict JSON's types; NaN becomes {"$float": "nan"}."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {_NON_FINITE: repr(value)}
    return value


def _restore(found: dict[str, Any]) -> Any:
    return float(found[_NON_FINITE]) if found.keys() == {_NON_FINITE} else found


_ENCODER = json.JSONEncoder(allow_nan=False, ensure_ascii=False, separators=(",", ":"))
_DECODER = json.JSONDecoder(object_hook=_restore)


def to_json(value: Any) -> str:
    try:
        return _ENCODER.encode(value)
    except (TypeError, ValueError):
        return _ENCODER.encode(_plain(value))


def rows_to_json(matrix: NDArray[Any]) -> list[str]:
    """`to_json` of each row of numbers, by one call of the encoder."""
    return re.findall(r"\[[^][]*\]", to_json(matrix.tolist())[1:-1])


def from_json(text: str | bytes) -> Any:
    return _DECODER.decode(text if isinstance(text, str) else text.decode())


def to_npy(array: NDArray[Any]) -> bytes:
    """The array as a .npy file. Equal arrays give equal bytes, whatever their memory layout."""
    buffer = io.BytesIO()
    np.save(buffer, np.asarray(array, order="C"), allow_pickle=False)
    return buffer.getvalue()


def from_npy(content: bytes) -> NDArray[Any]:
    return np.load(io.BytesIO(content), allow_pickle=False)


def to_number(value: float) -> float | None:
    """NaN is NULL in both engines, so SQL's `avg` skips it just as pandas does."""
    return None if math.isnan(value) else float(value)


def from_number(value: float | None) -> float:
    return math.nan if value is None else value


def storable(text: str) -> str:
    """Escape what an engine would refuse: NULs, and the surrogates of undecodable file names."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\x00")
