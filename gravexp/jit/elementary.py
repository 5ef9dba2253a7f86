"""The logarithm and the arctangent, to rounding, with no call and no branch: loops vectorise."""

import math

import numpy as np

from gravexp.jit import inline_kernel

_MANTISSA = 52
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_TWO = math.log(2)
_TAN_SIXTEENTH, _TAN_EIGHTH, _TAN_THREE_SIXTEENTHS = (math.tan(k * math.pi / 16) for k in (1, 2, 3))


@inline_kernel
def _odd_series(x: float, q: float) -> float:
    """x (1 + q / 3 + q² / 5 + …), for |q| under 0.04: artanh x if q = x², arctan x if q = −x²."""
    q2 = q * q
    q4 = q2 * q2
    first = 1 / 3 + q * (1 / 5) + q2 * (1 / 7 + q * (1 / 9))
    second = 1 / 11 + q * (1 / 13) + q2 * (1 / 15 + q * (1 / 17))
    return x + x * q * (first + q4 * (second + q4 * (1 / 19 + q * (1 / 21))))


@inline_kernel
def log(x: float) -> float:
    """Of a positive, normal number. That of 0 is finite: about −709."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF) >> _MANTISSA
    rest = np.int64(bits - (twos << _MANTISSA)).view(np.float64)  # between √½ and √2
    ratio = (rest - 1) / (rest + 1)
    return float(twos * _LOG_TWO + 2 * _odd_series(ratio, ratio * ratio))


@inline_kernel
def arctan(rise: float, run: float) -> float:
    """The arctangent of rise / run, for two numbers of at least 0. It is 0 if both are."""
    low, high = min(rise, run), max(rise, run)
    # The angle is measured from the nearest of 0, π/8 and π/4.
    past_one, past_two = low > _TAN_SIXTEENTH * high, low > _TAN_THREE_SIXTEENTHS * high
    slope = 1.0 if past_two else _TAN_EIGHTH if past_one else 0.0
    nearest = math.pi / 4 if past_two else math.pi / 8 if past_one else 0.0
    ratio = (low - slope * high) / max(high + slope * low, 1e-300)
    angle = nearest + _odd_series(ratio, -ratio * ratio)
    return math.pi / 2 - angle if rise > run else angle
