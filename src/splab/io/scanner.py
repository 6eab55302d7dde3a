"""The compiled shortcut through a large text file: split plain rows and parse their integers.

It stops at the first line that is not plain, and leaves that to the format's own reader, which
alone decides what is an error. pandas and PyArrow each take about three times as long over the
same rows, which leaves no time to build the graph; and both would read `01234` as 1234.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from splab.core.types import Array
from splab.io.rows import Shape

_TAB, _FEED, _RETURN, _SPACE, _QUOTE, _MINUS, _ZERO = b'\t\n\r "-0'
_MOST_DIGITS = 18  # so many cannot overflow
_ROWS = 2**18
_ONE = np.uint64(1)  # unsigned indices spare Numba its test for negative ones


class Scanner:
    """Holds the wanted cells of the rows scanned last, in arrays that the next scan reuses."""

    def __init__(self, shape: Shape, longest: int) -> None:
        self._role = np.full(shape.width, -1, np.int64)
        for role, column in enumerate(shape.columns):
            if column is not None:
                self._role[column] = role
        self._declined = np.full(256, bool(shape.opener))  # by the first byte of a line
        self._declined[list(shape.opener.encode())] = False
        self._declined[list(shape.comments.encode())] = True
        self._shape, self._longest = shape, int(min(longest, 2**62))
        self._values = np.empty((3, _ROWS), np.int64)
        self._spans = np.empty((3, _ROWS, 2), np.uint32)
        self._is_text = np.zeros(3, np.bool_)
        self._data: Array = np.empty(0, np.uint8)
        self.rows = 0

    def scan(self, block: memoryview) -> tuple[int, int]:
        """Scan the leading plain lines; returns how many bytes and lines they are."""
        self._data, shape = np.frombuffer(block, np.uint8), self._shape
        self._is_text[:] = False
        rules = ord(shape.delimiter), bool(shape.opener), shape.quotes, self._longest
        size, lines, self.rows = _scan(
            self._data, rules, self._declined, self._role, self._values, self._spans, self._is_text
        )
        return size, lines

    def integers(self, roles: int | slice) -> Array | None:
        """Those columns, if each of their cells is an integer written in the one plain way."""
        return None if self._is_text[roles].any() else self._values[roles, : self.rows]

    def text(self, roles: slice) -> Any:
        """The cells of those columns, row by row, as a PyArrow array of bytes."""
        import pyarrow as pa

        offsets, content = _gather(self._data, self._spans[roles], self.rows)
        buffers = [None, pa.py_buffer(offsets), pa.py_buffer(content)]
        return pa.Array.from_buffers(pa.binary(), len(offsets) - 1, buffers)


def _compiled(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # no folder can hold the cache
        return numba.njit(nogil=True)(function)


@_compiled
def _scan(
    data: Array,
    rules: tuple[int, bool, bool, int],
    declined: Array,
    role_of: Array,
    values: Array,
    spans: Array,
    is_text: Array,
) -> tuple[int, int, int]:
    """`data` closes with a line end, at which every inner loop stops."""
    delimiter, has_opener, quotes, longest = rules
    spaced = delimiter == _SPACE
    pad = _SPACE if delimiter == _TAB else _TAB  # with a space, what may surround a cell
    other = _TAB if spaced else delimiter  # with the delimiter, what ends a cell
    size = np.uint64(len(data))
    at, lines, rows = np.uint64(0), 0, 0
    while at < size and rows < _ROWS:
        line, column = at, 0
        while data[at] == _SPACE or data[at] == pad:
            at += _ONE
        more = data[at] != _FEED and data[at] != _RETURN
        if more and declined[data[at]]:
            return int(line), lines, rows
        while more:
            if column == len(role_of):
                return int(line), lines, rows
            role = role_of[column]
            quoted = quotes and data[at] == _QUOTE
            at += np.uint64(quoted)
            start = at
            negative = data[at] == _MINUS
            at += np.uint64(negative)
            first, value = at, 0
            while _ZERO <= data[at] <= _ZERO + 9:
                value = value * 10 + (data[at] - _ZERO)
                at += _ONE
            last = at
            if quoted:
                while data[at] != _QUOTE or (role < 0 and data[at + _ONE] == _QUOTE):
                    if data[at] == _FEED or data[at] == _RETURN:
                        return int(line), lines, rows
                    at += np.uint64(1 + (data[at] == _QUOTE))
                stop = at
                at += _ONE
            else:
                while data[at] != delimiter and data[at] != other:
                    if data[at] == _FEED or data[at] == _RETURN:
                        break
                    at += _ONE
                stop = at
            while stop > last and (data[stop - _ONE] == _SPACE or data[stop - _ONE] == _TAB):
                stop -= _ONE
            if role >= 0:
                digits = np.int64(last - first)
                padded = data[first] == _ZERO and (digits > 1 or negative)
                if stop != last or not 0 < digits <= _MOST_DIGITS or padded:
                    if stop == start or data[start] <= _SPACE or (spaced and declined[data[start]]):
                        return int(line), lines, rows
                    is_text[role] = True
                values[role, rows] = -value if negative else value
                spans[role, rows, 0], spans[role, rows, 1] = start, stop
            elif column == 0 and has_opener and stop != start + _ONE:
                return int(line), lines, rows
            column += 1
            if data[at] == delimiter or data[at] == other:
                at += _ONE
                while data[at] == _SPACE or data[at] == pad:
                    at += _ONE
                more = not spaced or (data[at] != _FEED and data[at] != _RETURN)
            elif data[at] == _FEED or data[at] == _RETURN:
                more = False
            else:
                return int(line), lines, rows
        if 0 < column < len(role_of) or np.int64(at - line) > longest:
            return int(line), lines, rows
        if data[at] == _RETURN and at + _ONE < size and data[at + _ONE] == _FEED:
            at += _ONE
        at += _ONE
        lines += 1
        rows += column > 0
    return int(at), lines, rows


@_compiled
def _gather(data: Array, spans: Array, rows: int) -> tuple[Array, Array]:
    offsets = np.empty(rows * len(spans) + 1, np.int32)
    content = np.empty(len(data), np.uint8)
    offsets[0] = cells = 0
    size = np.uint64(0)
    for row in range(rows):
        for role in range(len(spans)):
            for at in range(spans[role, row, 0], spans[role, row, 1]):
                content[size] = data[np.uint64(at)]
                size += _ONE
            cells += 1
            offsets[cells] = size
    return offsets, content[:size]
