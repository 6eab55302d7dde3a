"""Compiled parsing of numbers, for the scanner. Floats come out as Python's `float` gives them.

Numba's cache does not see a change here in the code that it is inlined into: after one, touch
`scanner.py`.
"""

from typing import Any

import numpy as np
from numba import float64, int64, uint64
from numba.cpython.unsafe.numbers import trailing_zeros

from splab.core.bulk import compiled, inlined, instruction
from splab.core.types import Array

_MINUS, _ZERO, _E = b"-0e"
_ONE, _EIGHT = np.uint64(1), np.uint64(8)
_POWERS = 10 ** np.arange(8)
_EXACT_POWERS = np.array([float(10**k) for k in range(23)])


@inlined
def take_digits(data: Array, at: Any, value: Any) -> tuple[Any, Any]:
    """Append the digits at `at` to `value`, and say where they end.

    Seven are taken at once, within one little-endian word, so that no branch depends on a
    number's length.
    """
    while at + _EIGHT <= uint64(len(data)):
        word = _eight_bytes(data, at) ^ uint64(0x3030303030303030)
        others = (word | (word + uint64(0x7676767676767676))) & uint64(0x8080808080808080)
        count = uint64(trailing_zeros(others | uint64(1 << 63))) >> uint64(3)
        word = word << uint64(56 - 8 * int64(count)) << _EIGHT  # zeros in front, the rest gone
        word = (word * uint64(10) + (word >> _EIGHT)) & uint64(0x00FF00FF00FF00FF)
        word = (word * uint64(100) + (word >> uint64(16))) & uint64(0x0000FFFF0000FFFF)
        word = (word * uint64(10000) + (word >> uint64(32))) & uint64(0xFFFFFFFF)
        value, at = value * _POWERS[count] + int64(word), at + count
        if others:
            return value, at
    while _ZERO <= data[at] <= _ZERO + 9:
        value, at = value * 10 + (data[at] - _ZERO), at + _ONE
    return value, at


@inlined
def take_fraction(data: Array, at: Any, value: Any, mark: int) -> tuple[Any, Any, Any, Any]:
    """Take decimals and a negative exponent. Returns value, places, figures added, and the end."""
    scale = figures = int64(0)
    if data[at] == mark:
        start = at = at + _ONE
        while value == 0 and data[at] == _ZERO:
            at += _ONE
        value, end = take_digits(data, at, value)
        scale, figures, at = int64(end - start), int64(end - at), end
    if data[at] == _E and data[at + _ONE] == _MINUS:
        power, end = take_digits(data, at + uint64(2), 0)
        if 2 < int64(end - at) <= 4:
            scale, at = scale + power, end
    return value, scale, figures, at


@compiled
def to_floats(digits: Array, scales: Array, weights: Array) -> bool:
    """Round each `digits / 10**scale` correctly, or say that this could not be made sure of."""
    for i in range(len(digits)):
        if scales[i] >= len(_EXACT_POWERS) or (scales[i] == 0 and abs(digits[i]) > 2**53):
            return False
        power, high = _EXACT_POWERS[scales[i]], float64(digits[i])
        quotient = high / power
        # The fused operation gives the division's exact remainder, so `rest` has 50 good bits.
        rest = (_multiply_add(-quotient, power, high) + (digits[i] - int64(high))) / power
        weights[i] = quotient + rest * (1 - 2.0**-40)
        if weights[i] != quotient + rest * (1 + 2.0**-40):
            return False
    return True


@instruction
def _multiply_add(context: Any, a: Any, b: Any, c: Any) -> Any:
    return float64(a, b, c), lambda _, builder, __, arguments: builder.fma(*arguments)


@instruction
def _eight_bytes(context: Any, data: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(data)(context, builder, arguments[0]).data
        word = context.get_value_type(uint64).as_pointer()
        return builder.load(builder.bitcast(builder.gep(start, [arguments[1]]), word), align=1)

    return uint64(data, uint64), emit
