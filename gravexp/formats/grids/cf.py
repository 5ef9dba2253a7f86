"""From the numbers that a netCDF variable stores to those that it means, by the CF conventions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gravexp.arrays import Floats, Mask

# What netCDF leaves where nothing was written. Bytes have no such value.
_DEFAULT_FILLS = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}


def decode(stored: NDArray[Any], attributes: Mapping[str, Any]) -> Floats:
    """The values, unpacked, with NaN for those that are missing or invalid.

    >>> decode(np.array([-56, 1, 2], "i1"), {"_Unsigned": "true", "missing_value": 1})
    array([200.,  nan,   2.])
    """
    fill = attributes.get("_FillValue", _DEFAULT_FILLS.get(stored.dtype.str[1:], ()))
    marks = [_numbers(each) for each in (fill, attributes.get("missing_value", ()))]
    packed = _as_meant(stored, stored.dtype, attributes)
    values = packed * _number(attributes, "scale_factor", 1) + _number(attributes, "add_offset", 0)
    missing = _outside_range(packed, values, stored.dtype, attributes)
    for each in marks:
        missing |= np.isin(packed, _as_meant(each, stored.dtype, attributes))
    return np.where(missing, np.nan, values)


def _numbers(attribute: Any) -> NDArray[Any]:
    """Some programs write a number as text."""
    try:
        return (
            np.array(attribute.split(), float)
            if isinstance(attribute, str)
            else np.ravel(attribute)
        )
    except ValueError:
        return np.zeros(0)


def _number(attributes: Mapping[str, Any], name: str, default: float) -> float:
    return float(next(iter(_numbers(attributes.get(name, ()))), default))


def _as_meant(numbers: NDArray[Any], dtype: np.dtype[Any], attributes: Mapping[str, Any]) -> Floats:
    """Numbers in a variable's own precision, and with the sign that `_Unsigned` gives them."""
    if dtype.kind == "f":
        return numbers.astype(dtype).astype(float)
    values, span = numbers.astype(float), 2.0 ** (8 * dtype.itemsize)
    unsigned = str(attributes.get("_Unsigned")).lower()
    if unsigned == "true":
        return np.where(values < 0, values + span, values)
    return np.where(values >= span / 2, values - span, values) if unsigned == "false" else values


def _outside_range(
    packed: Floats, values: Floats, dtype: np.dtype[Any], attributes: Mapping[str, Any]
) -> Mask:
    both = _numbers(attributes.get("valid_range", ()))
    low, high = (
        both[end : end + 1] if len(both) == 2 else _numbers(attributes.get(name, ()))[:1]
        for end, name in enumerate(("valid_min", "valid_max"))
    )
    outside = np.zeros(np.shape(packed), bool)
    for limit, is_beyond in ((low, np.less), (high, np.greater)):
        # A limit is packed as the values are, unless it has the type of the unpacked ones.
        if len(limit) and limit.dtype.kind == "f" and dtype.kind != "f":
            outside |= is_beyond(np.float32(values), np.float32(limit[0]))
        elif len(limit):
            outside |= is_beyond(packed, _as_meant(limit, dtype, attributes)[0])
    return outside
