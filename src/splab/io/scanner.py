"""The compiled shortcut through a large text file: split plain rows and parse their numbers.

It stops at the first line that is not plain, and leaves that to the format's own reader, which
alone decides what is an error. pandas and PyArrow take too long over the same rows to leave time
for building the graph, and their integer columns read `01234` as 1234.
"""

import numpy as np
from numba import int64, uint64

from splab.core.bulk import compiled, inlined
from splab.core.types import Array
from splab.io.digits import take_digits, take_fraction, to_floats
from splab.io.rows import Shape

_TAB, _FEED, _RETURN, _SPACE, _QUOTE, _MINUS, _ZERO = b'\t\n\r "-0'
_ONE = np.uint64(1)  # unsigned indices spare the test for negative ones
_ROWS = 250_000
_WEIGHT = 2  # the roles are tail, head and weight
_INTEGERS, _DECIMALS, _TEXT = range(3)  # what a column has held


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
        self._rules = (
            ord(shape.delimiter),
            bool(shape.opener),
            shape.quotes,
            int(min(longest, 1e18)),
        )
        self._values = np.empty((4, _ROWS), np.int64)  # by role, then the weight's decimal places
        self._spans = np.empty((3, _ROWS, 2), np.uint32)
        self._held = np.zeros(3, np.int64)
        self._data: Array = np.empty(0, np.uint8)
        self.rows = 0

    def scan(self, block: memoryview, mark: str | None) -> tuple[int, int]:
        """Scan the leading plain lines, with that decimal mark. Returns their bytes and lines."""
        self._data = np.frombuffer(block, np.uint8)
        self._held[:] = _INTEGERS
        delimiter = self._rules[0]
        rules = *self._rules, ord(mark) if mark and ord(mark) != delimiter else -1
        size, lines, self.rows = _scan(
            self._data, rules, self._declined, self._role, self._values, self._spans, self._held
        )
        return size, lines

    def integers(self, roles: int | slice) -> Array | None:
        """Those columns, if each of their cells is an integer written in the one plain way."""
        return None if self._held[roles].any() else self._values[roles, : self.rows]

    def decimals(self) -> Array | None:
        """The weights as floats, if they have at most 18 figures and 22 decimal places."""
        digits, scales = (column[: self.rows] for column in self._values[_WEIGHT:])
        weights = np.empty(self.rows)
        exact = self._held[_WEIGHT] == _DECIMALS and to_floats(digits, scales, weights)
        return weights if exact else None

    def cells(self, roles: slice) -> tuple[Array, Array]:
        """The cells of those columns, row by row: their offsets, and their bytes end to end."""
        offsets = np.zeros(self.rows * len(self._spans[roles]) + 1, np.int32)
        content = np.empty(len(self._data), np.uint8)
        _gather(self._data, self._spans[roles], self.rows, offsets, content)
        return offsets, content[: offsets[-1]]


@compiled
def _scan(
    data: Array,
    rules: tuple[int, bool, bool, int, int],
    declined: Array,
    role_of: Array,
    values: Array,
    spans: Array,
    held: Array,
) -> tuple[int, int, int]:
    """`data` closes with a line end, at which every inner loop stops."""
    delimiter, has_opener, quotes, longest, mark = rules
    spaced = delimiter == _SPACE
    pad = _SPACE if delimiter == _TAB else _TAB  # with a space, what may surround a cell
    other = _TAB if spaced else delimiter  # with the delimiter, what ends a cell
    at, lines, rows = uint64(0), 0, 0
    while at < uint64(len(data)) and rows < _ROWS:
        before, column = (int64(at), lines, rows), 0
        while data[at] == _SPACE or data[at] == pad:
            at += _ONE
        more = not _ends_line(data[at])
        if more and declined[data[at]]:
            return before
        while more:
            if column == len(role_of):
                return before
            role, start, first = role_of[column], at, at
            value, at = take_digits(data, at, 0)
            quoted = negative = False
            if at == start:  # looking for these first would lengthen every cell's critical path
                quoted = quotes and data[at] == _QUOTE
                start += uint64(quoted)
                negative = data[start] == _MINUS
                first = start + uint64(negative)
                value, at = take_digits(data, first, 0)
            point, scale, figures = at, 0, 0
            if role == _WEIGHT:
                value, scale, figures, at = take_fraction(data, at, value, mark)
            last = stop = at
            if quoted:
                while data[at] != _QUOTE or (role < 0 and data[at + _ONE] == _QUOTE):
                    if _ends_line(data[at]):
                        return before
                    at += uint64(1 + (data[at] == _QUOTE))
                stop, at = at, at + _ONE
            else:
                while data[at] != delimiter and data[at] != other and not _ends_line(data[at]):
                    at += _ONE
                stop = at
            while stop > last and (data[stop - _ONE] == _SPACE or data[stop - _ONE] == _TAB):
                stop -= _ONE
            if role >= 0:
                # Eighteen digits cannot overflow. 007 and -0 are not the plain way to write 7 or 0.
                plain = stop == last and first < point and int64(point - first) + figures <= 18
                if data[first] == _ZERO and (point > first + _ONE or (negative and value == 0)):
                    plain = False
                if not plain:
                    if stop == start or data[start] <= _SPACE or (spaced and declined[data[start]]):
                        return before
                    held[role] = _TEXT
                elif role == _WEIGHT:
                    values[3, rows] = scale
                    if point != last and held[role] == _INTEGERS:
                        held[role] = _DECIMALS
                values[role, rows] = -value if negative else value
                spans[role, rows, 0], spans[role, rows, 1] = start, stop
            elif column == 0 and has_opener and stop != start + _ONE:
                return before
            column += 1
            if data[at] == delimiter or data[at] == other:
                at += _ONE
                while data[at] == _SPACE or data[at] == pad:
                    at += _ONE
                more = not (spaced and _ends_line(data[at]))
            elif _ends_line(data[at]):
                more = False
            else:
                return before
        if 0 < column < len(role_of) or int64(at) - before[0] > longest:
            return before
        if data[at] == _RETURN and at + _ONE < uint64(len(data)) and data[at + _ONE] == _FEED:
            at += _ONE
        at += _ONE
        lines += 1
        rows += column > 0
    return int64(at), lines, rows


@inlined
def _ends_line(byte: int) -> bool:
    return (byte == _FEED) | (byte == _RETURN)


@compiled
def _gather(data: Array, spans: Array, rows: int, offsets: Array, content: Array) -> None:
    cells, size = 0, uint64(0)
    for row in range(rows):
        for role in range(len(spans)):
            for at in range(spans[role, row, 0], spans[role, row, 1]):
                content[size] = data[uint64(at)]
                size += _ONE
            cells += 1
            offsets[cells] = size
